import { toLocal } from "./frames.ts";
import { crossesCircle, distance, distanceToSegment, type Point, type Pose } from "./geometry.ts";
import type { Circle } from "./walker.ts";

/** A body on the move may graze an obstacle, as a straight step round a curve must: this share of their radii counts. */
const GRAZE = 0.97;

/** A body that an obstacle has held rests exactly against it. */
const SNUG_U = 1e-6;

/** Whether a body fits at a point, which is in the obstacles' frame. */
export const isClear = (obstacles: readonly Circle[], point: Point, radius: number): boolean =>
  obstacles.every((obstacle) => distance(obstacle, point) >= obstacle.radius + radius - SNUG_U);

/** Whether a step takes a body into an obstacle that it was clear of. */
export function stepsInto(obstacle: Circle, from: Point, to: Point, radius: number): boolean {
  const limit = (obstacle.radius + radius) * GRAZE;
  return distanceToSegment(obstacle, from, to) < limit && distance(obstacle, from) >= limit;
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
  obstacles: readonly Circle[],
  stretch: Stretch,
  before?: Pose,
  after?: Pose,
): boolean {
  if (obstacles.length === 0) return false;
  const from = toLocal(before, stretch.from);
  const to = toLocal(after, stretch.to);
  return obstacles.some(
    (obstacle) =>
      distance(obstacle, from) >= obstacle.radius &&
      crossesCircle(from, to, obstacle, (obstacle.radius + stretch.radius) * GRAZE - obstacle.radius),
  );
}
