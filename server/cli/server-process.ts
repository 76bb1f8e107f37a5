import type { Logger } from "pino";
import type { Settings } from "../config/settings.ts";
import { Watchdog } from "../host/faults/watchdog.ts";
import { createLog, outliveOutput } from "../logging/log.ts";
import { redactLog, redactStream } from "../logging/redact.ts";

/** A shutdown must end before Docker kills the process, 10 s after SIGTERM. */
const SHUTDOWN_DEADLINE_MS = 9500;

/** The log of a process that is only a server. Secrets are masked in it, and in all else that the process prints. */
export function openProcessLog(settings: Settings): Logger {
  outliveOutput();
  for (const stream of [process.stdout, process.stderr]) redactStream(stream, settings);
  return redactLog(createLog(settings.logLevel), settings);
}

/** Makes a signal or an uncaught exception call `close` and then end the process. Returns a function that does so too. */
export function closeBeforeExit(
  log: Logger,
  close: () => Promise<void>,
): (cause: string, code: number) => void {
  // Node would print these in its own way, in the middle of the log.
  process.removeAllListeners("warning").on("warning", (err) => log.warn({ err }, "Node gave a warning"));
  // An unhandled rejection in a plugin or a library has broken no world, so the server keeps running.
  process.on("unhandledRejection", (err) =>
    log.error({ err }, "A promise failed with nobody waiting for it"),
  );

  // A stuck process can save no world, but once it exits its supervisor can restart it.
  Watchdog.onStuck = () => process.exit(1);

  let stopping = false;
  const stop = (cause: string, code: number): void => {
    if (stopping) return;
    stopping = true;
    log.info({ cause }, "Saving and stopping");
    setTimeout(() => {
      log.error("The server did not stop in time");
      process.exit(1);
    }, SHUTDOWN_DEADLINE_MS);
    close().then(
      () => process.exit(code),
      (err: unknown) => {
        log.error({ err }, "The server did not stop cleanly");
        process.exit(1);
      },
    );
  };
  for (const signal of ["SIGTERM", "SIGINT", "SIGHUP"]) process.on(signal, () => stop(signal, 0));
  // A tick's exceptions stop at its room, so the worlds are still intact and worth saving.
  process.on("uncaughtException", (err) => {
    log.fatal({ err }, "An exception was not caught");
    stop("exception", 1);
  });
  return stop;
}
