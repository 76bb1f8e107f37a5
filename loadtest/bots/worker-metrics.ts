import { explain, Failure } from "../failure.ts";
import type { Plan } from "../plan.ts";
import { count, countFailure, emptyTally, type Tally } from "../stats/tally.ts";
import { ConnectionMeter } from "./connection-meter.ts";

/** The counts and timings of all the bots of one worker. */
export class WorkerMetrics {
  readonly plan: Plan;
  tally = emptyTally();
  /** Set when the run has been measured. Nobody should join after that. */
  over = false;
  readonly #meters: ConnectionMeter[] = [];

  constructor(plan: Plan) {
    this.plan = plan;
  }

  get connected(): number {
    return this.#meters.filter((meter) => meter.online || meter.travelling).length;
  }

  /** Makes the meter that one bot keeps for the whole run. */
  addMeter(): ConnectionMeter {
    const meter = new ConnectionMeter(this);
    this.#meters.push(meter);
    return meter;
  }

  /** Counts something that is neither an action nor a failure, such as coming aboard. */
  note(moment: string): void {
    count(this.tally.moments, moment);
  }

  fail(reason: string, message: string): void {
    countFailure(this.tally, reason, message);
  }

  caught(error: unknown): void {
    this.fail(error instanceof Failure ? error.reason : "bot_error", explain(error));
  }

  /** Returns what was counted since the last call, and starts again from zero. */
  take(): Tally {
    for (const meter of this.#meters) meter.flush();
    const { tally } = this;
    this.tally = emptyTally();
    return tally;
  }

  async leaveAll(): Promise<void> {
    this.over = true;
    await Promise.allSettled(this.#meters.map((meter) => meter.leave?.()));
  }
}
