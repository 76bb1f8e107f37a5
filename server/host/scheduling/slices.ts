// Long work is written as a generator that pauses often. This file alone decides at which pause it gives way to ticks.
import { setImmediate as nextTurn } from "node:timers/promises";
import type { Sliced } from "../../sim/slices.ts";

/** How long one world may hold the process with commands, a load, a first tick or a rebuild. It is under half a tick. */
export const SLICE_MS = 15;

/** The store's work runs in shorter slices, since it comes on top of the worlds' own. */
const BACKGROUND_SLICE_MS = 4;

/** Runs work until it ends or has had one slice of time. */
export function runSlice<T>(work: Sliced<T>): IteratorResult<void, T> {
  const deadline = performance.now() + SLICE_MS;
  let step = work.next();
  while (!step.done && performance.now() < deadline) step = work.next();
  return step;
}

/** Runs work to its end, and gives the event loop a turn after each slice. The work's steps may be async. */
export async function runSliced<T>(work: Iterator<void, T> | AsyncIterator<void, T>): Promise<T> {
  for (; ; await nextTurn()) {
    const deadline = performance.now() + BACKGROUND_SLICE_MS;
    do {
      const step = await work.next();
      if (step.done) return step.value;
    } while (performance.now() < deadline);
  }
}
