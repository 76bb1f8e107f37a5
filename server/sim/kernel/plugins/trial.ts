import type { Entity } from "../entities/entity.ts";
import { World } from "../world.ts";

/** What a prefab is can only be learnt by building one, which is done in a world apart. */
export function trial(like: World, prefab: string, properties?: Record<string, unknown>): Entity {
  const { name, registry, tuning, terrain } = like;
  const world = new World({ name, registry, tuning, terrain, spawnPoints: [], seed: 0 });
  return world.spawn(prefab, { ...terrain.data.origin, properties });
}
