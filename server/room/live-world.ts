import { randomInt } from "node:crypto";
import { hostname } from "node:os";
import type { Logger } from "pino";
import { Recorder } from "../recording/recorder.ts";
import type { MapName } from "../sim/maps/built-in.ts";
import { Player } from "../sim/players/player.ts";
import { createWorld, loadWorld, type Simulation } from "../sim/simulation.ts";
import { Keeper, StoreError } from "../store/index.ts";
import { Refused } from "./refusal.ts";
import type { Runtime } from "./runtime.ts";

/** A crash loses the ids that were issued since the last save. Skipping this many for each keeps them unused. */
const IDS_SKIPPED_PER_CRASH = 100_000;

/** A world that this process holds, with what keeps it. */
export interface LiveWorld {
  world: Simulation;
  keeper: Keeper;
  recorder: Recorder | undefined;
}

/** Takes a world's lease, and loads its save or makes it anew. */
export async function openLiveWorld(
  runtime: Runtime,
  name: string,
  map: MapName | undefined,
  log: Logger,
): Promise<LiveWorld> {
  const { settings, worlds: options } = runtime;
  const { keeper, loaded } = await Keeper.open({
    store: runtime.store,
    world: name,
    owner: settings.publicAddress ?? `${hostname()} pid ${process.pid}`,
    log: runtime.log,
    load: (json) => loadWorld(json, options),
    clustered: settings.redisUrl !== undefined,
    saveIntervalMs: settings.saveIntervalSeconds * 1000,
  }).catch((error: unknown) => {
    throw refusalFor(error, log);
  });

  try {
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
    await keeper.abandon();
    throw refusalFor(error, log);
  }
}

function refusalFor(error: unknown, log: Logger): Refused {
  const code = error instanceof StoreError ? error.code : undefined;
  if (code === "held") return new Refused("unavailable", "the world is held by another process");
  log.error({ err: error }, "The world cannot be opened");
  if (code === "unavailable" || code === "lease_lost")
    return new Refused("unavailable", "the database cannot be reached");
  const aboutTheSave = code === "damaged" || code === "newer_format" || code === "missing_plugin";
  return new Refused(
    "world_refused",
    aboutTheSave ? (error as Error).message : "the world failed to open; the server's log says why",
  );
}
