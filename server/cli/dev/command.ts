import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { Command } from "commander";
import { readSettings } from "../../config/settings.ts";
import { outliveOutput } from "../../logging/log.ts";

const DEFAULT_CONFIG = "keelson.json";

/** A change of map replaces worlds, which must never happen in a database that others use. */
const IGNORED_SETTINGS = ["DATABASE_URL", "REDIS_URL", "PUBLIC_ADDRESS"];

const PARENT_CHECK_MS = 500;

const DETAILS = `
Reloading:
  The config, the plugins, the server module, the files that they import, the
  maps, and their tilesets and templates are watched by path, so their folders
  may be replaced. A missing module, or a pageDir with no index.html yet, is
  waited for. Each version runs in its own process, and two more processes are
  kept ready. Ctrl-C, closing the terminal or ending the npm that runs this
  saves the worlds and ends them all.

Mistakes:
  A new version must load within 30 s, and let a player join a new world of each
  type. It must open the 10 worlds that were saved last, run a tick of each and
  read their fields.
  The next edit cuts a slow load short. Renaming or removing a field is allowed:
  the log names the data that is dropped, and the save that still has it. An
  object of an unknown class is only a warning. An error outside a tick, as from
  a plugin's setTimeout, saves the worlds and stops the server until an edit.

A changed map:
  Worlds also start afresh if the map changed while this was not running, or if
  a plugin gains the prefab of an object that was left out. The first run in a
  data folder cannot tell, and keeps the worlds. Undelivered reports stay in the
  old world's save.`;

interface Flags {
  port?: string;
  map?: string;
  config?: string;
  fresh?: boolean;
  beside?: string;
}

export function devCommand(): Command {
  return new Command("dev")
    .description("run the server, and reload it when a plugin, the config or the map changes")
    .option("--port <n>", "the port to listen on, in place of PORT")
    .option("--map <name-or-file>", "the map, in place of the config's")
    .option(
      "--config <file>",
      `a JSON file of tuning and plugins (default: ${DEFAULT_CONFIG}, if there is one)`,
    )
    .option("--fresh", "start every world afresh, and keep the old ones as earlier saves")
    .option("--beside <command>", "a shell command to run meanwhile, such as a bundler that watches the page")
    .addHelpText("after", DETAILS)
    .action(run);
}

async function run({ map, config, fresh = false, beside, ...flags }: Flags): Promise<void> {
  const { Reloader, say } = await import("./reloader.ts");
  outliveOutput();
  const env: NodeJS.ProcessEnv = { ...process.env, PORT: flags.port ?? process.env.PORT };
  for (const name of IGNORED_SETTINGS) {
    if (env[name]) say(`${name} is ignored: keelson dev is one process, with its worlds in DATA_DIR`);
    delete env[name];
  }
  const { port } = readSettings(env);
  if (beside !== undefined) runBeside(beside, say);

  const fatal = new Promise<never>((_, reject) => {
    const reloader = new Reloader({
      config: config ?? (existsSync(DEFAULT_CONFIG) ? DEFAULT_CONFIG : undefined),
      ...{ map, port, fresh, env },
      onFatal: (cause) => reject(new Error(cause)),
    });
    const stop = async (): Promise<void> => process.exit((await reloader.stop()) ? 0 : 1);
    for (const signal of ["SIGTERM", "SIGINT", "SIGHUP"]) process.on(signal, stop);
    // npm passes a signal on only to the script's shell, which may end without passing it on in turn.
    if (process.env.npm_lifecycle_event) whenOrphaned(stop);
  });
  await fatal;
}

function whenOrphaned(then: () => void): void {
  const parent = process.ppid;
  const timer = setInterval(() => {
    if (process.ppid === parent) return;
    clearInterval(timer);
    then();
  }, PARENT_CHECK_MS);
}

function runBeside(command: string, say: (line: string) => void): void {
  // The command gets a process group of its own, so that the shell's children can be ended with it. Windows has no such groups.
  const detached = process.platform !== "win32";
  // Its input stays open, since a bundler takes the end of that as the sign to stop.
  const child = spawn(command, { shell: true, detached, stdio: ["pipe", "inherit", "inherit"] });
  const end = (): void => void (detached && child.pid ? process.kill(-child.pid) : child.kill());
  process.on("exit", end);
  child.on("exit", (code, signal) => {
    process.off("exit", end);
    if (code !== 0) say(`${command} has ended (${code ?? signal})`);
  });
}
