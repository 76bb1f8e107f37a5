/** Waits for some work, but no longer than `ms` or until `signal` aborts. Says whether the work finished. */
export function doneWithin(work: Promise<unknown>, ms: number, signal?: AbortSignal): Promise<boolean> {
  return new Promise((resolve, reject) => {
    const clear = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener("abort", giveUp);
    };
    const giveUp = (): void => {
      clear();
      resolve(false);
    };
    const timer = setTimeout(giveUp, signal?.aborted ? 0 : ms);
    signal?.addEventListener("abort", giveUp);
    work.then(() => resolve(true), reject).finally(clear);
  });
}

/** A pause that ends early, and quietly, when `signal` aborts. */
export async function pause(ms: number, signal?: AbortSignal): Promise<void> {
  await doneWithin(new Promise(() => undefined), ms, signal);
}

/** Does the work for each item in order, `atOnce` at a time. A failure stops what has not yet begun. */
export async function forEachLimit<T>(
  items: readonly T[],
  atOnce: number,
  work: (item: T) => Promise<unknown>,
): Promise<void> {
  let next = 0;
  const lane = async (): Promise<void> => {
    try {
      while (next < items.length) await work(items[next++] as T);
    } catch (error) {
      next = items.length;
      throw error;
    }
  };
  await Promise.all(Array.from({ length: atOnce }, lane));
}
