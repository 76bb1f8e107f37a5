import type { Entity } from "../entities/entity.ts";
import { World } from "../world.ts";

/** Builds an entity of a prefab in a scratch world, which is the only way to learn what the prefab makes. */
export function trial(like: World, prefab: string, properties?: Record<string, unknown>): Entity {
  const { name, registry, tuning, terrain } = like;
  const world = new World({ name, registry, tuning, terrain, spawnPoints: [], seed: 0 });
  return world.spawn(prefab, { ...terrain.data.origin, properties });
}
