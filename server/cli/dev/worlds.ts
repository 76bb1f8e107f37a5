import { createHash, randomInt } from "node:crypto";
import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { refresh } from "../../sim/commands.ts";
import { offeredActions } from "../../sim/kernel/commands/action.ts";
import { fieldsOf } from "../../sim/kernel/entities/fields.ts";
import { creating, loading, readRules, type Simulation, type WorldOptions } from "../../sim/simulation.ts";
import { finish } from "../../sim/slices.ts";
import { trialWorld } from "../../startup/mount.ts";
import { hasCode, reasonOf } from "../../store/errors.ts";
import { importSave } from "../../store/history/supersede.ts";
import type { Store } from "../../store/index.ts";
import type { Lease } from "../../store/leases/lease.ts";

/** A version is tried on this many worlds, those saved last, so that old ones do not slow a reload. */
const MAX_TRIED_WORLDS = 10;

/** SQLite ignores this: its leases last until they are released, or their process ends. */
const LEASE_MS = 10_000;

/** In the data folder: the `MapRecord` of the map that was served last. */
const MAP_RECORD = "dev-map.json";

interface MapRecord {
  /** Fingerprints of the map's files, and of what they were read as. */
  files: string;
  read: string;
  objects: number;
}

/** A version of the game, and where it came from. */
interface Version {
  options: WorldOptions;
  mapFiles: string[];
  configFile: string | undefined;
}

/** The save of a new world, which is to replace the saved world of that name. */
interface Renewal {
  name: string;
  json: string;
}

const fingerprint = (value: unknown): string =>
  createHash("sha256").update(JSON.stringify(value)).digest("hex");

/** Tries one version of the game on the saved worlds. */
export class SavedWorlds {
  readonly #options: WorldOptions;
  readonly #configFile: string | undefined;
  readonly #recordFile: string;
  readonly #store: Store;
  readonly #map: MapRecord;

  constructor({ options, mapFiles, configFile }: Version, store: Store, dataDir: string) {
    this.#options = options;
    this.#configFile = configFile;
    this.#recordFile = join(dataDir, MAP_RECORD);
    this.#store = store;
    const { map, seed } = options;
    const builtIn = typeof map === "string" ? [map, seed] : undefined;
    this.#map = {
      files: fingerprint(builtIn ?? mapFiles.map((file) => readFileSync(file, "latin1"))),
      read: fingerprint(builtIn ?? map),
      objects: typeof map === "object" ? map.objects.length : 0,
    };
  }

  /** Throws if a new world, or a saved one that would be kept, fails under this version. Changes no world. */
  async check(fresh: boolean): Promise<void> {
    const world = trialWorld(this.#options);
    world.command({ type: "join", key: "guest:trial", name: "trial" });
    tryOut(world);
    if (!fresh && !this.#mapChanged()) await this.#trySaves();
  }

  /**
   * Call it with no server running. Makes a new world for each saved one if the map has changed, and otherwise tries
   * the last saves. Changes no world.
   */
  async plan(fresh: boolean): Promise<Renewal[]> {
    const renewals: Renewal[] = [];
    if (fresh || this.#mapChanged()) {
      for (const { name } of await this.#store.worlds())
        renewals.push({ name, json: await this.#create(name) });
    } else await this.#trySaves();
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
      if (renewals.length === 0 && !this.#lastMap() && (await this.#store.worlds()).length > 0)
        notes.push(
          "The saved worlds are kept, though their map is not known. If it has changed, use --fresh",
        );
      // Appending nothing shows that the record can be written, before any world is replaced.
      appendFileSync(this.#recordFile, "");
      for (const { lease, json } of held) notes.push(await this.#replace(lease, json));
      writeFileSync(this.#recordFile, JSON.stringify(this.#map));
      return url;
    } finally {
      await Promise.allSettled(held.map(({ lease }) => lease.release()));
    }
  }

  #lastMap(): MapRecord | undefined {
    try {
      return JSON.parse(readFileSync(this.#recordFile, "utf8"));
    } catch {
      return undefined;
    }
  }

  /**
   * A map has changed if both its files and the parsed result differ. A plugin alone can alter the parsed result, which
   * counts only if it adds objects that were left out before.
   */
  #mapChanged(): boolean {
    const [last, now] = [this.#lastMap(), this.#map];
    return !!last && last.read !== now.read && (last.files !== now.files || last.objects < now.objects);
  }

  async #trySaves(): Promise<void> {
    const recent = (await this.#store.worlds())
      .sort((a, b) => b.savedAt - a.savedAt)
      .slice(0, MAX_TRIED_WORLDS);
    for (const { name } of recent) {
      const json = await newestSave(this.#store, name);
      try {
        if (json === undefined) continue;
        const world = finish(loading(json, readRules({ ...this.#options, name })));
        refresh(world);
        tryOut(world);
      } catch (cause) {
        throw new Error(`${reasonOf(cause)} (in the world ${name}; keelson dev --fresh starts anew)`, {
          cause,
        });
      }
    }
  }

  async #create(name: string): Promise<string> {
    // Clients that come back still hold the old world's entities, so the new one must not use their ids.
    const { nextId = 1 }: { nextId?: number } = JSON.parse((await newestSave(this.#store, name)) ?? "{}");
    const world = finish(
      creating({ ...this.#options, name, seed: this.#options.seed ?? randomInt(2 ** 32) }, nextId),
    );
    return world.save();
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
