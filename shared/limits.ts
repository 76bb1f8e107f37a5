import { clamp, type Point } from "./geometry.ts";

/**
 * No point lies further than this from the origin, along either axis. A point that is up to 1,000 u further out is brought
 * back to the limit, and a function throws for any point beyond that.
 */
export const MAX_COORDINATE_U = 1e7;

/** How far past the limit a rule may aim when it puts something beside what stands there. */
const OVERSHOOT_U = 1000;

/** Whether `x` and `z` are both numbers within `MAX_COORDINATE_U` of 0. */
export const isPoint = (point: Point): boolean => areCoordinates(point.x, point.z);

export const areCoordinates = (x: number, z: number): boolean =>
  typeof x === "number" &&
  typeof z === "number" &&
  Math.abs(x) <= MAX_COORDINATE_U &&
  Math.abs(z) <= MAX_COORDINATE_U;

/** The nearest point that a world can hold. What the rules themselves move stops there, since their error would stop the world. */
export const clampToWorld = ({ x, z }: Point): Point => ({
  x: clamp(x, -MAX_COORDINATE_U, MAX_COORDINATE_U),
  z: clamp(z, -MAX_COORDINATE_U, MAX_COORDINATE_U),
});

/** A point that a world can hold: the one given, brought back if it is just past the limit. Undefined for any other. */
export function soundPoint(point: Point): Point | undefined {
  if (isPoint(point)) return point;
  const isNear = (value: number): boolean =>
    typeof value === "number" && Math.abs(value) <= MAX_COORDINATE_U + OVERSHOOT_U;
  return isNear(point.x) && isNear(point.z) ? clampToWorld(point) : undefined;
}
