/** Finds the longest wait between two ticks of one world. */
export class GapMeter {
  readonly #tickOf: () => number | undefined;
  #tick: number | undefined;
  #tickedAt = performance.now();
  #longest = 0;

  constructor(tickOf: () => number | undefined) {
    this.#tickOf = tickOf;
  }

  /** Call after each tick of any world. */
  look(): void {
    const tick = this.#tickOf();
    if (tick === this.#tick) return;
    const now = performance.now();
    this.#longest = Math.max(this.#longest, now - this.#tickedAt);
    this.#tick = tick;
    this.#tickedAt = now;
  }

  /** In ms, since the last call. A wait that is not over yet counts too. */
  take(): number {
    const longest = Math.max(this.#longest, performance.now() - this.#tickedAt);
    this.#longest = 0;
    return longest;
  }
}
