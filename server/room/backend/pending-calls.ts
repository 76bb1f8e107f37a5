import type { Host } from "../../host/host.ts";
import type { Call, CommandError } from "../../sim/backend-call.ts";
import type { Persister } from "../../store/index.ts";

/** The most commands of the backend that may wait for one world's tick or save. */
const MAX_PENDING_COMMANDS = 1024;

/** An answer may cross between processes, so it is plain JSON. */
export type CallAnswer =
  { ok: true; json: string } | { ok: false; reason: CommandError["reason"]; detail: string };

interface PendingCall {
  resolve(answer: CallAnswer): void;
  /** Set once a tick has applied it. */
  applied?: { tick: number; json: string };
}

/** Holds back the answers to the backend's commands until a save has them, so that no crash can take one back. */
export class PendingCalls {
  readonly #host: Host;
  readonly #persister: Persister;
  readonly #calls = new Set<PendingCall>();

  constructor(host: Host, persister: Persister) {
    this.#host = host;
    this.#persister = persister;
  }

  async add(call: Call): Promise<CallAnswer> {
    if (this.#calls.size >= MAX_PENDING_COMMANDS)
      return {
        ok: false,
        reason: "queue_full",
        detail: `${MAX_PENDING_COMMANDS} commands wait for this world`,
      };
    return new Promise((resolve) => {
      const pending: PendingCall = { resolve };
      this.#calls.add(pending);
      this.#host.call(call, (result) => {
        if (!result.ok) {
          const { reason, detail = reason } = result;
          this.#answer(pending, { ok: false, reason: reason as CommandError["reason"], detail });
          return;
        }
        // A repeated key waits too, since its first use may not be saved yet.
        pending.applied = { tick: this.#host.world.tick, json: result.json ?? "null" };
        this.#persister.hurry();
      });
    });
  }

  /** Call when the state after `tick` is in the database. During a rebuild, that may be older than some applied commands. */
  committed(tick: number): void {
    for (const pending of this.#calls) {
      const { applied } = pending;
      if (applied && applied.tick <= tick) this.#answer(pending, { ok: true, json: applied.json });
      else if (applied) this.#persister.hurry();
    }
  }

  /** Call when no more saves will come. */
  stop(): void {
    for (const pending of this.#calls)
      this.#answer(pending, { ok: false, reason: "unavailable", detail: "the world has stopped" });
  }

  #answer(pending: PendingCall, answer: CallAnswer): void {
    this.#calls.delete(pending);
    pending.resolve(answer);
  }
}
