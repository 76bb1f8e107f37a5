import type { World } from "../kernel/world.ts";
import { archipelago } from "./archipelago.ts";
import type { MapObject, WorldMap } from "./map.ts";
import { openSea } from "./open-sea.ts";

const MAPS = { archipelago, "open-sea": openSea };

export type MapName = keyof typeof MAPS;

export const isMapName = (name: string): name is MapName => Object.hasOwn(MAPS, name);

/** The map `archipelago` or `open-sea` for a seed, for a game that adds to one. Throws for any other name. */
export function builtInMap(name: string, seed: number): WorldMap {
  if (!isMapName(name))
    throw new Error(`There is no map "${name}"; the built-in ones are ${Object.keys(MAPS).join(" and ")}`);
  return MAPS[name](seed);
}

/** The objects of a built-in map that a world's mechanics can make. Without the harbour, a berth becomes what it supplies. */
export function objectsFor(world: World, { objects }: WorldMap): MapObject[] {
  return objects.flatMap((object) => {
    const { supplies = object.prefab, ...properties } = object.properties ?? {};
    const choices = [object, { ...object, prefab: String(supplies), properties }];
    // A game may have a prefab of its own under one of these names, which the map does not mean.
    const prefab = world.registry.prefabs.get(String(supplies));
    if (prefab && !world.registry.isBuiltIn(prefab)) return [];
    return choices.find((each) => !world.whyNotSpawn(each.prefab, each.properties)) ?? [];
  });
}
