import { join } from "node:path";
import { Command } from "commander";
import { WORLD_NAME } from "../../shared/protocol.ts";
import { readSettings, type Settings } from "../config/settings.ts";
import { tuneGarbageCollector } from "../room/limits/memory.ts";
import { keepPm2AgentOut } from "../room/pm2-agent.ts";
import type { KeelsonOptions } from "../startup/mount.ts";
import { readServerConfig, resolveMap } from "../startup/world-options.ts";
import { isOffered } from "../worlds/patterns.ts";
import { closeBeforeExit, openProcessLog } from "./server-process.ts";

interface Flags {
  port?: string;
  map?: string;
  config?: string;
  record?: string | true;
}

/** `envWarnings` is read when the command runs. */
export function serveCommand(envWarnings: readonly string[]): Command {
  return new Command("serve")
    .description("run the server and the browser game")
    .option("--port <n>", "the port to listen on, in place of PORT")
    .option("--map <name-or-file>", "the map of new worlds: archipelago, open-sea, or a Tiled file")
    .option("--config <file>", "a JSON file of tuning and plugins")
    .option("--record [folder]", "record each world for keelson replay (default: DATA_DIR/recordings)")
    .action((flags: Flags) => run(flags, envWarnings));
}

async function demoUnder({ worlds }: Settings): Promise<KeelsonOptions> {
  // The demo imports Colyseus, which must wait until pm2's agent has been kept out.
  const { demo } = await import("../demo/index.ts");
  return demo((name) => WORLD_NAME.test(name) && isOffered(worlds, name));
}

async function run(flags: Flags, envWarnings: readonly string[]): Promise<void> {
  const settings = readSettings({ ...process.env, PORT: flags.port ?? process.env.PORT });
  const log = openProcessLog(settings);
  for (const warning of envWarnings) log.warn(warning);
  tuneGarbageCollector();
  const config = await readServerConfig(flags.config);
  const { map, warnings } = resolveMap(flags.map ?? config.map ?? "archipelago", config);
  for (const warning of warnings) log.warn(warning);

  const hasPm2Agent = !keepPm2AgentOut();
  const { serve } = await import("../startup/serve.ts");
  const record = flags.record === true ? join(settings.dataDir, "recordings") : flags.record;
  const isDemo = flags.config === undefined && flags.map === undefined;
  const game = isDemo ? await demoUnder(settings) : { ...config, map };
  const starting = serve({ ...settings, ...game, record, log });
  const stop = closeBeforeExit(log, async () => (await starting).close());
  // The agent would exit the process within a second, with no last save.
  if (hasPm2Agent) process.on("disconnect", () => stop("the parent process has gone", 0));
  await starting;
}
