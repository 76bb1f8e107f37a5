import { reframe, toLocal, toWorld } from "./frames.ts";
import {
  crossesCircle,
  distance,
  distanceToSegment,
  length,
  MAX_PLATFORM_RADIUS_U,
  type Point,
  type Pose,
} from "./geometry.ts";
import { type Body, besideEdge, bodyAt, entryOf, gapTo, isNear } from "./shape/body.ts";
import type { Deck, Surroundings } from "./walker.ts";

/** A body on the move may graze an obstacle, as a straight step round a curve must: this share of their radii counts. */
export const GRAZE = 0.97;

/** A body that an obstacle has held rests exactly against it. */
const SNUG_U = 1e-6;

/**
 * At least the obstacles within `reach` of a point, all in the frame of `deck`. The walls of other frames count,
 * such as one that overhangs its deck's rim. Nothing on the ground can overlap a boat afloat, so that is left out.
 */
export function obstaclesFor<D extends Deck>(
  around: Surroundings<D>,
  deck: D | undefined,
  point: Point,
  reach: number,
): readonly Body[] {
  let found = around.obstaclesNear(deck, point, reach);
  const isAfloat = deck && around.isBoat(deck) && !around.terrain.isLand(deck);
  if (isAfloat && !around.mayBeOverhung(deck, length(point.x, point.z) + reach)) return found;
  const here = toWorld(deck, point);
  const decks = around.decksAround(here, reach + MAX_PLATFORM_RADIUS_U);
  for (const frame of isAfloat ? decks : [undefined, ...decks]) {
    if (frame === deck) continue;
    const there = toLocal(frame, here);
    for (const obstacle of around.obstaclesNear(frame, there, reach)) {
      if (!obstacle.geometry || !isNear(obstacle, there, reach)) continue;
      const pose = reframe(obstacle, frame, deck);
      found = [...found, bodyAt(obstacle, pose, pose.rotation)];
    }
  }
  return found;
}

/** Whether a body fits at a point, which is in the obstacles' frame. */
export const isClear = (obstacles: readonly Body[], point: Point, radius: number): boolean =>
  obstacles.every((obstacle) => !isNear(obstacle, point, radius - SNUG_U));

/** A point pushed clear of each obstacle in turn. It is the very point that was given if it needs no change. */
export function outside(obstacles: readonly Body[], from: Point, radius: number): Point {
  let point = from;
  for (const obstacle of obstacles)
    if (isNear(obstacle, point, radius)) point = besideEdge(obstacle, point, radius);
  return point;
}

/** Whether a step takes a body into an obstacle that it was clear of, or through a wall. */
export function stepsInto(obstacle: Body, from: Point, to: Point, radius: number): boolean {
  if (!obstacle.geometry) {
    const limit = (obstacle.radius + radius) * GRAZE;
    return distanceToSegment(obstacle, from, to) < limit && distance(obstacle, from) >= limit;
  }
  const stride = distance(from, to);
  const limit = radius * GRAZE - SNUG_U;
  if (!isNear(obstacle, to, Math.max(limit, stride))) return false;
  if (isNear(obstacle, to, limit) && !isNear(obstacle, from, limit)) return true;
  return entryOf(obstacle, from, to) !== undefined;
}

/** A stretch of flight, in the world. */
export interface Stretch {
  from: Point;
  to: Point;
  radius: number;
}

/**
 * Whether a body flies into any of the obstacles of a frame that moves from the pose `before` to `after` meanwhile.
 * One that holds its centre does not count, so that a bather can hop out of a pool.
 */
export function fliesInto(
  obstacles: readonly Body[],
  stretch: Stretch,
  before?: Pose,
  after?: Pose,
): boolean {
  if (obstacles.length === 0) return false;
  const from = toLocal(before, stretch.from);
  const to = toLocal(after, stretch.to);
  return obstacles.some((obstacle) => {
    const { geometry, radius } = obstacle;
    if (!geometry)
      return (
        distance(obstacle, from) >= radius &&
        crossesCircle(from, to, obstacle, (radius + stretch.radius) * GRAZE - radius)
      );
    if (distanceToSegment(obstacle, from, to) > radius + stretch.radius) return false;
    if (entryOf(obstacle, from, to) !== undefined) return true;
    const limit = Math.min(stretch.radius * GRAZE, gapTo(obstacle, from)) - SNUG_U;
    return geometry.gapAlong(toLocal(obstacle, from), toLocal(obstacle, to)) < limit;
  });
}
