import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import type { Config } from "../../config/config-file.ts";
import { resolveMap } from "../../startup/world-options.ts";
import { matches } from "../../worlds/patterns.ts";
import { type WorldType, WorldTypes, type WorldTypesOptions } from "../../worlds/types.ts";
import { describeWarning } from "./mistake.ts";
import type { Sources } from "./sources.ts";

interface MapRecord {
  /** Fingerprints of the map's files, and of what they were read as. */
  files: string;
  read: string;
  objects: number;
}

/** The record of the top-level map, with that of each world type in the order of matching. */
export interface MapRecords extends MapRecord {
  types?: (MapRecord & { pattern: string })[];
}

/** The maps of one version of a game. */
export interface Maps {
  worldTypes: WorldTypes;
  records: MapRecords;
  /** For `serve`, so that it reads no map again. */
  options: Required<Pick<WorldTypesOptions, "map" | "worldTypes">>;
  warnings: string[];
}

const fingerprint = (value: unknown): string =>
  createHash("sha256").update(JSON.stringify(value)).digest("hex");

/** Reads the top-level map and each type's, and notes which files each one came from. */
export function readMaps(config: Partial<Config>, sources: Sources): Maps {
  const warnings: string[] = [];
  const filesOf = new Map<WorldType["map"], string[]>();
  function read(name: string): ReturnType<typeof resolveMap>["map"] {
    const readBefore = sources.data.length;
    const { map, warnings: found } = resolveMap(name, config);
    const files = sources.data.slice(readBefore);
    filesOf.set(map, files);
    warnings.push(...found.map((warning) => describeWarning(warning, files)));
    return map;
  }
  function recordOf({ map, seed }: WorldType): MapRecord {
    if (typeof map !== "object")
      return { files: fingerprint([map, seed]), read: fingerprint([map, seed]), objects: 0 };
    const texts = filesOf.get(map)?.map((file) => readFileSync(file, "latin1"));
    return { files: fingerprint(texts), read: fingerprint(map), objects: map.objects.length };
  }

  const map = read(config.map ?? "archipelago");
  const worldTypes = new WorldTypes({ ...config, map }, read);
  const types = worldTypes.all.flatMap(({ pattern, ...type }) =>
    pattern === undefined ? [] : { ...type, pattern },
  );
  const given = types.map(({ pattern, map }) => [pattern, { ...config.worldTypes?.[pattern], map }]);
  return {
    worldTypes,
    records: {
      ...recordOf(worldTypes.topLevel),
      types: types.map((type) => ({ pattern: type.pattern, ...recordOf(type) })),
    },
    options: { map, worldTypes: Object.fromEntries(given) },
    warnings,
  };
}

/**
 * Whether a world's map has changed, which it may do by the world getting another type. A map has changed if both its
 * files and the parsed result differ. A plugin alone can alter the parsed result, which counts only if it adds objects
 * that were left out before.
 */
export function hasMapChanged(world: string, before: MapRecords, after: MapRecords): boolean {
  const recordIn = (records: MapRecords): MapRecord =>
    records.types?.find(({ pattern }) => matches(pattern, world)) ?? records;
  const [last, now] = [recordIn(before), recordIn(after)];
  return last.read !== now.read && (last.files !== now.files || last.objects < now.objects);
}
