// Where the rim of a deck is, whether it is round or has a shape. All points are in the world.
import type { Entity, Point, Pose } from "keelson/client";
import { bearing, between, clamp, distance, polar, TAU } from "./maths.ts";

const ORIGIN = { x: 0, z: 0 };

/** A point of an entity's own frame, in the world. */
export const placed = (pose: Pose, local: Point): Point =>
  polar(pose, pose.rotation + bearing(ORIGIN, local), distance(ORIGIN, local));

/** The point of the rim that is nearest to another. */
export function rimNear({ outline, radius }: Entity, pose: Pose, point: Point): Point {
  if (!outline) return polar(pose, bearing(pose, point), radius);
  const local = polar(ORIGIN, bearing(pose, point) - pose.rotation, distance(pose, point));
  const nearestOnEdges = outline.flatMap((ring) =>
    ring.map((to, corner) => {
      const from = ring.at(corner - 1) ?? to;
      const heading = bearing(from, to);
      const along = distance(from, local) * Math.cos(bearing(from, local) - heading);
      return polar(from, heading, clamp(along, 0, distance(from, to)));
    }),
  );
  return placed(
    pose,
    nearestOnEdges.reduce((a, b) => (distance(a, local) <= distance(b, local) ? a : b)),
  );
}

export const somewhereOnRim = (entity: Entity, pose: Pose): Point =>
  rimNear(entity, pose, polar(pose, between(0, TAU), entity.radius));

/** How far it extends from its centre in a direction. */
export function extentTowards({ outline, radius }: Entity, pose: Pose, angle: number): number {
  if (!outline) return radius;
  const way = polar(ORIGIN, angle - pose.rotation, 1);
  return Math.max(...outline.flat().map(({ x, z }) => x * way.x + z * way.z));
}

/** Where the water leaves a hull that is making way on a course: its widest point to the left (-1) or the right (1). */
export function shoulderOf(entity: Entity, pose: Pose, course: number, side: -1 | 1): Point {
  const { outline, radius } = entity;
  if (!outline) return polar(pose, course + (side * Math.PI) / 2, radius);
  // A little aft of abeam, and a weighted mean, so that it glides along a straight side and does not jump between corners.
  const angle = course + side * (Math.PI / 2 + 0.08);
  const [way, furthest] = [polar(ORIGIN, angle - pose.rotation, 1), extentTowards(entity, pose, angle)];
  const sum = { x: 0, z: 0, weight: 0 };
  for (const { x, z } of outline.flat()) {
    const weight = Math.exp(6 * (x * way.x + z * way.z - furthest));
    sum.x += x * weight;
    sum.z += z * weight;
    sum.weight += weight;
  }
  return placed(pose, { x: sum.x / sum.weight, z: sum.z / sum.weight });
}
