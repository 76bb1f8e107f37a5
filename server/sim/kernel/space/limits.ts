import { clamp, type Point, type Pose } from "../../../../shared/geometry.ts";

/** No point lies further than this from the origin, along either axis. */
export const MAX_COORDINATE_U = 1e7;

/** How far past the limit a rule may aim when it puts something beside what stands there. */
const OVERSHOOT_U = 1000;

const isCoordinate = (value: number, limit: number): boolean =>
  typeof value === "number" && Math.abs(value) <= limit;

/** Whether `x` and `z` are both numbers within `MAX_COORDINATE_U` of 0. */
export const isPoint = (point: Point): boolean =>
  isCoordinate(point.x, MAX_COORDINATE_U) && isCoordinate(point.z, MAX_COORDINATE_U);

/** The nearest pose that a world can hold. What the rules themselves move stops there, since their error would stop the world. */
export function clampToWorld(pose: Pose): Pose {
  if (isPoint(pose)) return pose;
  const [x, z] = [pose.x, pose.z].map((value) => clamp(value, -MAX_COORDINATE_U, MAX_COORDINATE_U));
  return { x: x as number, z: z as number, rotation: pose.rotation };
}

/** A point that a world can hold: the one given, brought back if it is just past the limit. Undefined for any other. */
export function soundPoint(point: Point): Point | undefined {
  if (isPoint(point)) return point;
  const { x, z } = point;
  const limit = MAX_COORDINATE_U + OVERSHOOT_U;
  return isCoordinate(x, limit) && isCoordinate(z, limit) ? clampToWorld({ x, z, rotation: 0 }) : undefined;
}
