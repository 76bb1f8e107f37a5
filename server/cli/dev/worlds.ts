import { createHash, randomInt } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { trialWorld } from "../../mount.ts";
import { creating, loadWorld, type Simulation, type WorldOptions } from "../../sim/simulation.ts";
import { finish } from "../../sim/slices.ts";
import { hasCode, reasonOf } from "../../store/errors.ts";
import type { Store } from "../../store/index.ts";
import { importSave } from "../../store/supersede.ts";

/** A version is tried on this many worlds, those saved last, so that old ones do not slow a reload. */
const MAX_TRIED_WORLDS = 10;

/** In the data folder: the fingerprints of the map that was served last. */
const MAP_RECORD = "dev-map.txt";

const fingerprint = (value: unknown): string =>
  createHash("sha256").update(JSON.stringify(value)).digest("hex");

/** The saved worlds, as one version of the game meets them. */
export class SavedWorlds {
  readonly #options: WorldOptions;
  readonly #dataDir: string;
  readonly #store: Store;
  readonly #fingerprints: string[];

  constructor(options: WorldOptions, mapFiles: string[], store: Store, dataDir: string) {
    this.#options = options;
    this.#dataDir = dataDir;
    this.#store = store;
    const { map, seed } = options;
    const builtIn = typeof map === "string" ? [map, seed] : undefined;
    this.#fingerprints = [
      builtIn ?? mapFiles.map((file) => readFileSync(file, "latin1")),
      builtIn ?? map,
    ].map(fingerprint);
  }

  /** Throws if a new world, or a saved one that would be kept, fails under this version. Changes no world. */
  async check(fresh: boolean): Promise<void> {
    const world = trialWorld(this.#options);
    world.command({ type: "join", key: "guest:trial", name: "trial" });
    tryOut(world);
    if (!fresh && !this.#mapChanged()) await this.#trySaves();
  }

  /** With no server running: tries the last saves, or makes every world afresh if the map has changed. Says what it did. */
  async adopt(fresh: boolean): Promise<string[]> {
    const notes: string[] = [];
    if (fresh || this.#mapChanged()) {
      for (const { name } of await this.#store.worlds()) notes.push(await this.#renew(name));
    } else await this.#trySaves();
    mkdirSync(this.#dataDir, { recursive: true });
    writeFileSync(join(this.#dataDir, MAP_RECORD), this.#fingerprints.join("\n"));
    return notes;
  }

  /** Both must differ: a file can be saved to the same effect, and a plugin can change what the same file is read as. */
  #mapChanged(): boolean {
    const record = join(this.#dataDir, MAP_RECORD);
    if (!existsSync(record)) return false;
    const last = readFileSync(record, "utf8");
    return this.#fingerprints.every((each) => !last.includes(each));
  }

  async #trySaves(): Promise<void> {
    const recent = (await this.#store.worlds())
      .sort((a, b) => b.savedAt - a.savedAt)
      .slice(0, MAX_TRIED_WORLDS);
    for (const { name } of recent) {
      const json = await newestSave(this.#store, name);
      try {
        if (json !== undefined) tryOut(loadWorld(json, { ...this.#options, name }));
      } catch (cause) {
        throw new Error(`${reasonOf(cause)} (in the world ${name}; keelson dev --fresh starts anew)`, {
          cause,
        });
      }
    }
  }

  async #renew(name: string): Promise<string> {
    // Clients that come back still hold the old world's entities, so the new one must not use their ids.
    const { nextId = 1 }: { nextId?: number } = JSON.parse((await newestSave(this.#store, name)) ?? "{}");
    const world = finish(
      creating({ ...this.#options, name, seed: this.#options.seed ?? randomInt(2 ** 32) }, nextId),
    );
    const { superseded } = await importSave(this.#store, name, world.save(), () => undefined);
    return `The world ${name} starts afresh. The old one is kept: keelson saves rollback ${name} ${superseded}`;
  }
}

function tryOut(world: Simulation): void {
  world.step();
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
