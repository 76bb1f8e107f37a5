// The process of one version of the game. It starts before it is needed, so that a reload waits only for the game's code.

import { existsSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { shareRunningCopy } from "../../config/running-copy.ts";
import { readSettings } from "../../config/settings.ts";
import { enableTypeScript } from "../../config/typescript.ts";
import { type GameRoutes, gameRoutes } from "../../http/game-routes.ts";
import { pageRoutes } from "../../http/page.ts";
import { createWorld, type KeelsonOptions, loadWorld, type RunningServer, serve } from "../../index.ts";
import { keepPm2AgentOut } from "../../room/pm2-agent.ts";
import { readServerConfig } from "../../startup/world-options.ts";
import { openStore, type Store } from "../../store/index.ts";
import { closeBeforeExit, openProcessLog } from "../server-process.ts";
import { readMaps } from "./maps.ts";
import type { Answer, GameFiles, Request } from "./messages.ts";
import { describeMistake } from "./mistake.ts";
import { Sources } from "./sources.ts";
import { SavedWorlds } from "./worlds.ts";

// The default of 10 frames can end before the game's own.
Error.stackTraceLimit = 50;

const files: GameFiles = JSON.parse(process.argv[2] ?? "{}");
const settings = readSettings(process.env);
const log = openProcessLog(settings);
const sources = new Sources();
shareRunningCopy();

const open = (): Promise<Store> => openStore({ dataDir: settings.dataDir, log });
// The store is opened last, or the warm-up would use up its timeout. A failed step is tried again when the game is loaded.
const earlyStore = warmUp()
  .then(open)
  .catch(() => undefined);

let game: { options: KeelsonOptions; routes: GameRoutes; worlds: SavedWorlds } | undefined;
let server: Promise<RunningServer> | undefined;
/** A page that is yet to be built is watched for. One that is there is served as it is, and needs no reload. */
let awaited: string[] = [];

async function warmUp(): Promise<void> {
  loadWorld(createWorld({ map: "open-sea" }).save());
  // TypeScript is turned on only for a game that uses it, or imports would work here that `keelson serve` refuses.
  if (files.config && existsSync(files.config) && /\.m?ts"/.test(readFileSync(files.config, "utf8")))
    await enableTypeScript();
}

async function load(fresh: boolean): Promise<Partial<Answer>> {
  const store = (await earlyStore) ?? (await open());
  const config = await readServerConfig(files.config);
  const pageDir = config.pageDir ?? settings.pageDir;
  awaited = pageDir === undefined ? [] : [resolve(pageDir, "index.html")];
  pageRoutes({ ...settings, pageDir });
  awaited = [];
  const maps = readMaps({ ...config, map: files.map ?? config.map }, sources);
  // The routes are made now, so that a mistake in them is found while the last version still serves.
  const routes = await gameRoutes(config.routes);
  const options = { ...config, ...maps.options, routes: routes.router };
  const worlds = new SavedWorlds({ ...maps, configFile: files.config }, store, settings.dataDir);
  game = { options, routes, worlds };
  await worlds.check(fresh);
  return { notes: maps.warnings };
}

async function start(port: number, fresh: boolean): Promise<Partial<Answer>> {
  const renewals = (await game?.worlds.plan(fresh)) ?? [];
  const notes: string[] = [];
  try {
    const url = await game?.worlds.adopt(renewals, () => listen(port), notes);
    return { url, notes };
  } catch (error) {
    await close().catch(() => undefined);
    server = undefined;
    return { mistake: describeMistake(error, sources), cannotServe: true, notes };
  }
}

async function listen(port: number): Promise<string> {
  keepPm2AgentOut();
  server = serve({ ...settings, ...game?.options, port, log });
  const { url, command } = await server;
  game?.routes.connect(command);
  return url;
}

async function close(): Promise<void> {
  await (await server)?.close();
}

async function handle(request: Request): Promise<Partial<Answer>> {
  if (request.type === "load") return load(request.fresh);
  if (request.type === "serve") return start(request.port, request.fresh);
  await close();
  return {};
}

// A terminal's signals reach the spare processes too, which have nothing to save or to say.
for (const signal of ["SIGINT", "SIGHUP"]) process.on(signal, () => server ?? process.exit(0));
const stop = closeBeforeExit(log, close);
const orphaned = (): void => (server ? stop("keelson dev has ended", 0) : process.exit(0));
if (!process.connected) orphaned();
process.on("disconnect", orphaned).on("message", async (request: Request) => {
  const outcome = await handle(request).catch((error: unknown) => ({
    mistake: describeMistake(error, sources),
  }));
  const answer: Answer = { ...outcome, files: [...sources.data, ...sources.modules, ...awaited] };
  if (process.connected) process.send?.(answer);
});
