import { type Component, defineComponent, type Entity, type Point, pointArgs } from "../../kernel/index.ts";

// An obstacle that rides nothing is fixed where it stands, and a deck that comes under it leaves it there. It boards a
// deck only by being put on one: spawned, teleported, moved or dropped there.

/**
 * Where an obstacle was last found to ride nothing. It tells one that has been moved from one that has only turned or
 * grown. It is awake from when the obstacle is put there until the next membership phase.
 */
export const Fixed: Component<Point> = defineComponent({
  name: "keelson:platforms.fixed",
  data: pointArgs,
  tick: { membership: (entity) => entity.sleep(Fixed) },
});

export function isFixed(entity: Entity): boolean {
  const spot = entity.find(Fixed);
  return spot !== undefined && spot.x === entity.x && spot.z === entity.z && entity.hasTag("solid");
}

/** Fixes an entity where it stands, if it is an obstacle that rides nothing. */
export function fixIfObstacle(entity: Entity): void {
  if (entity.platform || !entity.hasTag("solid") || isFixed(entity)) return;
  entity.add(Fixed, { x: entity.x, z: entity.z });
}
