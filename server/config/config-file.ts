import { dirname, resolve } from "node:path";
import { z } from "zod";
import type { Plugin, TuningOverrides } from "../sim/index.ts";
import { tuningSchemaWith } from "../sim/simulation.ts";
import { readWorldTypes, withinType } from "../worlds/type-schema.ts";
import { BUILT_IN_MAPS, configSchema, worldTypeSchema } from "./config-schema.ts";
import { parseJson } from "./json.ts";
import { loadPlugin } from "./plugins.ts";
import { within } from "./problems.ts";
import { readTextFile } from "./text.ts";
import { validate } from "./validate.ts";

const MAX_CONFIG_BYTES = 1024 * 1024;

const later = z.unknown().optional();
const untuned = configSchema.extend({ tuning: later, worldTypes: later });
const untunedType = worldTypeSchema.extend({ tuning: z.custom<TuningOverrides>().optional() });

export interface Config {
  tuning: TuningOverrides;
  plugins: Plugin[];
  without?: string[];
  /** The name of a built-in map, or an absolute path. */
  map?: string;
  /** An absolute path. */
  pageDir?: string;
  seed?: number;
  /** As it is written. `loadServerModule` finds it. */
  server?: string;
  /** The `map` of each is the name of a built-in map, or an absolute path. */
  worldTypes?: Record<string, z.output<typeof untunedType>>;
}

/** Reads a config file and imports its plugins. All but the tuning, which plugins extend, is validated before their code runs. */
export async function loadConfig(path: string): Promise<Config> {
  const text = readTextFile(path, MAX_CONFIG_BYTES);
  const json = within(path, () => parseJson(text));
  const {
    map,
    pageDir,
    seed,
    server,
    without,
    worldTypes,
    plugins = [],
  } = within(path, () => validate(untuned, json));
  const types = within(path, () => readWorldTypes(worldTypes, untunedType));
  // The parsed tuning has every default filled in; callers want only what the file says.
  const { tuning = {} } = json as Partial<Config>;

  const beside = (file: string): string => resolve(dirname(path), file.replaceAll("\\", "/"));
  const mapAt = (name: string): string => (BUILT_IN_MAPS.includes(name) ? name : beside(name));

  const config: Config = { tuning, plugins: [] };
  if (seed !== undefined) config.seed = seed;
  if (pageDir !== undefined) config.pageDir = beside(pageDir);
  if (server !== undefined) config.server = server;
  if (without !== undefined) config.without = without;
  if (map !== undefined) config.map = mapAt(map);
  for (const [, type] of types) if (type.map !== undefined) type.map = mapAt(type.map);
  if (worldTypes !== undefined) config.worldTypes = Object.fromEntries(types);
  for (const entry of plugins) {
    config.plugins.push(await loadPlugin(typeof entry === "string" ? { module: entry } : entry, path));
  }
  within(path, () => {
    const schema = tuningSchemaWith(config.plugins);
    validate(schema, tuning, ["tuning"]);
    for (const [pattern, { tuning = {} }] of types)
      withinType(pattern, () => validate(schema, tuning, ["tuning"]));
  });
  return config;
}
