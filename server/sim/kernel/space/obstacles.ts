import { convertPoint, toLocal, WORLD } from "../../../../shared/frames.ts";
import { distance, type Point, pointAlong } from "../../../../shared/geometry.ts";
import { type Body, bodyInWorld, gapTo } from "../../../../shared/shape/body.ts";
import { type Barrier, outsideOf, SNUG_U, sweep } from "../../../../shared/shape/sweep.ts";
import type { Entity } from "../entities/entity.ts";
import { entitiesAlong } from "./raycast.ts";

/** A round obstacle up to this radius is a post. One that stands alone blocks neither `canReach` nor `canPass`. */
export const POST_RADIUS_U = 0.25;

/** An arm fits through a gap of this width. */
const ARM_U = 0.25;

/** The share of the way at which a line last enters a wall, if it ends in that wall, as it does at something that lies there. */
function lastEntry(wall: Body, from: Point, to: Point): number[] {
  if (!wall.geometry || gapTo(wall, to) > SNUG_U) return [];
  // A line that ends on the outline may stop short of it by a rounding error, or only touch a corner.
  const stretch = 1 + SNUG_U / distance(from, to);
  const entries = wall.geometry.crossings(toLocal(wall, from), toLocal(wall, pointAlong(from, to, stretch)));
  return [Math.min(1, (entries.at(-1)?.share ?? 1) * stretch)];
}

/**
 * Whether something `width` wide can get from a character to a world point. It can go round or over a post, `host`, or
 * a round obstacle that contains either end, so those only narrow the gaps beside them.
 */
function isOpen(character: Entity, to: Point, width: number, host?: Entity): boolean {
  const from = character.position;
  const barriers: Barrier[] = [];
  for (const obstacle of entitiesAlong(character.world, from, to, width, (each) => each.hasTag("solid"))) {
    const body = bodyInWorld(obstacle);
    if (body.geometry) {
      if (obstacle !== host) barriers.push(outsideOf(body, width / 2));
      continue;
    }
    const toEnd = Math.min(distance(body, from), distance(body, to));
    const isPassable = obstacle === host || body.radius <= POST_RADIUS_U || toEnd < body.radius - SNUG_U;
    const core = isPassable ? 0 : body.radius - 2 * SNUG_U;
    if (toEnd > SNUG_U) barriers.push(outsideOf({ ...body, radius: core }, body.radius - core + width / 2));
  }
  // The line is swept in legs, which skip the places where it enters a wall that it ends in.
  const skip = SNUG_U / distance(from, to);
  const entries = barriers.flatMap(({ body }) => lastEntry(body, from, to)).sort((a, b) => a - b);
  const starts = [0, ...entries.map((share) => share + skip)];
  return starts.every((start, leg) => {
    const end = (entries[leg] ?? 1 + skip) - skip;
    return !(start < end && sweep(barriers, pointAlong(from, to, start), pointAlong(from, to, end)));
  });
}

/** Whether no obstacle keeps a character's hand from a world point. */
export const canReach = (character: Entity, point: Point): boolean => isOpen(character, point, ARM_U);

/** Whether no obstacle keeps a character's body from a point in the frame of `deck`. It may climb over `host`, to take a place there. */
export const canPass = (character: Entity, deck: Entity | undefined, point: Point, host?: Entity): boolean =>
  isOpen(character, convertPoint(point, deck, WORLD), 2 * character.radius, host);
