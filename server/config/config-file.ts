import { dirname, resolve } from "node:path";
import { z } from "zod";
import type { Plugin, TuningOverrides } from "../sim/index.ts";
import { tuningSchemaWith } from "../sim/simulation.ts";
import { BUILT_IN_MAPS, configSchema } from "./config-schema.ts";
import { parseJson } from "./json.ts";
import { loadPlugin } from "./plugins.ts";
import { within } from "./problems.ts";
import { readTextFile } from "./text.ts";
import { validate } from "./validate.ts";

const MAX_CONFIG_BYTES = 1024 * 1024;

const untuned = configSchema.extend({ tuning: z.unknown().optional() });

interface Config {
  tuning: TuningOverrides;
  plugins: Plugin[];
  without?: string[];
  /** The name of a built-in map, or an absolute path. */
  map?: string;
  /** An absolute path. */
  pageDir?: string;
  seed?: number;
}

/** Reads a config file and imports its plugins. All but the tuning, which plugins extend, is validated before their code runs. */
export async function loadConfig(path: string): Promise<Config> {
  const text = readTextFile(path, MAX_CONFIG_BYTES);
  const json = within(path, () => parseJson(text));
  const { map, pageDir, seed, without, plugins = [] } = within(path, () => validate(untuned, json));
  // The parsed tuning has every default filled in; callers want only what the file says.
  const { tuning = {} } = json as Partial<Config>;

  const config: Config = { tuning, plugins: [] };
  if (seed !== undefined) config.seed = seed;
  if (pageDir !== undefined) config.pageDir = resolve(dirname(path), pageDir.replaceAll("\\", "/"));
  if (without !== undefined) config.without = without;
  if (map !== undefined) {
    config.map = BUILT_IN_MAPS.includes(map) ? map : resolve(dirname(path), map.replaceAll("\\", "/"));
  }
  for (const entry of plugins) {
    config.plugins.push(await loadPlugin(typeof entry === "string" ? { module: entry } : entry, path));
  }
  within(path, () => validate(tuningSchemaWith(config.plugins), tuning, ["tuning"]));
  return config;
}
