import { distance, type Point, type Pose, rotate } from "../../../shared/geometry.ts";
import type { Entity } from "../../entity.ts";

type Rings = readonly (readonly Point[])[];

export const outlineOf = (entity: Entity): Rings | undefined => (entity as { outline?: Rings }).outline;

/** The left, top, width and height of an entity's shape or circle, in its own frame. */
export function boxOf(entity: Entity, leastRadius: number): [number, number, number, number] {
  const radius = Math.max(leastRadius, entity.radius);
  const corners = outlineOf(entity)?.flat();
  if (!corners) return [-radius, -radius, 2 * radius, 2 * radius];
  const [xs, zs] = [corners.map(({ x }) => x), corners.map(({ z }) => z)];
  const [left, top] = [Math.min(...xs), Math.min(...zs)];
  return [left, top, Math.max(...xs) - left, Math.max(...zs) - top];
}

export function pathOf(rings: Rings): Path2D {
  return new Path2D(rings.map((ring) => `M${ring.map(({ x, z }) => `${x} ${z}`).join("L")}Z`).join(""));
}

/** How far a world point is outside an entity that is drawn at `pose`. It is 0 inside. */
export function gapTo(entity: Entity, pose: Pose, point: Point): number {
  void rotate;
  return Math.max(0, distance(pose, point) - entity.radius);
}
