import { type EventLoopUtilization, performance } from "node:perf_hooks";
import type { Logger } from "pino";
import { patchRatesFrom } from "../../shared/patch-rate.ts";
import type { Settings } from "../config/settings.ts";

/** The load is judged over windows of this length. */
const WINDOW_MS = 500;

/** A window is short of CPU if the event loop was busy for more than this share of it. Lowering the rate takes a second, so it starts before ticks are late. */
const SHORT_ABOVE = 0.85;

/** A window has CPU to spare if it was busy for less than this. */
const SPARE_BELOW = 0.7;

/** The rate falls after this many short windows in a row, so that one stall does not lower it. */
const WINDOWS_TO_LOWER = 2;

/** The rate rises after this many windows in a row with CPU to spare. A rise that does not last doubles the wait, up to a minute. */
const WINDOWS_TO_RAISE = 6;
const MOST_WINDOWS_TO_RAISE = 120;

/** A rise has lasted once this many windows have passed. */
const WINDOWS_TO_LAST = 20;

/** Gives the share of the time since its last call for which the process was busy. */
function busyMeter(): () => number {
  let last: EventLoopUtilization = performance.eventLoopUtilization();
  return () => {
    const before = last;
    last = performance.eventLoopUtilization();
    return performance.eventLoopUtilization(last, before).utilization;
  };
}

/** Watches the load of a process, and sets the rate at which its adaptive clients are sent patches. */
export class Overload {
  readonly #rates: readonly number[];
  readonly #log: Logger;
  readonly #takeBusy: () => number;
  /** The index of the rate in force. */
  #step = 0;
  #windowBegan: number | undefined;
  #hasLostTick = false;
  /** The windows in a row that have been short of CPU, and that have had some to spare. */
  #short = 0;
  #spare = 0;
  #sinceRise = Number.POSITIVE_INFINITY;
  #windowsToRaise = WINDOWS_TO_RAISE;

  constructor(
    { patchRate, adaptivePatchRate }: Pick<Settings, "patchRate" | "adaptivePatchRate">,
    log: Logger,
    takeBusy = busyMeter(),
  ) {
    this.#rates = adaptivePatchRate ? patchRatesFrom(patchRate) : [patchRate];
    this.#log = log;
    this.#takeBusy = takeBusy;
  }

  /** The patches a second that are in force. */
  get patchRate(): number {
    return this.#rates[this.#step] as number;
  }

  /** A world has sat a tick out, since plugins have had all the time that they may. */
  lostTick(): void {
    this.#hasLostTick = true;
  }

  /** Call often while any world runs. */
  look(now: number): void {
    if (this.#windowBegan !== undefined && now - this.#windowBegan < WINDOW_MS) return;
    const busy = this.#takeBusy();
    if (this.#windowBegan !== undefined) this.#judge(this.#hasLostTick ? 1 : busy);
    this.#windowBegan = now;
    this.#hasLostTick = false;
  }

  /** Call when the last world has closed, since nothing looks at the load until the next one opens. */
  rest(): void {
    this.#windowBegan = undefined;
    this.#windowsToRaise = WINDOWS_TO_RAISE;
    this.#moveTo(0);
  }

  #judge(busy: number): void {
    this.#short = busy > SHORT_ABOVE ? this.#short + 1 : 0;
    this.#spare = busy < SPARE_BELOW ? this.#spare + 1 : 0;
    if (++this.#sinceRise === WINDOWS_TO_LAST) this.#windowsToRaise = WINDOWS_TO_RAISE;
    if (this.#short >= WINDOWS_TO_LOWER && this.#step < this.#rates.length - 1) {
      if (this.#sinceRise < WINDOWS_TO_LAST)
        this.#windowsToRaise = Math.min(2 * this.#windowsToRaise, MOST_WINDOWS_TO_RAISE);
      this.#sinceRise = Number.POSITIVE_INFINITY;
      this.#moveTo(this.#step + 1);
    } else if (this.#spare >= this.#windowsToRaise && this.#step > 0) {
      this.#sinceRise = 0;
      this.#moveTo(this.#step - 1);
    }
  }

  #moveTo(step: number): void {
    const isLower = step > this.#step;
    const isChange = step !== this.#step;
    this.#step = step;
    this.#short = this.#spare = 0;
    if (!isChange) return;
    const news = isLower ? "is short of CPU, so it has lowered" : "has CPU to spare, so it has raised";
    this.#log.info({ patchRate: this.patchRate }, `The process ${news} the patch rate`);
  }
}
