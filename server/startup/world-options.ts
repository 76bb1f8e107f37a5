import { type Config, loadConfig } from "../config/config-file.ts";
import { loadServerModule, type ServerModule } from "../config/server-module.ts";
import { isMapName, type MapName } from "../sim/maps/built-in.ts";
import type { WorldMap } from "../sim/maps/map.ts";
import type { Rules, WorldOptions } from "../sim/simulation.ts";
import { catalogueOf } from "../tiled/catalogue.ts";
import { loadTiledMap } from "../tiled/load.ts";
import { WorldTypes } from "../worlds/types.ts";

/** @internal */
export { catalogueOf };

/**
 * Reads a map that the Tiled editor saved, as XML or JSON. Give it the plugins whose prefabs the map uses.
 *
 * @returns The map, for the option `map`, and a line for each oddity that does not stop it from being played.
 * @throws With one line, "path: cause", if a file cannot be read, is not a valid map, or is beyond a limit.
 */
export function loadMap(path: string, rules: Rules = {}): { map: WorldMap; warnings: string[] } {
  const { map, warnings } = loadTiledMap(path, catalogueOf(rules));
  return { map, warnings };
}

/** @internal What a config file says, if there is one. Its maps are still names or paths. */
export async function readConfig(file: string | undefined): Promise<Partial<Config>> {
  return file === undefined ? {} : loadConfig(file);
}

/** @internal The same, with the exports of its `server` module. Only a server runs that code, which may need its secrets. */
export async function readServerConfig(
  file: string | undefined,
): Promise<Partial<Omit<Config, "server">> & ServerModule> {
  const { server, ...config } = await readConfig(file);
  return file === undefined || server === undefined
    ? config
    : { ...config, ...(await loadServerModule(server, file)) };
}

/** @internal The rules by which a server would load a world's save. A save holds its own terrain, so no map is read. */
export function rulesOfWorld(config: Partial<Config>, name: string): WorldOptions {
  return new WorldTypes({ ...config, map: undefined }, () => "open-sea").optionsFor(name);
}

/** @internal */
export function resolveMap(name: string, rules: Rules): { map: MapName | WorldMap; warnings: string[] } {
  return isMapName(name) ? { map: name, warnings: [] } : loadMap(name, rules);
}

/** @internal The world types of a config file, with all their maps read. */
export function worldTypesOf(config: Partial<Config>): WorldTypes {
  const { plugins, without, seed, tuning, worldTypes } = config;
  const map = config.map === undefined ? undefined : resolveMap(config.map, config).map;
  return new WorldTypes({ plugins, without, seed, tuning, worldTypes, map });
}
