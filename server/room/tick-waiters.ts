/** Promises that wait for a tick. `stop` settles them all, so that none waits for ever on a closed world. */
export class TickWaiters {
  readonly #cancellers = new Set<() => void>();
  #stopped = false;

  get stopped(): boolean {
    return this.#stopped;
  }

  async wait<T>(ifStopped: T, start: (settle: (value: T) => void) => void): Promise<T> {
    if (this.#stopped) return ifStopped;
    let cancel = (): void => {};
    try {
      return await new Promise<T>((resolve) => {
        cancel = () => resolve(ifStopped);
        this.#cancellers.add(cancel);
        start(resolve);
      });
    } finally {
      this.#cancellers.delete(cancel);
    }
  }

  stop(): void {
    this.#stopped = true;
    for (const cancel of this.#cancellers) cancel();
  }
}
