import { randomInt } from "node:crypto";
import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { refresh } from "../../sim/commands.ts";
import { offeredActions } from "../../sim/kernel/commands/action.ts";
import { fieldsOf } from "../../sim/kernel/entities/fields.ts";
import type { SavedEntity, SavedWorld } from "../../sim/saves/format.ts";
import { creating, loading, readRules, type Simulation } from "../../sim/simulation.ts";
import { finish } from "../../sim/slices.ts";
import { trialWorld } from "../../startup/mount.ts";
import { hasCode, reasonOf } from "../../store/errors.ts";
import { importSave } from "../../store/history/supersede.ts";
import type { Store } from "../../store/index.ts";
import type { Lease } from "../../store/leases/lease.ts";
import { newLineage } from "../../store/travel/lineage.ts";
import { blamingType, type WorldTypes } from "../../worlds/types.ts";
import { hasMapChanged, type MapRecords, type Maps } from "./maps.ts";
import { carryTravellers } from "./travellers.ts";

/** A version is tried on this many worlds, those saved last, so that old ones do not slow a reload. */
const MAX_TRIED_WORLDS = 10;

/** SQLite ignores this: its leases last until they are released, or their process ends. */
const LEASE_MS = 10_000;

/** In the data folder: the `MapRecords` of the maps that were served last. */
const MAP_RECORD = "dev-map.json";

/** A version of the game, and where it came from. */
interface Version extends Pick<Maps, "worldTypes" | "records"> {
  configFile: string | undefined;
}

/** The save of a new world, which is to replace the saved world of that name. */
interface Renewal {
  name: string;
  json: string;
}

/** Tries one version of the game on the saved worlds. */
export class SavedWorlds {
  readonly #types: WorldTypes;
  readonly #configFile: string | undefined;
  readonly #recordFile: string;
  readonly #store: Store;
  readonly #maps: MapRecords;

  constructor({ worldTypes, records, configFile }: Version, store: Store, dataDir: string) {
    this.#types = worldTypes;
    this.#configFile = configFile;
    this.#recordFile = join(dataDir, MAP_RECORD);
    this.#store = store;
    this.#maps = records;
  }

  /** Throws if a new world of any type, or a saved one that would be kept, fails under this version. Changes no world. */
  async check(fresh: boolean): Promise<void> {
    // The top-level settings come first, so that a mistake which all worlds share is not blamed on a type.
    for (const type of this.#types.all.toReversed())
      blamingType(type, () => {
        const world = trialWorld(this.#types.optionsOf(type));
        world.command({ type: "join", key: "guest:trial", name: "trial" });
        tryOut(world);
      });
    const { kept, outdated } = await this.#sort(fresh);
    await this.#trySaves(kept);
    if (!fresh) for (const name of outdated.slice(0, MAX_TRIED_WORLDS)) await this.#create(name, fresh);
  }

  /**
   * Call it with no server running. Makes a new world for each saved one whose map has changed, and tries the last
   * saves of the others. Changes no world.
   */
  async plan(fresh: boolean): Promise<Renewal[]> {
    const { kept, outdated } = await this.#sort(fresh);
    await this.#trySaves(kept);
    const renewals: Renewal[] = [];
    for (const name of outdated) renewals.push({ name, json: await this.#create(name, fresh) });
    return renewals;
  }

  /**
   * Starts the server, and only then replaces the worlds, so that a failure to start changes nothing. Their leases are
   * held meanwhile, which keeps clients out of the old worlds. Adds to `notes` what it did, even if it then fails.
   */
  async adopt(renewals: Renewal[], listen: () => Promise<string>, notes: string[]): Promise<string> {
    const held: { lease: Lease; json: string }[] = [];
    try {
      for (const { name, json } of renewals)
        held.push({ lease: await this.#store.lease(name, "keelson dev", LEASE_MS), json });
      const url = await listen();
      if (renewals.length === 0 && !this.#lastMaps() && (await this.#store.worlds()).length > 0)
        notes.push(
          "The saved worlds are kept, though their map is not known. If it has changed, use --fresh",
        );
      // Appending nothing shows that the record can be written, before any world is replaced.
      appendFileSync(this.#recordFile, "");
      for (const { lease, json } of held) notes.push(await this.#replace(lease, json));
      writeFileSync(this.#recordFile, JSON.stringify(this.#maps));
      return url;
    } finally {
      await Promise.allSettled(held.map(({ lease }) => lease.release()));
    }
  }

  #lastMaps(): MapRecords | undefined {
    try {
      return JSON.parse(readFileSync(this.#recordFile, "utf8"));
    } catch {
      return undefined;
    }
  }

  /** The names of the saved worlds that start afresh, and of those that are kept. Each list is newest first. */
  async #sort(fresh: boolean): Promise<{ kept: string[]; outdated: string[] }> {
    const last = this.#lastMaps();
    const isOutdated = ({ name }: { name: string }): boolean =>
      fresh || (!!last && hasMapChanged(name, last, this.#maps));
    const worlds = (await this.#store.worlds()).sort((a, b) => b.savedAt - a.savedAt);
    const kept = worlds.filter((world) => !isOutdated(world));
    return {
      kept: kept.map(({ name }) => name),
      outdated: worlds.filter(isOutdated).map(({ name }) => name),
    };
  }

  async #trySaves(names: string[]): Promise<void> {
    for (const name of names.slice(0, MAX_TRIED_WORLDS)) {
      const json = await newestSave(this.#store, name);
      if (json === undefined) continue;
      blamingWorld(name, () => {
        const world = this.#load(name, json);
        refresh(world);
        tryOut(world);
      });
    }
  }

  #load(name: string, json: string): Simulation {
    return finish(loading(json, readRules(this.#types.optionsFor(name))));
  }

  /**
   * The save of a new world in place of a saved one. Unless it is to be `fresh`, it takes over the old one's travellers,
   * and its place in the travel log, so that nothing which is on its way is lost or arrives twice.
   */
  async #create(name: string, fresh: boolean): Promise<string> {
    const json = await newestSave(this.#store, name);
    // Clients that come back still hold the old world's entities, so the new one must not use their ids.
    const { nextId = 1, travel, entities = [] }: Partial<SavedWorld> = JSON.parse(json ?? "{}");
    const options = this.#types.optionsFor(name);
    const world = finish(creating({ ...options, seed: options.seed ?? randomInt(2 ** 32) }, nextId));
    if (fresh || json === undefined) return world.save();
    world.travel.restore({ ...travel, lineage: newLineage(name) });
    return blamingWorld(name, () => {
      // A world that nothing has come to is not loaded, so it need not suit this version.
      if ((entities as SavedEntity[]).some(({ origin }) => origin !== undefined))
        carryTravellers(this.#load(name, json), world);
      return world.save();
    });
  }

  async #replace(lease: Lease, json: string): Promise<string> {
    const name = lease.world;
    // An import asks its store for the lease, which is held already.
    const store = { ...this.#store, lease: async () => lease };
    const { superseded } = await importSave(store, name, json, () => undefined);
    const config = this.#configFile === undefined ? "" : ` --config ${asArgument(this.#configFile)}`;
    return `The world ${name} starts afresh. The old one is kept: keelson saves rollback ${name} ${superseded}${config}`;
  }
}

function blamingWorld<Result>(name: string, work: () => Result): Result {
  try {
    return work();
  } catch (cause) {
    throw new Error(`${reasonOf(cause)} (in the world ${name}; keelson dev --fresh starts anew)`, { cause });
  }
}

const asArgument = (path: string): string => (/^[\w./\\:-]+$/.test(path) ? path : `"${path}"`);

/** Does what a server would: a tick, a client's view of everything, and a save. */
function tryOut(world: Simulation): void {
  world.step();
  for (const entity of world.entities.values()) {
    if (entity.inLimbo) continue;
    fieldsOf(entity);
    offeredActions(entity);
  }
  world.save();
}

/** Undefined for a save that the disk has damaged, which is no fault of the game's. */
async function newestSave(store: Store, name: string): Promise<string | undefined> {
  const [newest] = await store.saves(name);
  try {
    return newest && (await store.read(name, newest.id));
  } catch (error) {
    if (hasCode(error, "damaged")) return undefined;
    throw error;
  }
}
