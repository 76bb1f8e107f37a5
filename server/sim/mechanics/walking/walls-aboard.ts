import type { Entity, World } from "../../kernel/index.ts";
import { isWall } from "../platforms/index.ts";

/** The walls that ride a deck. Without any, someone who walks on a boat is spared a search of the decks around it. */
const walls = new WeakMap<World, Set<Entity>>();

/** Call when an obstacle's shape or frame may have changed, or when an entity has become one or ceased to be. */
export function trackWall(entity: Entity): void {
  const { world } = entity;
  if (entity.platform && isWall(entity))
    walls.set(world, (walls.get(world) ?? new Set<Entity>()).add(entity));
  else walls.get(world)?.delete(entity);
}

export const hasWallsAboard = (world: World): boolean => !!walls.get(world)?.size;
