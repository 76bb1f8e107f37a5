import type { ActionResult } from "../../shared/actions.ts";
import { MAX_INPUT_LEAD_TICKS } from "../../shared/protocol.ts";

/** Actions of one player that may wait at once. More are answered `queue_full`. */
export const MAX_QUEUED_ACTIONS = 64;

/** Inputs that one player may apply in a tick, so that its burst cannot fill the world's queue. */
const MAX_INPUTS_PER_TICK = 8;

/** A direction to hold from `tick` on. */
export type Move = { x: number; z: number; tick: number };

type QueuedInput =
  | { kind: "move"; due: number; x: number; z: number; seq: number }
  | { kind: "act"; due: number; action: string; args: unknown; answer(result: ActionResult): void };

/**
 * One player's inputs and actions, in the order sent. An input waits for the tick that it names, so jitter does not
 * change how long a direction is held, and the client's prediction comes true.
 */
export class InputQueue {
  #queue: QueuedInput[] = [];
  /** How many inputs were asked for in the tick `#takenAt`. */
  #taken = 0;
  #takenAt = 0;

  get empty(): boolean {
    return this.#queue.length === 0;
  }

  move(now: number, { x, z, tick }: Move, seq: number): void {
    const due = Math.min(Math.max(tick, now + 1), now + MAX_INPUT_LEAD_TICKS);
    // Only the last direction of a tick counts, so sending faster gains nothing. A direction also replaces those that
    // are queued for later ticks, or it would have to wait behind them.
    const kept = this.#queue.findLastIndex((input) => input.kind === "act" || input.due < due);
    this.#queue.length = kept + 1;
    const finite = Number.isFinite(x + z);
    this.#queue.push({ kind: "move", due, x: finite ? x : 0, z: finite ? z : 0, seq });
  }

  act(action: string, args: unknown, answer: (result: ActionResult) => void): void {
    if (this.#queue.filter(({ kind }) => kind === "act").length >= MAX_QUEUED_ACTIONS) {
      answer({ ok: false, reason: "queue_full" });
    } else {
      this.#queue.push({ kind: "act", due: 0, action, args, answer });
    }
  }

  /** The next input, if it is due. Unless the player `mayAct`, an action waits, and so do the inputs behind it. */
  take(tick: number, mayAct: boolean): QueuedInput | undefined {
    const next = this.#queue[0];
    if (!next || next.due > tick || (next.kind === "act" && !mayAct)) return undefined;
    if (this.#takenAt !== tick) this.#taken = 0;
    this.#takenAt = tick;
    return this.#taken++ < MAX_INPUTS_PER_TICK ? this.#queue.shift() : undefined;
  }

  discard(): void {
    for (const input of this.#queue)
      if (input.kind === "act") input.answer({ ok: false, reason: "not_connected" });
    this.#queue = [];
  }
}
