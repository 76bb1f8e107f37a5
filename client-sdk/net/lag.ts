import { clamp } from "../../shared/geometry.ts";
import type { Wire } from "./line.ts";

/** Far past playable. What is held up keeps a timer, and so a process, alive. */
const MAX_LAG_MS = 5000;

/** What is not a number counts as 0. */
export function lagOf(ms: number, jitterMs: number): Wire["lag"] {
  const bounded = (value: number): number => clamp(Number(value) || 0, 0, MAX_LAG_MS);
  return { ms: bounded(ms), jitterMs: bounded(jitterMs) };
}

/** One direction of a slow link. Like TCP, it never lets a message overtake another. */
export class Delay {
  readonly #wire: Wire;
  readonly #waiting: { at: number; work: () => void }[] = [];

  constructor(wire: Wire) {
    this.#wire = wire;
  }

  get active(): boolean {
    return this.#wire.lag.ms > 0 || this.#waiting.length > 0;
  }

  run(work: () => void): void {
    if (!this.active) {
      work();
      return;
    }
    const { ms, jitterMs } = this.#wire.lag;
    this.#waiting.push({ at: performance.now() + (ms + jitterMs * (2 * Math.random() - 1)) / 2, work });
    if (this.#waiting.length === 1) this.#wait();
  }

  #wait(): void {
    const [next] = this.#waiting;
    if (next) setTimeout(() => this.#release(), Math.max(0, next.at - performance.now()));
  }

  #release(): void {
    do {
      this.#waiting[0]?.work();
      this.#waiting.shift();
    } while ((this.#waiting[0]?.at ?? Number.POSITIVE_INFINITY) <= performance.now());
    this.#wait();
  }
}
