import { createHash } from "node:crypto";
import { z } from "zod";
import type { TuningOverrides } from "../../shared/tuning.ts";
import { InputError, quote } from "../config/problems.ts";
import { DEFAULT_SETTINGS } from "../config/settings.ts";
import { validate } from "../config/validate.ts";
import { isMapName, type MapName } from "../sim/maps/built-in.ts";
import type { MapMaker, WorldMap } from "../sim/maps/map.ts";
import { type Rules, tuningSchemaWith, type WorldOptions } from "../sim/simulation.ts";
import { catalogueOf } from "../tiled/catalogue.ts";
import { loadTiledMap } from "../tiled/load.ts";
import { matches } from "./patterns.ts";
import { readWorldTypes, withinType, worldTypeKeys } from "./type-schema.ts";

/** What the worlds of one type have of their own. All worlds run the same plugins. */
export interface WorldTypeOptions {
  /**
   * The map of new worlds: `archipelago`, `open-sea`, the path of a Tiled map, or the map that `loadMap` returns. A path
   * is relative to the working folder, or in a config file to that file. The default is the top-level map.
   */
  map?: MapName | (string & {}) | WorldMap | MapMaker;
  /**
   * The seed of every new world of this type. Without it, each world gets a seed of its own. That seed is random, unless
   * there is a top-level seed: then it follows from that seed and the world's name.
   */
  seed?: number;
  /** The numbers that differ from the top-level tuning. */
  tuning?: TuningOverrides;
  /** The most players in one world of this type. The default is the top-level `maxPlayers`. */
  maxPlayers?: number;
  /**
   * Whether a client or a transfer may give the pattern in place of a name, so that the server picks the world. The
   * pattern must have exactly one `*`. The default is false.
   */
  quickMatch?: boolean;
}

/** @internal The settings of one world: those of its type, laid over the top-level ones. */
export interface WorldType {
  /** Undefined for the top-level settings, which a world has if no pattern matches its name. */
  pattern: string | undefined;
  map: MapName | WorldMap | MapMaker;
  /** Undefined if a new world is to get a random one. */
  seed: number | undefined;
  tuning: TuningOverrides;
  maxPlayers: number;
  quickMatch: boolean;
}

/** @internal The top-level settings, and the types. */
export interface WorldTypesOptions extends Omit<WorldOptions, "name"> {
  worldTypes?: Readonly<Record<string, WorldTypeOptions>> | undefined;
  maxPlayers?: number | undefined;
}

const typeInCode = z.strictObject({
  map: z
    .custom<string | WorldMap | MapMaker>(
      (map) =>
        typeof map === "string"
          ? map !== ""
          : typeof map === "function" || !!(map as Partial<WorldMap> | null)?.terrain,
      "must be archipelago, open-sea, the path of a Tiled map, or the map that loadMap returns",
    )
    .optional(),
  tuning: z.custom<TuningOverrides>().optional(),
  ...worldTypeKeys,
});

/** @internal Gives each world its settings, by its name. */
export class WorldTypes {
  /** Each type in the order of matching, and then the top-level settings. A `seed` here is only one that was given. */
  readonly all: readonly WorldType[];
  readonly topLevel: WorldType;
  /** The oddities of the maps that were read from files, and the types that no world can have. */
  readonly warnings: string[] = [];
  readonly #rules: Rules;

  /**
   * For a bad type, throws an error that names it and the cause. `readMap` is called once for each map that is given as
   * a path, in place of the usual reader.
   */
  constructor(options: WorldTypesOptions, readMap?: (path: string) => MapName | WorldMap) {
    const { plugins, without, seed, map = "archipelago", tuning = {} } = options;
    const maxPlayers = options.maxPlayers ?? DEFAULT_SETTINGS.maxPlayers;
    this.#rules = { plugins, without };
    this.topLevel = { pattern: undefined, map, seed, tuning, maxPlayers, quickMatch: false };
    const read = new Map<string, MapName | WorldMap>();
    const mapFrom = (given: string | WorldMap | MapMaker): WorldType["map"] => {
      if (typeof given !== "string" || isMapName(given)) return given;
      const map = read.get(given) ?? readMap?.(given) ?? this.#readMap(given);
      read.set(given, map);
      return map;
    };
    const types = readWorldTypes(options.worldTypes, typeInCode).map(([pattern, type]) =>
      withinType(pattern, (): WorldType => {
        if (type.tuning !== undefined) validate(tuningSchemaWith(plugins ?? []), type.tuning, ["tuning"]);
        return {
          pattern,
          map: mapFrom(type.map ?? map),
          seed: type.seed,
          tuning: overlay(tuning, type.tuning),
          maxPlayers: type.maxPlayers ?? maxPlayers,
          quickMatch: type.quickMatch ?? false,
        };
      }),
    );
    this.all = [...types, this.topLevel];
    for (const { pattern = "" } of types) {
      const first = this.of(pattern).pattern ?? pattern;
      if (first !== pattern)
        this.warnings.push(
          `No world can have the type ${quote(pattern)}, since ${quote(first)} comes before it and matches all its names`,
        );
    }
  }

  /** The settings of the world with this name. For a wildcard, those of the first type that matches all its names. */
  of(name: string): WorldType {
    const type = this.all.find(({ pattern }) => pattern !== undefined && matches(pattern, name));
    if (!type) return this.topLevel;
    const { seed } = this.topLevel;
    return type.seed === undefined && seed !== undefined ? { ...type, seed: seedFrom(seed, name) } : type;
  }

  /** What makes or loads the world with this name. */
  optionsFor(name: string): WorldOptions {
    return { ...this.optionsOf(this.of(name)), name };
  }

  /** What makes or loads a world of a type. */
  optionsOf({ map, seed, tuning }: WorldType): WorldOptions {
    return { ...this.#rules, map, seed, tuning };
  }

  #readMap(path: string): WorldMap {
    const { map, warnings } = loadTiledMap(path, catalogueOf(this.#rules));
    this.warnings.push(...warnings.map((warning) => `${path}: ${warning}`));
    return map;
  }
}

/** @internal Runs `work` on a trial world of a type, and names the type in any error. */
export function blamingType<Result>({ pattern }: WorldType, work: () => Result): Result {
  if (pattern === undefined) return work();
  return withinType(pattern, () => {
    try {
      return work();
    } catch (cause) {
      throw new InputError(cause instanceof Error ? cause.message : String(cause), { cause });
    }
  });
}

/** A value of `over` takes the place of the same value of `base`, and the rest of its group stays. */
function overlay(base: TuningOverrides, over: TuningOverrides = {}): TuningOverrides {
  const merged: Record<string, object | undefined> = { ...base };
  for (const [group, values = {}] of Object.entries<object | undefined>(over)) {
    const given = Object.entries(values).filter(([, value]) => value !== undefined);
    merged[group] = { ...merged[group], ...Object.fromEntries(given) };
  }
  return merged;
}

const seedFrom = (seed: number, name: string): number =>
  createHash("sha256").update(`${seed} ${name}`).digest().readUInt32BE();
