/** Promises that wait for a tick. `stop` resolves them all, so that none waits for ever on a closed world. */
export class TickWaiters {
  readonly #cancellers = new Set<() => void>();
  #stopped = false;

  async wait<T>(ifStopped: T, start: (resolve: (value: T) => void) => void): Promise<T> {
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
