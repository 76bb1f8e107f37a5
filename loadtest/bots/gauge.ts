import { KeelsonError } from "../../client-sdk/errors.ts";
import type { Wire } from "../../client-sdk/net/line.ts";
import type { ActionResult, Reason } from "../../shared/actions.ts";
import { explain, Failure } from "../failure.ts";
import { record } from "../stats/histogram.ts";
import { count } from "../stats/tally.ts";
import type { Ledger } from "./ledger.ts";

/** Answers that no play explains. Any other refusal, such as `occupied`, is the game working. */
const FAULTS: readonly Reason[] = ["unknown_action", "malformed", "queue_full", "entity_limit"];

/** Measures one bot's connections, whichever kind they are. */
export class Gauge {
  readonly ledger: Ledger;
  readonly wire: Wire;
  /** How the bot gives up its current connection. */
  leave: (() => Promise<void>) | undefined;
  #countedTo: number | undefined;
  #patchedAt: number | undefined;

  constructor(ledger: Ledger) {
    const { lagMs, jitterMs } = ledger.plan;
    this.ledger = ledger;
    this.wire = { lag: { ms: lagMs, jitterMs }, bytesReceived: 0, bytesSent: 0 };
  }

  get online(): boolean {
    return this.#countedTo !== undefined;
  }

  set online(online: boolean) {
    this.settle();
    this.#countedTo = online ? performance.now() : undefined;
    this.#patchedAt = undefined;
  }

  /** Times a join. Rejects with a `Failure`. */
  async join<T>(attempt: () => Promise<T>): Promise<T> {
    const began = performance.now();
    try {
      const joined = await attempt();
      record(this.ledger.tally.joinMs, performance.now() - began);
      return joined;
    } catch (error) {
      throw new Failure(`join_${error instanceof KeelsonError ? error.code : "failed"}`, explain(error));
    }
  }

  /** Times an action, and counts how it ended. */
  async act(action: string, attempt: () => Promise<ActionResult>): Promise<ActionResult> {
    const began = performance.now();
    const result = await attempt();
    // A lost connection is counted once, and not again for each action that went with it.
    if (!this.online) return result;
    const { tally } = this.ledger;
    record(tally.actionMs, performance.now() - began);
    if (result.ok) count(tally.done, action);
    else if (result.reason === "not_connected")
      this.ledger.fail("action_unanswered", `${action} got no answer`);
    else if (FAULTS.includes(result.reason))
      this.ledger.fail(`action_${result.reason}`, `${action} was answered ${result.reason}`);
    else {
      count(tally.refused, action);
      count(tally.refusals, result.reason);
    }
    return result;
  }

  patched(): void {
    const now = performance.now();
    const { tally } = this.ledger;
    tally.patches++;
    if (this.#patchedAt !== undefined) record(tally.patchGapMs, now - this.#patchedAt);
    this.#patchedAt = now;
  }

  /** The connection has ended, and the bot did not mean it to. */
  lost(error: KeelsonError): void {
    this.online = false;
    this.ledger.fail(error.code, error.message);
  }

  /** Moves the bytes and the time connected so far into the ledger. */
  settle(): void {
    const { wire } = this;
    const { tally } = this.ledger;
    tally.bytesDown += wire.bytesReceived;
    tally.bytesUp += wire.bytesSent;
    wire.bytesReceived = wire.bytesSent = 0;
    if (this.#countedTo === undefined) return;
    const now = performance.now();
    tally.clientSeconds += (now - this.#countedTo) / 1000;
    this.#countedTo = now;
  }
}
