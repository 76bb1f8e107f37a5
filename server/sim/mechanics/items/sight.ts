import { distance, type Entity } from "../../kernel/index.ts";

/**
 * Says whether any part of an entity is within `player.sightRadius` of a player. Litter and the harbour's spare stock
 * are spared while they are in sight.
 */
export function isInSight(entity: Entity): boolean {
  const { world, position } = entity;
  const reach = world.tuning.player.sightRadius + entity.radius;
  const sees = (other: Entity): boolean =>
    other.hasTag("player") && distance(other.position, position) <= reach;
  return world.space.roots(position, reach).some((root) => sees(root) || root.riders.some(sees));
}
