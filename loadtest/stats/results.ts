import type { Reading } from "../workers/messages.ts";
import { addTally, emptyTally, type Tally } from "./tally.ts";
import { pointOf, Timeline, type TimelinePoint } from "./timeline.ts";

/** Adds up what the workers send. */
export class Results {
  readonly whole = emptyTally();
  readonly window = emptyTally();
  /** By worker. */
  readonly workers = new Map<number, { whole: Tally; window: Tally; connected: number }>();
  readonly timeline = new Timeline();
  #recent = emptyTally();

  get connected(): number {
    return [...this.workers.values()].reduce((sum, { connected }) => sum + connected, 0);
  }

  add(worker: number, { tally, inWindow, connected }: Reading): void {
    const own = this.workers.get(worker) ?? { whole: emptyTally(), window: emptyTally() };
    this.workers.set(worker, { ...own, connected });
    const sums = [this.whole, own.whole, this.#recent, ...(inWindow ? [this.window, own.window] : [])];
    for (const sum of sums) addTally(sum, tally);
  }

  /** Closes the current interval and returns it. With `keep`, it goes on the timeline. */
  mark(second: number, keep: boolean): TimelinePoint {
    const interval = { second, connected: this.connected, tally: this.#recent };
    const point = pointOf(interval);
    if (keep) this.timeline.add(interval);
    this.#recent = emptyTally();
    return point;
  }
}
