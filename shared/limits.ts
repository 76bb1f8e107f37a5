import { clamp, type Point } from "./geometry.ts";

/** No point lies further than this from the origin, along either axis. */
export const MAX_COORDINATE_U = 1e7;

/** How far past the limit a rule may aim when it puts something beside what stands there. */
const OVERSHOOT_U = 1000;

const isCoordinate = (value: number, limit: number): boolean =>
  typeof value === "number" && Math.abs(value) <= limit;

/** Whether `x` and `z` are both numbers within `MAX_COORDINATE_U` of 0. */
export const isPoint = (point: Point): boolean =>
  isCoordinate(point.x, MAX_COORDINATE_U) && isCoordinate(point.z, MAX_COORDINATE_U);

/** The nearest point that a world can hold. What the rules themselves move stops there, since their error would stop the world. */
export const clampToWorld = ({ x, z }: Point): Point => ({
  x: clamp(x, -MAX_COORDINATE_U, MAX_COORDINATE_U),
  z: clamp(z, -MAX_COORDINATE_U, MAX_COORDINATE_U),
});

/** A point that a world can hold: the one given, brought back if it is just past the limit. Undefined for any other. */
export function soundPoint(point: Point): Point | undefined {
  if (isPoint(point)) return point;
  const limit = MAX_COORDINATE_U + OVERSHOOT_U;
  return isCoordinate(point.x, limit) && isCoordinate(point.z, limit) ? clampToWorld(point) : undefined;
}
