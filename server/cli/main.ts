#!/usr/bin/env node
import { Command } from "commander";
import { loadEnvFile } from "../config/env-file.ts";
import { printable } from "../config/problems.ts";
import { readSettings } from "../config/settings.ts";
import { createLog } from "../logging/log.ts";
import { loadWorld } from "../sim/simulation.ts";
import { catalogueOf, readConfig, rulesOfWorld, worldTypesOf } from "../startup/world-options.ts";
import { openStore } from "../store/index.ts";
import { botsCommand } from "./bots.ts";
import { checkMapCommand } from "./check-map.ts";
import { classesCommand } from "./classes.ts";
import { devCommand } from "./dev/command.ts";
import { docsCommand } from "./docs.ts";
import { initCommand } from "./init/command.ts";
import { replayCommand } from "./replay.ts";
import { savesCommand } from "./saves.ts";
import { serveCommand } from "./serve.ts";

const saves: Command = savesCommand({
  openStore: () => openStore({ ...readSettings(process.env), log: createLog("error") }),
  async check(json, world) {
    const config = await readConfig(saves.opts<{ config?: string }>().config);
    const { warnings } = loadWorld(json, rulesOfWorld(config, world));
    for (const warning of warnings) console.error(`keelson: loading will repair ${printable(warning)}`);
  },
}).option("--config <file>", "the config that lists the plugins that a save needs");

const envWarnings: string[] = [];
const serve = serveCommand(envWarnings);

const program = new Command("keelson")
  .description("An authoritative multiplayer server for games in which players walk on things that move")
  .addCommand(initCommand())
  .addCommand(devCommand())
  .addCommand(docsCommand())
  .addCommand(serve)
  .addCommand(botsCommand())
  .addCommand(replayCommand())
  .addCommand(
    checkMapCommand({
      catalogue: async (file) => catalogueOf(await readConfig(file)),
      worldTypes: async (file) => worldTypesOf(await readConfig(file)),
    }),
  )
  .addCommand(saves)
  .addCommand(classesCommand())
  .hook("preAction", (_, command) => {
    // A server writes these warnings to its log instead.
    if (command !== serve) for (const warning of envWarnings) console.error(`keelson: ${printable(warning)}`);
  });

try {
  loadEnvFile(process.cwd(), process.env, (warning) => envWarnings.push(warning));
  await program.parseAsync();
} catch (error) {
  console.error(`keelson: ${printable(error instanceof Error ? error.message : String(error))}`);
  process.exit(1);
}
