import { TICK_MS } from "../../../shared/time.ts";
import { emptyHistogram, percentiles, record, rounded } from "../../stats/histogram.ts";
import type { Pace } from "./protocol.ts";

/**
 * How late each of a world's ticks began, given their start times. Ticks are due at even steps, and none begins early, so
 * the most punctual later tick shows when each was due. A tick that was given up is late until the next one that ran.
 */
export function latenessOf(starts: readonly number[]): number[] {
  const latestDue = [...starts];
  for (let tick = starts.length - 2; tick >= 0; tick--)
    latestDue[tick] = Math.min(starts[tick] as number, (latestDue[tick + 1] as number) - TICK_MS);
  const lateness: number[] = [];
  const due = (): number => (latestDue[0] as number) + lateness.length * TICK_MS;
  for (const [tick, start] of starts.entries()) {
    // Timers round, so a later tick may be a little nearer its time than the first was.
    while ((latestDue[tick] as number) - due() > 0.75 * TICK_MS) lateness.push(start - due());
    lateness.push(Math.max(0, start - due()));
  }
  return lateness;
}

/** Finds how well one world keeps to its clock. */
export class PaceMeter {
  readonly #tickOf: () => number | undefined;
  readonly #began = performance.now();
  readonly #starts: number[] = [];
  #tick: number | undefined;

  constructor(tickOf: () => number | undefined) {
    this.#tickOf = tickOf;
    this.#tick = tickOf();
  }

  /** Call after each tick of any world, with the time that it took. */
  look(ms: number): void {
    const tick = this.#tickOf();
    if (tick !== this.#tick) this.#starts.push(performance.now() - ms);
    this.#tick = tick;
  }

  read(): Pace {
    const late = emptyHistogram();
    for (const ms of latenessOf(this.#starts)) record(late, ms);
    const seconds = (performance.now() - this.#began) / 1000;
    return { lateMs: percentiles(late), ticksPerSecond: rounded(this.#starts.length / seconds) };
  }
}
