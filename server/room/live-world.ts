import { randomInt } from "node:crypto";
import { hostname } from "node:os";
import { LocalPresence, matchMaker } from "@colyseus/core";
import type { Logger } from "pino";
import { Recorder } from "../recording/recorder.ts";
import type { MapName } from "../sim/maps/built-in.ts";
import { Player } from "../sim/players/player.ts";
import { createWorld, loadWorld, type Simulation } from "../sim/simulation.ts";
import { Keeper, StoreError } from "../store/index.ts";
import { lifeSigns } from "./life-signs.ts";
import { CHANGING_HANDS, inTime, Refused } from "./refusal.ts";
import type { Runtime } from "./runtime.ts";
import { chargeMaker, checkCapacity, type Tenancy } from "./vacancy.ts";

/** A crash loses the ids that were issued since the last save. Skipping this many for each keeps them unused. */
const IDS_SKIPPED_PER_CRASH = 100_000;

/** An empty row is not worth holding up a shutdown for. */
const FORGET_WAIT_MS = 1000;

/** A world that this process holds, with what keeps it. */
export interface LiveWorld {
  world: Simulation;
  keeper: Keeper;
  recorder: Recorder | undefined;
}

/** Whether other processes may take over this one's worlds. A game that mounts Keelson brings its own presence. */
export const isClustered = ({ settings }: Runtime): boolean =>
  settings.redisUrl !== undefined || !(matchMaker.presence instanceof LocalPresence);

/** Takes a world's lease, and loads its save or makes it anew. Every failure is a `Refused`. */
export async function openLiveWorld(
  runtime: Runtime,
  name: string,
  map: MapName | undefined,
  tenancy: Tenancy,
): Promise<LiveWorld> {
  const log = runtime.log.child({ world: name });
  try {
    await checkCapacity(runtime, name, tenancy);
    const live = await load(runtime, name, map, tenancy, log);
    runtime.unsaved.delete(name);
    return live;
  } catch (error) {
    const refused = refusalFor(error, log);
    if (refused.refusal === "world_refused") runtime.crashes.note(name, refused);
    throw refused;
  }
}

/** Lets go of a world. A last save that fails is logged and noted, not thrown. */
export async function closeLiveWorld(
  runtime: Runtime,
  name: string,
  { world, keeper, recorder }: LiveWorld,
  { save }: { save: boolean },
): Promise<void> {
  const { log, unsaved } = runtime;
  try {
    await (save ? keeper.close() : abandon(runtime, name, keeper));
    if (save) log.info({ world: name, tick: world.tick }, "World saved and closed");
  } catch (err) {
    unsaved.add(name);
    log.error({ world: name, err }, "The world closed without its last save");
  }
  await recorder
    ?.close()
    .catch((err: unknown) => log.error({ world: name, err }, "The recording is cut short"));
}

/** Releases a world without saving it. If it has never been saved, nothing of it stays. Never rejects. */
async function abandon({ store, log }: Runtime, name: string, keeper: Keeper): Promise<void> {
  await keeper.abandon();
  await inTime(FORGET_WAIT_MS, store.forget(name)).catch((err: unknown) =>
    log.debug({ world: name, err }, "Could not forget a world that was never saved"),
  );
}

async function load(
  runtime: Runtime,
  name: string,
  map: MapName | undefined,
  tenancy: Tenancy,
  log: Logger,
): Promise<LiveWorld> {
  const { settings, worlds: options } = runtime;
  const { keeper, loaded } = await Keeper.open({
    store: runtime.store,
    world: name,
    owner: settings.publicAddress ?? `${hostname()} pid ${process.pid}`,
    log: runtime.log,
    load: (json) => loadWorld(json, options),
    clustered: isClustered(runtime),
    lifeSigns: lifeSigns(runtime.store),
    saveIntervalMs: settings.saveIntervalSeconds * 1000,
  });

  try {
    tenancy.isNew = !loaded;
    if (!loaded) await chargeMaker(runtime, name, tenancy);
    const world =
      loaded ??
      createWorld({ ...options, map: map ?? options.map, seed: options.seed ?? randomInt(2 ** 32) });
    const recorder =
      runtime.recordTo === undefined ? undefined : new Recorder(runtime.recordTo, name, world, log);
    if (keeper.uncleanOpens > 0)
      world.submit({ type: "skip_ids", count: keeper.uncleanOpens * IDS_SKIPPED_PER_CRASH });
    // No connection outlives a restart, so whoever the save shows at a wheel has left it.
    for (const player of world.entitiesWith(Player)) {
      if (!player.inLimbo && player.get(Player).key !== null) world.submit({ type: "leave", id: player.id });
    }
    world.step();
    recorder?.afterTick();
    log.info({ tick: world.tick, entities: world.entities.size }, loaded ? "World loaded" : "World created");
    return { world, keeper, recorder };
  } catch (error) {
    await abandon(runtime, name, keeper);
    throw error;
  }
}

function refusalFor(error: unknown, log: Logger): Refused {
  if (error instanceof Refused) return error;
  const code = error instanceof StoreError ? error.code : undefined;
  if (code === "held") return new Refused("unavailable", CHANGING_HANDS);
  log.error({ err: error }, "The world cannot be opened");
  if (code === "unavailable" || code === "lease_lost")
    return new Refused("unavailable", "the database cannot be reached");
  const aboutTheSave = ["damaged", "newer_format", "missing_plugin", "plugin_refused"].includes(code ?? "");
  return new Refused(
    "world_refused",
    aboutTheSave ? (error as Error).message : "the world failed to open; the server's log says why",
  );
}
