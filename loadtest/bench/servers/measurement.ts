import { writeFile } from "node:fs/promises";
import { Session } from "node:inspector/promises";
import { TICK_MS } from "../../../shared/time.ts";
import { emptyHistogram, percentiles, record, rounded } from "../../stats/histogram.ts";
import { ratio } from "../../stats/tally.ts";
import type { ServerFigures } from "./protocol.ts";

export const MB = 1e6;

/** Measures this process from when it is made until `close`. */
export class MeasurementWindow {
  readonly #began = performance.now();
  readonly #cpu = process.cpuUsage();
  readonly #ticks = emptyHistogram();
  readonly #watch = setInterval(() => this.#checkMemory(), 1000);
  #fitting = 0;
  #late = 0;
  #rss = 0;

  ticked(ms: number, late: boolean): void {
    record(this.#ticks, ms);
    if (ms <= TICK_MS) this.#fitting++;
    if (late) this.#late++;
  }

  close(worlds: number): Omit<ServerFigures, "saves"> {
    const { user, system } = process.cpuUsage(this.#cpu);
    const seconds = (performance.now() - this.#began) / 1000;
    const { count } = this.#ticks;
    clearInterval(this.#watch);
    this.#checkMemory();
    return {
      cpu: rounded((user + system) / 1e6 / seconds, 3),
      rssMb: Math.round(this.#rss / MB),
      ticksPerSecond: rounded(count / worlds / seconds, 2),
      tickMs: percentiles(this.#ticks),
      fit: rounded(ratio(this.#fitting, count), 4),
      late: rounded(ratio(this.#late, count), 4),
    };
  }

  #checkMemory(): void {
    this.#rss = Math.max(this.#rss, process.memoryUsage.rss());
  }
}

/** Starts a CPU profile, and returns the function that ends it and writes it. */
export async function startProfile(file: string): Promise<() => Promise<void>> {
  const inspector = new Session();
  inspector.connect();
  await inspector.post("Profiler.enable");
  await inspector.post("Profiler.start");
  return async () => {
    const { profile } = await inspector.post("Profiler.stop");
    inspector.disconnect();
    await writeFile(file, JSON.stringify(profile));
  };
}
