/** Those who wait for a tick, so that none waits for ever when the world stops. */
export class Pending {
  readonly #giveUps = new Set<() => void>();
  #stopped = false;

  get stopped(): boolean {
    return this.#stopped;
  }

  async wait<T>(ifStopped: T, start: (settle: (value: T) => void) => void): Promise<T> {
    if (this.#stopped) return ifStopped;
    let giveUp = (): void => {};
    try {
      return await new Promise<T>((resolve) => {
        giveUp = () => resolve(ifStopped);
        this.#giveUps.add(giveUp);
        start(resolve);
      });
    } finally {
      this.#giveUps.delete(giveUp);
    }
  }

  stop(): void {
    this.#stopped = true;
    for (const giveUp of this.#giveUps) giveUp();
  }
}
