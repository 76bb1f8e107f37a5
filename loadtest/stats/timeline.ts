import { type Histogram, percentile, rounded } from "./histogram.ts";
import { addTally, ratio, type Tally, totalOf } from "./tally.ts";

/** A timeline starts with a point a second, and is thinned to this many, so that memory does not grow with the run. */
export const MAX_POINTS = 240;

/** An interval of the run, up to `second`. A timing is null if nothing was timed in it. */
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

export interface Interval {
  second: number;
  connected: number;
  tally: Tally;
}

const timing = (histogram: Histogram, share: number): number | null =>
  histogram.count > 0 ? rounded(percentile(histogram, share)) : null;

export const pointOf = ({ second, connected, tally }: Interval): TimelinePoint => ({
  second: rounded(second),
  connected,
  actionP50Ms: timing(tally.actionMs, 0.5),
  actionP99Ms: timing(tally.actionMs, 0.99),
  gapP50Ms: timing(tally.patchGapMs, 0.5),
  gapP99Ms: timing(tally.patchGapMs, 0.99),
  // A full state counts as a second's worth of bytes, or the first few joins would dwarf the rest of the plot.
  bytesDown:
    tally.clientSeconds > 0
      ? Math.round(tally.bytesDown / Math.max(tally.clientSeconds, tally.joinMs.count))
      : null,
  workerCpu: tally.workerSeconds > 0 ? rounded(ratio(tally.cpuSeconds, tally.workerSeconds), 2) : null,
  loopLagP99Ms: timing(tally.loopLagMs, 0.99),
  failures: totalOf(tally.failures),
});

function joined(earlier: Interval, later: Interval | undefined): Interval {
  if (!later) return earlier;
  addTally(earlier.tally, later.tally);
  return { ...later, tally: earlier.tally };
}

/** The course of a run. When it is full its points are joined in pairs, so it never outgrows `MAX_POINTS`. */
export class Timeline {
  #intervals: Interval[] = [];
  #addsPerPoint = 1;
  #roomInLast = 0;

  /** Takes ownership of the interval's tally, and may add to it. */
  add(interval: Interval): void {
    const last = this.#roomInLast > 0 ? this.#intervals.pop() : undefined;
    if (!last && this.#intervals.length === MAX_POINTS) {
      this.#intervals = this.#intervals.flatMap((each, at, all) => (at % 2 ? [] : joined(each, all[at + 1])));
      this.#addsPerPoint *= 2;
    }
    this.#intervals.push(last ? joined(last, interval) : interval);
    this.#roomInLast = (last ? this.#roomInLast : this.#addsPerPoint) - 1;
  }

  get points(): TimelinePoint[] {
    return this.#intervals.map(pointOf);
  }
}
