import { type Histogram, percentile, rounded } from "./histogram.ts";
import { addTally, ratio, type Tally, totalOf } from "./tally.ts";

export const MAX_POINTS = 240;

/** A stretch of the run, up to `second`. A timing is null if nothing was timed in it. */
export interface TimelinePoint {
  second: number;
  connected: number;
  actionP50Ms: number | null;
  actionP99Ms: number | null;
  gapP50Ms: number | null;
  gapP99Ms: number | null;
  bytesDown: number | null;
  workerCpu: number | null;
  loopLagP99Ms: number | null;
  failures: number;
}

export interface Stretch {
  second: number;
  connected: number;
  tally: Tally;
}

const timing = (histogram: Histogram, share: number): number | null =>
  histogram.count > 0 ? rounded(percentile(histogram, share)) : null;

export const pointOf = ({ second, connected, tally }: Stretch): TimelinePoint => ({
  second: rounded(second),
  connected,
  actionP50Ms: timing(tally.actionMs, 0.5),
  actionP99Ms: timing(tally.actionMs, 0.99),
  gapP50Ms: timing(tally.patchGapMs, 0.5),
  gapP99Ms: timing(tally.patchGapMs, 0.99),
  // A first state counts as a second's worth, or the first few joins would dwarf the rest of the plot.
  bytesDown:
    tally.clientSeconds > 0
      ? Math.round(tally.bytesDown / Math.max(tally.clientSeconds, tally.joinMs.count))
      : null,
  workerCpu: tally.workerSeconds > 0 ? rounded(ratio(tally.cpuSeconds, tally.workerSeconds), 2) : null,
  loopLagP99Ms: timing(tally.loopLagMs, 0.99),
  failures: totalOf(tally.failures),
});

function joined(earlier: Stretch, later: Stretch | undefined): Stretch {
  if (!later) return earlier;
  addTally(earlier.tally, later.tally);
  return { ...later, tally: earlier.tally };
}

/** The course of a run. When it is full its points are joined in pairs, so it never outgrows `MAX_POINTS`. */
export class Timeline {
  #stretches: Stretch[] = [];
  #addsPerPoint = 1;
  #roomInLast = 0;

  /** It keeps the stretch's tally, and may add to it. */
  add(stretch: Stretch): void {
    const last = this.#roomInLast > 0 ? this.#stretches.pop() : undefined;
    if (!last && this.#stretches.length === MAX_POINTS) {
      this.#stretches = this.#stretches.flatMap((each, at, all) => (at % 2 ? [] : joined(each, all[at + 1])));
      this.#addsPerPoint *= 2;
    }
    this.#stretches.push(last ? joined(last, stretch) : stretch);
    this.#roomInLast = (last ? this.#roomInLast : this.#addsPerPoint) - 1;
  }

  get points(): TimelinePoint[] {
    return this.#stretches.map(pointOf);
  }
}
