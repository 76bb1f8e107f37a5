import {
  distance,
  distanceToSegment,
  MAX_PLATFORM_RADIUS_U,
  type Point,
} from "../../../../shared/geometry.ts";
import { bodyInWorld, entryOf, gapTo } from "../../../../shared/shape/body.ts";
import { isPoint } from "../changes/integrity.ts";
import type { Entity } from "../entities/entity.ts";
import { byId } from "../entities/entity-set.ts";
import type { World } from "../world.ts";

/** The entities, in any frame, whose enclosing circle comes within `margin` of a line in the world. By rising id. */
export function entitiesAlong(
  world: World,
  from: Point,
  to: Point,
  margin: number,
  wanted: (entity: Entity) => boolean,
): Entity[] {
  const middle = { x: (from.x + to.x) / 2, z: (from.z + to.z) / 2 };
  const reach = distance(from, to) / 2 + margin;
  const { platforms, solids, others } = world.space;
  // A rider may overhang its deck by its whole radius.
  const decks = platforms.collect(middle, reach + MAX_PLATFORM_RADIUS_U, []);
  const found = decks.flatMap((deck) => [deck, ...deck.riders]);
  return others
    .collect(middle, reach, solids.collect(middle, reach, found))
    .sort(byId)
    .filter((each) => wanted(each) && distanceToSegment(each.position, from, to) <= each.radius + margin);
}

/** What a ray has hit. */
export interface RayHit {
  /** The entity. */
  entity: Entity;
  /** The world point on its outline. */
  point: Point;
  /** How far that is from the start, in u. */
  distance: number;
}

/**
 * The first thing with a size on the line between two world points: a wall, a hull, a fitting, an item or a character,
 * seated or not, on any deck. It passes over the shore, over what `filter` says no to, and out of whatever it starts in,
 * such as the shooter and the deck underfoot. Throws for a bad point.
 */
export function raycast(
  world: World,
  from: Point,
  to: Point,
  filter: (entity: Entity) => boolean = () => true,
): RayHit | undefined {
  if (!isPoint(from) || !isPoint(to))
    throw new Error(`Cannot cast a ray from (${from.x}, ${from.z}) to (${to.x}, ${to.z})`);
  let first: { entity: Entity; share: number } | undefined;
  for (const entity of entitiesAlong(world, from, to, 0, ({ radius }) => radius > 0)) {
    const body = bodyInWorld(entity);
    // A ray that leaves a deck across a hole in it comes back over the same deck, which is no hit.
    const share =
      entity.hasTag("walkableplatform") && gapTo(body, from) <= 0 ? undefined : entryOf(body, from, to);
    if (share !== undefined && share < (first?.share ?? 2) && filter(entity)) first = { entity, share };
  }
  if (!first) return undefined;
  const { entity, share } = first;
  const point = { x: from.x + (to.x - from.x) * share, z: from.z + (to.z - from.z) * share };
  return { entity, point, distance: distance(from, point) };
}
