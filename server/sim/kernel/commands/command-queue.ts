/** The work that waits for the next tick, in order of arrival. */
export class CommandQueue {
  readonly #limit: number;
  #waiting: (() => void)[] = [];

  constructor(limit: number) {
    this.#limit = limit;
  }

  get full(): boolean {
    return this.#waiting.length >= this.#limit;
  }

  push(work: () => void): void {
    this.#waiting.push(work);
  }

  /** What is queued meanwhile waits for the tick after. */
  apply(): void {
    const batch = this.#waiting;
    if (batch.length === 0) return;
    this.#waiting = [];
    for (const work of batch) work();
  }
}
