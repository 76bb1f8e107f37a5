/** Long work that pauses often, so that a server can tick its other worlds in between. */
export type Sliced<T> = Generator<void, T, void>;

/** Work that is cheap for each entity pauses after this many. */
export const BATCH = 256;

/** Does some work for each item, and pauses after each. */
export function* eachOf<Item>(items: Iterable<Item>, work: (item: Item) => unknown): Sliced<void> {
  for (const item of items) {
    work(item);
    yield;
  }
}

/** Does all of it now. */
export function finish<T>(work: Sliced<T>): T {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}
