import type { Logger } from "pino";

/** Runs `work` at an interval, never twice at once, until the returned function is called. An error is logged as `failure`. */
export function poll(ms: number, log: Logger, failure: string, work: () => Promise<void>): () => void {
  let running: Promise<void> | undefined;
  const timer = setInterval(() => {
    running ??= work()
      .catch((err: unknown) => log.debug({ err }, failure))
      .finally(() => (running = undefined));
  }, ms).unref();
  return () => clearInterval(timer);
}
