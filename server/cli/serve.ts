import { join } from "node:path";
import { Command } from "commander";
import { readSettings } from "../config/settings.ts";
import { Watchdog } from "../host/faults/watchdog.ts";
import { createLog } from "../log.ts";
import { redactLog, redactStream } from "../redact.ts";
import { readConfig, resolveMap } from "../world-options.ts";

/** A shutdown must end before Docker kills the process, 10 s after SIGTERM. */
const SHUTDOWN_DEADLINE_MS = 9500;

interface Flags {
  port?: string;
  map?: string;
  config?: string;
  record?: string | true;
}

export function serveCommand(): Command {
  return new Command("serve")
    .description("run the server and the browser game")
    .option("--port <n>", "the port to listen on, in place of PORT")
    .option("--map <name-or-file>", "the map of new worlds: archipelago, open-sea, or a Tiled file")
    .option("--config <file>", "a JSON file of tuning and plugins")
    .option("--record [folder]", "record each world for keelson replay (default: DATA_DIR/recordings)")
    .action(run);
}

async function run(flags: Flags): Promise<void> {
  const settings = readSettings({ ...process.env, PORT: flags.port ?? process.env.PORT });
  const log = redactLog(createLog(settings.logLevel), settings);
  for (const stream of [process.stdout, process.stderr]) redactStream(stream, settings);
  const config = await readConfig(flags.config);
  const { map, warnings } = resolveMap(flags.map ?? config.map ?? "archipelago", config);
  for (const warning of warnings) log.warn(warning);

  // Node would print these in its own way, in the middle of the log.
  process.removeAllListeners("warning").on("warning", (err) => log.warn({ err }, "Node gave a warning"));
  // A promise that a plugin or a library left behind has broken no world, so it is no reason to stop them all.
  process.on("unhandledRejection", (err) =>
    log.error({ err }, "A promise failed with nobody waiting for it"),
  );

  // A stuck process can save no world, but once it exits its supervisor can restart it.
  Watchdog.onStuck = () => process.exit(1);

  const { serve } = await import("../serve.ts");
  const record = flags.record === true ? join(settings.dataDir, "recordings") : flags.record;
  const starting = serve({ ...settings, ...config, map, record, log });

  let stopping = false;
  const stop = (cause: string, code: number): void => {
    if (stopping) return;
    stopping = true;
    log.info({ cause }, "Saving and stopping");
    setTimeout(() => {
      log.error("The server did not stop in time");
      process.exit(1);
    }, SHUTDOWN_DEADLINE_MS);
    starting
      .then((server) => server.close())
      .then(
        () => process.exit(code),
        (err: unknown) => {
          log.error({ err }, "The server did not stop cleanly");
          process.exit(1);
        },
      );
  };
  for (const signal of ["SIGTERM", "SIGINT"]) process.on(signal, () => stop(signal, 0));
  // A tick's exceptions stop at its room, so the worlds are still whole and worth saving.
  process.on("uncaughtException", (err) => {
    log.fatal({ err }, "An exception was not caught");
    stop("exception", 1);
  });
  await starting;
}
