import {
  distance,
  distanceToSegment,
  MAX_PLATFORM_RADIUS_U,
  type Point,
  pointAlong,
} from "../../../../shared/geometry.ts";
import { isPoint } from "../../../../shared/limits.ts";
import { bodyInWorld, gapTo } from "../../../../shared/shape/body.ts";
import { outsideOf, SEAM_U, sweep } from "../../../../shared/shape/sweep.ts";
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
  const middle = pointAlong(from, to, 0.5);
  const reach = distance(from, to) / 2 + margin;
  const { platforms, solids, others } = world.space;
  // A rider may overhang its deck by its whole radius.
  const decks = platforms.around(middle, reach + MAX_PLATFORM_RADIUS_U);
  const found = decks.flatMap((deck) => [deck, ...deck.riders]);
  for (const index of [solids, others]) index.search(middle, reach, found);
  return found
    .sort(byId)
    .filter((each) => wanted(each) && distanceToSegment(each.position, from, to) <= each.radius + margin);
}

/** Describes what `raycast` has hit. */
export interface RayHit {
  /** The entity that was hit. */
  entity: Entity;
  /** The world point at which the ray meets that entity's outline. */
  point: Point;
  /** How far that point is from the start of the ray, in u. */
  distance: number;
}

/**
 * Finds the first entity on the line between two world points, or returns undefined if there is none.
 *
 * The ray hits anything that has a size, on any deck: a wall, a hull, a fitting, an item or a character, seated or not.
 * It ignores the shore, and entities for which `filter` returns false. It passes out of whatever it starts in, such as
 * the shooter and the deck underfoot. Throws for a bad point.
 */
export function raycast(
  world: World,
  from: Point,
  to: Point,
  filter: (entity: Entity) => boolean = () => true,
): RayHit | undefined {
  if (!isPoint(from) || !isPoint(to))
    throw new Error(`Cannot cast a ray from (${from.x}, ${from.z}) to (${to.x}, ${to.z})`);
  const entities = entitiesAlong(world, from, to, SEAM_U, ({ radius }) => radius > 0).filter(
    // A ray that leaves a deck across a hole in it comes back over the same deck, which is no hit.
    (each) => !(each.hasTag("walkableplatform") && gapTo(bodyInWorld(each), from) <= 0) && filter(each),
  );
  const barriers = entities.map((each) => outsideOf(bodyInWorld(each)));
  const hit = sweep(barriers, from, to);
  if (!hit) return undefined;
  const point = pointAlong(from, to, hit.share);
  const entity = entities[barriers.indexOf(hit.barrier)] as Entity;
  return { entity, point, distance: distance(from, point) };
}
