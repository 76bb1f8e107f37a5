/** Long work that pauses often, so that a server can tick its other worlds in between. */
export type Sliced<T> = Generator<void, T, void>;

/** Does all of it now. */
export function finish<T>(work: Sliced<T>): T {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}
