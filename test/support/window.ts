/** vitest.config.ts tries a test again after an error that begins so, and after no other. */
const OVERRUN = "The scene overran its time limit";

/**
 * Stages a scene that must fit inside one of the server's own time limits, such as a stall that is shorter than a
 * lease. On a busy machine it may not. That attempt proves nothing, so the test starts again, up to three times.
 */
export async function within<T>(limitMs: number, scene: () => Promise<T>): Promise<T> {
  const started = performance.now();
  const outcome = scene();
  const [{ reason: cause }] = await Promise.allSettled([outcome]);
  const tookMs = Math.round(performance.now() - started);
  if (tookMs > limitMs) throw new Error(`${OVERRUN}: it took ${tookMs} ms of ${limitMs}`, { cause });
  return outcome;
}
