type Listener = (...args: never[]) => void;

/** Typed events. They are queued and then delivered together, so no listener sees a patch half applied. */
export class Emitter<Events extends { [Name in keyof Events]: unknown[] }> {
  readonly #listeners = new Map<keyof Events, readonly Listener[]>();
  readonly #queue: [keyof Events, unknown[]][] = [];
  #delivering = false;

  on<Name extends keyof Events>(name: Name, listener: (...args: Events[Name]) => void): () => void {
    const added = listener as unknown as Listener;
    this.#listeners.set(name, [...(this.#listeners.get(name) ?? []), added]);
    return () => this.off(name, listener);
  }

  off<Name extends keyof Events>(name: Name, listener: (...args: Events[Name]) => void): void {
    this.#listeners.set(
      name,
      this.#listeners.get(name)?.filter((each) => each !== (listener as unknown)) ?? [],
    );
  }

  queue<Name extends keyof Events>(name: Name, ...args: Events[Name]): void {
    if (this.#listeners.has(name)) this.#queue.push([name, args]);
  }

  deliver(): void {
    if (this.#delivering) return;
    this.#delivering = true;
    for (const [name, args] of this.#queue) {
      for (const listener of this.#listeners.get(name) ?? []) {
        try {
          listener(...(args as never[]));
        } catch (error) {
          // A listener's error is rethrown later, so that it is still uncaught but does not interrupt delivery.
          queueMicrotask(() => {
            throw error;
          });
        }
      }
    }
    this.#queue.length = 0;
    this.#delivering = false;
  }
}
