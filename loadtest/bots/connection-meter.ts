import { KeelsonError } from "../../client-sdk/errors.ts";
import type { Traffic } from "../../client-sdk/net/traffic.ts";
import type { ActionResult, Reason } from "../../shared/actions.ts";
import { TICK_MS } from "../../shared/time.ts";
import { explain, Failure } from "../failure.ts";
import { record } from "../stats/histogram.ts";
import { count } from "../stats/tally.ts";
import type { WorkerMetrics } from "./worker-metrics.ts";

/** Refusals that count as failures. Any other refusal, such as `occupied`, is the game working. */
const FAULTS: readonly Reason[] = ["unknown_action", "malformed", "queue_full", "entity_limit"];

/** Measures one bot's connections, whichever kind they are. */
export class ConnectionMeter {
  readonly metrics: WorkerMetrics;
  readonly traffic: Traffic;
  /** How the bot gives up its current connection. */
  leave: (() => Promise<void>) | undefined;
  #countedTo: number | undefined;
  #patchedAt: number | undefined;
  #departedAt: number | undefined;

  constructor(metrics: WorkerMetrics) {
    const { lagMs, jitterMs } = metrics.plan;
    this.metrics = metrics;
    this.traffic = { lag: { ms: lagMs, jitterMs }, bytesReceived: 0, bytesSent: 0 };
  }

  get online(): boolean {
    return this.#countedTo !== undefined;
  }

  set online(online: boolean) {
    this.flush();
    this.#countedTo = online ? performance.now() : undefined;
    this.#patchedAt = undefined;
  }

  get travelling(): boolean {
    return this.#departedAt !== undefined;
  }

  /** The server has closed the connection because the bot's character is on its way to another world. */
  departed(): void {
    this.online = false;
    this.#departedAt ??= performance.now();
  }

  /** The bot can play again. A journey that `turnedBack` has ended in the world where it began. */
  arrived(turnedBack: boolean): void {
    const { tally } = this.metrics;
    if (this.#departedAt !== undefined) record(tally.journeyMs, performance.now() - this.#departedAt);
    if (turnedBack) tally.turnedBack++;
    this.#departedAt = undefined;
    this.online = true;
  }

  /** Times a join. Rejects with a `Failure`. */
  async join<T>(attempt: () => Promise<T>): Promise<T> {
    const began = performance.now();
    try {
      const joined = await attempt();
      record(this.metrics.tally.joinMs, performance.now() - began);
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
    const { tally } = this.metrics;
    record(tally.actionMs, performance.now() - began);
    if (result.ok) count(tally.done, action);
    else if (result.reason === "not_connected")
      this.metrics.fail("action_unanswered", `${action} got no answer`);
    else if (FAULTS.includes(result.reason))
      this.metrics.fail(`action_${result.reason}`, `${action} was answered ${result.reason}`);
    else {
      count(tally.refused, action);
      count(tally.refusals, result.reason);
    }
    return result;
  }

  /** The bot wants another direction, whether or not that is sent. */
  moved(): void {
    this.metrics.tally.moves++;
  }

  /** `ticks` have passed since the patch before. The patches that the server left out, as saying nothing, are no gap. */
  patched(ticks: number, patchRate: number): void {
    const skippedMs = Math.max(0, ticks * TICK_MS - 1000 / patchRate);
    const now = performance.now();
    const { tally } = this.metrics;
    tally.patches++;
    if (this.#patchedAt !== undefined)
      record(tally.patchGapMs, Math.max(0, now - this.#patchedAt - skippedMs));
    this.#patchedAt = now;
  }

  /** The connection has ended, and the bot did not mean it to. */
  lost(error: KeelsonError): void {
    this.online = false;
    this.#departedAt = undefined;
    this.metrics.fail(error.code, error.message);
  }

  /** Moves the bytes and the time connected so far into the worker's metrics. */
  flush(): void {
    const { traffic } = this;
    const { tally } = this.metrics;
    tally.bytesDown += traffic.bytesReceived;
    tally.bytesUp += traffic.bytesSent;
    traffic.bytesReceived = traffic.bytesSent = 0;
    if (this.#countedTo === undefined) return;
    const now = performance.now();
    tally.clientSeconds += (now - this.#countedTo) / 1000;
    this.#countedTo = now;
  }
}
