import type { ActionResult } from "../../shared/actions.ts";
import { MAX_INPUT_LEAD_TICKS } from "../../shared/protocol.ts";

/** Actions of one player that may wait at once. More are answered `queue_full`. */
export const MAX_QUEUED_ACTIONS = 64;

/** So that one player's burst cannot fill the world's queue. */
const MAX_LETTERS_PER_TICK = 8;

export type Letter =
  | { kind: "move"; due: number; x: number; z: number; seq: number }
  | { kind: "act"; due: number; action: string; args: unknown; answer(result: ActionResult): void };

/**
 * One player's inputs and actions, in the order sent. An input waits for the tick that it names, so jitter does not
 * change how long a direction is held, and the client's prediction comes true.
 */
export class Mailbox {
  #letters: Letter[] = [];

  get empty(): boolean {
    return this.#letters.length === 0;
  }

  move(now: number, { x, z, tick }: { x: number; z: number; tick: number }, seq: number): void {
    const due = Math.min(Math.max(tick, now + 1), now + MAX_INPUT_LEAD_TICKS);
    // Only the last direction of a tick counts, which is also why sending faster gains nothing. It overrules those
    // for later ticks too, or it would have to wait behind them.
    const kept = this.#letters.findLastIndex((letter) => letter.kind === "act" || letter.due < due);
    this.#letters.length = kept + 1;
    const finite = Number.isFinite(x + z);
    this.#letters.push({ kind: "move", due, x: finite ? x : 0, z: finite ? z : 0, seq });
  }

  act(action: string, args: unknown, answer: (result: ActionResult) => void): void {
    if (this.#letters.filter(({ kind }) => kind === "act").length >= MAX_QUEUED_ACTIONS) {
      answer({ ok: false, reason: "queue_full" });
    } else {
      this.#letters.push({ kind: "act", due: 0, action, args, answer });
    }
  }

  takeDue(tick: number): Letter[] {
    const waiting = this.#letters.findIndex(({ due }) => due > tick);
    return this.#letters.splice(
      0,
      Math.min(waiting < 0 ? this.#letters.length : waiting, MAX_LETTERS_PER_TICK),
    );
  }

  discard(): void {
    for (const letter of this.#letters)
      if (letter.kind === "act") letter.answer({ ok: false, reason: "not_connected" });
    this.#letters = [];
  }
}
