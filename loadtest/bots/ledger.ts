import { explain, Failure } from "../failure.ts";
import type { Plan } from "../plan.ts";
import { count, countFailure, emptyTally, type Tally } from "../stats/tally.ts";
import { Gauge } from "./gauge.ts";

/** Where the bots of one worker write down what happens to them. */
export class Ledger {
  readonly plan: Plan;
  tally = emptyTally();
  /** Set when the run has been measured. Nobody should join after that. */
  over = false;
  readonly #gauges: Gauge[] = [];

  constructor(plan: Plan) {
    this.plan = plan;
  }

  get connected(): number {
    return this.#gauges.filter((gauge) => gauge.online).length;
  }

  /** Makes the gauge that one bot keeps for the whole run. */
  enrol(): Gauge {
    const gauge = new Gauge(this);
    this.#gauges.push(gauge);
    return gauge;
  }

  /** Counts something that is neither an action nor a failure, such as coming aboard. */
  note(moment: string): void {
    count(this.tally.moments, moment);
  }

  fail(reason: string, words: string): void {
    countFailure(this.tally, reason, words);
  }

  caught(error: unknown): void {
    this.fail(error instanceof Failure ? error.reason : "bot_error", explain(error));
  }

  /** Returns all since the last call. */
  take(): Tally {
    for (const gauge of this.#gauges) gauge.settle();
    const { tally } = this;
    this.tally = emptyTally();
    return tally;
  }

  async leaveAll(): Promise<void> {
    this.over = true;
    await Promise.allSettled(this.#gauges.map((gauge) => gauge.leave?.()));
  }
}
