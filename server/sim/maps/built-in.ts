import { archipelago } from "./archipelago.ts";
import type { WorldMap } from "./map.ts";
import { openSea } from "./open-sea.ts";

const MAPS = { archipelago, "open-sea": openSea };

export type MapName = keyof typeof MAPS;

export const isMapName = (name: string): name is MapName => Object.hasOwn(MAPS, name);

export function builtInMap(name: string, seed: number): WorldMap {
  if (!isMapName(name))
    throw new Error(`There is no map "${name}"; the built-in ones are ${Object.keys(MAPS).join(" and ")}`);
  return MAPS[name](seed);
}
