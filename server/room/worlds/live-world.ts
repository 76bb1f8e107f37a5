import { randomBytes, randomInt } from "node:crypto";
import { hostname } from "node:os";
import { LocalPresence, matchMaker } from "@colyseus/core";
import type { Logger } from "pino";
import { preparingTerrain } from "../../host/wire-terrain.ts";
import { Recorder } from "../../recording/recorder.ts";
import { applyCommand } from "../../sim/commands.ts";
import type { MapName } from "../../sim/maps/built-in.ts";
import { catchingUp, preparingSave } from "../../sim/saves/save.ts";
import { creating, loading, readRules } from "../../sim/simulation.ts";
import { firstUnusedId, IDS_SKIPPED_PER_CRASH } from "../../store/history/skipped-ids.ts";
import { Persister, StoreError } from "../../store/index.ts";
import { lineageOnOpening, newLineage } from "../../store/travel/lineage.ts";
import { chargeCreator, checkCapacity } from "../limits/capacity.ts";
import { IN_HANDOVER, Refused, withTimeout } from "../refusal.ts";
import type { Allocation, LiveWorld, Runtime } from "../runtime.ts";
import { type Backlog, checkingArrivals, readBacklog } from "../travel/backlog.ts";
import { livenessProbes } from "./liveness.ts";
import { noteStop } from "./stops.ts";

/** The length of the random prefix of report ids, which keeps them unique across worlds and runs. */
const RUN_ID_BYTES = 10;

const MAX_LOGGED_REPAIRS = 50;

/** How long to wait for a never-saved world's row to be deleted. It is not worth holding up a shutdown. */
const FORGET_WAIT_MS = 1000;

/** Whether other processes may take over this one's worlds. A game that mounts Keelson brings its own presence. */
export const isClustered = ({ settings }: Pick<Runtime, "settings">): boolean =>
  settings.redisUrl !== undefined || !(matchMaker.presence instanceof LocalPresence);

interface OpenedWorld {
  live: LiveWorld;
  backlog: Backlog;
}

/** Takes a world's lease, and loads its save or makes it anew. Every failure is a `Refused`. */
export async function openLiveWorld(
  runtime: Runtime,
  name: string,
  map: MapName | undefined,
  allocation: Allocation,
): Promise<OpenedWorld> {
  const log = runtime.log.child({ world: name });
  try {
    await checkCapacity(runtime, name, allocation);
    const opened = await load(runtime, name, map, allocation, log);
    runtime.closedUnsaved.delete(name);
    return opened;
  } catch (error) {
    const refused = refusalFor(error, log);
    if (refused.refusal === "world_refused") noteStop(runtime, name, refused, error);
    throw refused;
  }
}

/** Lets go of a world. A last save that fails is logged and noted, not thrown. */
export async function closeLiveWorld(
  runtime: Runtime,
  name: string,
  { world, persister, recorder }: LiveWorld,
  { save }: { save: boolean },
): Promise<void> {
  const { log, closedUnsaved } = runtime;
  try {
    await (save ? persister.close() : abandon(runtime, name, persister));
    if (save) log.info({ world: name, tick: world.tick }, "World saved and closed");
  } catch (err) {
    closedUnsaved.add(name);
    log.error({ world: name, err }, "The world closed without its last save");
  }
  await recorder
    ?.close()
    .catch((err: unknown) => log.error({ world: name, err }, "The recording is cut short"));
}

/** Releases a world without saving it. If it has never been saved, nothing of it stays. Never rejects. */
async function abandon({ store, log }: Runtime, name: string, persister: Persister): Promise<void> {
  await persister.abandon();
  await withTimeout(FORGET_WAIT_MS, store.forget(name)).catch((err: unknown) =>
    log.debug({ world: name, err }, "Could not forget a world that was never saved"),
  );
}

async function load(
  runtime: Runtime,
  name: string,
  map: MapName | undefined,
  allocation: Allocation,
  log: Logger,
): Promise<OpenedWorld> {
  const { settings, registry, watchdog } = runtime;
  const options = runtime.worldTypes.optionsFor(name);
  const { persister, loaded } = await Persister.open({
    store: runtime.store,
    world: name,
    owner: settings.publicAddress ?? `${hostname()} pid ${process.pid}`,
    log: runtime.log,
    load: (json) => watchdog.runSliced(loading(json, readRules(options, registry))),
    isAltered: ({ warnings }) => warnings.length > 0,
    clustered: isClustered(runtime),
    livenessProbes: livenessProbes(runtime.store),
    saveIntervalMs: settings.saveIntervalSeconds * 1000,
  });

  try {
    allocation.isNew = !loaded;
    if (!loaded) await chargeCreator(runtime, name, allocation);
    const seed = options.seed ?? randomInt(2 ** 32);
    const world =
      loaded ??
      (await watchdog.runSliced(creating({ ...options, map: map ?? options.map, seed }, 1, registry)));
    for (const repair of world.warnings.slice(0, MAX_LOGGED_REPAIRS))
      log.warn({ repairs: world.warnings.length }, `The save had to be repaired: ${repair}`);
    applyCommand(world, { type: "skip_ids", count: persister.uncleanOpens * IDS_SKIPPED_PER_CRASH });
    const unusedId = await firstUnusedId(runtime.store, name, persister.uncleanOpens);
    applyCommand(world, { type: "skip_ids", count: Math.max(0, unusedId - world.nextId) });
    world.ledger.run = `${randomBytes(RUN_ID_BYTES).toString("hex")}-`;
    world.travel.lineage = loaded ? lineageOnOpening(name, world.travel.lineage) : newLineage(name);
    const backlog = await readBacklog(runtime.store.transfers, world, !loaded, log);
    await watchdog.runSliced(catchingUp(world));
    await watchdog.runSliced(checkingArrivals(world, backlog));
    await watchdog.runSliced(preparingSave(world));
    await watchdog.runSliced(preparingTerrain(world.terrain));
    const recorder =
      runtime.recordTo === undefined ? undefined : new Recorder(runtime.recordTo, name, world, log);
    log.info({ tick: world.tick, entities: world.entities.size }, loaded ? "World loaded" : "World created");
    return { live: { world, persister, recorder }, backlog };
  } catch (error) {
    await abandon(runtime, name, persister);
    throw error;
  }
}

function refusalFor(error: unknown, log: Logger): Refused {
  if (error instanceof Refused) return error;
  const code = error instanceof StoreError ? error.code : undefined;
  if (code === "held") return new Refused("unavailable", IN_HANDOVER);
  log.error({ err: error }, "The world cannot be opened");
  if (code === "unavailable" || code === "lease_lost")
    return new Refused("unavailable", "the database cannot be reached");
  const aboutTheSave = ["damaged", "newer_format", "missing_plugin", "plugin_refused"].includes(code ?? "");
  return new Refused(
    "world_refused",
    aboutTheSave ? (error as Error).message : "the world failed to open; the server's log says why",
  );
}
