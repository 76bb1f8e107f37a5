import { setImmediate as flushPromises } from "node:timers/promises";
import type { Clock } from "../../client-sdk/clock.ts";
import type { Random } from "../sim/kernel/random.ts";

interface Timer {
  at: number;
  work: () => void;
}

/** Time in whole ms, which passes only when it is told to. It touches no global timer, so it suits any test runner. */
export class SimulatedClock implements Clock {
  #now = 0;
  #advancing = false;
  /** Soonest first, and in the order of asking among those that are due together. */
  readonly #timers: Timer[] = [];
  readonly #random: Random;

  constructor(random: Random) {
    this.#random = random;
  }

  get pendingTimers(): number {
    return this.#timers.length;
  }

  now(): number {
    return this.#now;
  }

  random(): number {
    return this.#random.next();
  }

  after(ms: number, work: () => void): () => void {
    const timer = { at: this.#now + Math.max(0, Math.floor(ms)), work };
    this.#timers.splice(this.#timers.findLastIndex(({ at }) => at <= timer.at) + 1, 0, timer);
    return () => {
      const index = this.#timers.indexOf(timer);
      if (index >= 0) this.#timers.splice(index, 1);
    };
  }

  every(ms: number, work: () => void): () => void {
    const repeat = (): void => {
      cancel = this.after(Math.max(1, ms), repeat);
      work();
    };
    let cancel = this.after(ms, repeat);
    return () => cancel();
  }

  /** Throws while time is passing. */
  checkStill(): void {
    if (this.#advancing) throw new Error("Time is already passing: await each call before the next");
  }

  /** Runs what falls due within `ms`, and lets promises settle after each. Rejects with what a timer throws. */
  async advance(ms: number): Promise<void> {
    if (!(Number.isFinite(ms) && ms >= 0)) throw new RangeError(`Cannot let ${ms} ms pass`);
    this.checkStill();
    this.#advancing = true;
    try {
      const end = this.#now + Math.round(ms);
      await flushPromises();
      for (let next = this.#timers[0]; next && next.at <= end; next = this.#timers[0]) {
        this.#timers.shift();
        this.#now = next.at;
        next.work();
        await flushPromises();
      }
      this.#now = end;
    } finally {
      this.#advancing = false;
    }
  }
}
