/** A point or a direction on the x–z plane, in world units (u). */
export interface Point {
  /** Along the x axis, in u. */
  x: number;
  /** Along the z axis, in u. */
  z: number;
}

/** A point with a facing, in radians from +x towards +z. */
export interface Pose extends Point {
  /** In radians from +x towards +z. */
  rotation: number;
}

/** The greatest radius of any entity, since coordinates on a deck travel as 16 bits over this range. */
export const MAX_PLATFORM_RADIUS_U = 32;

/** A full turn, in radians. */
export const TAU = 2 * Math.PI;

export const radians = (degrees: number): number => (degrees * Math.PI) / 180;

export const degrees = (angle: number): number => (angle * 180) / Math.PI;

/** The value, held within `min` and `max`. */
export const clamp = (value: number, min: number, max: number): number => Math.min(max, Math.max(min, value));

/** The length of the vector (x, z). */
export const length = (x: number, z: number): number => Math.sqrt(x * x + z * z);

/** The straight distance between two points of the same frame, in u. */
export const distance = (a: Point, b: Point): number => length(a.x - b.x, a.z - b.z);

/** Adding 0 turns -0 into 0. A save cannot hold -0, and `atan2` tells the two apart. */
export const angleOf = (x: number, z: number): number => Math.atan2(z + 0, x + 0);

/** The angle from one point to another, in radians from +x towards +z. It is 0 when the two coincide. */
export const bearing = (from: Point, to: Point): number => angleOf(to.x - from.x, to.z - from.z);

/** The same angle within -π (excluded) to π. */
export function wrapAngle(angle: number): number {
  if (angle > -Math.PI && angle <= Math.PI) return angle;
  return angle - TAU * Math.ceil((angle - Math.PI) / TAU);
}

/** Returns the point that is `reach` u from a point, at an angle in radians. */
export const polar = (from: Point, angle: number, reach: number): Point => ({
  x: from.x + Math.cos(angle) * reach,
  z: from.z + Math.sin(angle) * reach,
});

/** Returns the point that is `reach` u from the first point, towards the second. If the two are the same, it goes along +x. */
export function towards(from: Point, to: Point, reach: number): Point {
  const gap = distance(from, to);
  if (gap === 0) return { x: from.x + reach, z: from.z };
  return { x: from.x + ((to.x - from.x) * reach) / gap, z: from.z + ((to.z - from.z) * reach) / gap };
}

/** The point that is `share` of the way from `from` to `to`. */
export const pointAlong = (from: Point, to: Point, share: number): Point => ({
  x: from.x + (to.x - from.x) * share,
  z: from.z + (to.z - from.z) * share,
});

export function rotate(point: Point, angle: number): Point {
  let { x, z } = point;
  // The compiler can do without the result's object only if one place makes it.
  if (angle !== 0) {
    const cos = Math.cos(angle);
    const sin = Math.sin(angle);
    const turnedX = x * cos - z * sin;
    z = x * sin + z * cos;
    x = turnedX;
  }
  return { x, z };
}

/** How near the segment from `from` to `to` comes to a point. */
export function distanceToSegment(point: Point, from: Point, to: Point): number {
  const x = to.x - from.x;
  const z = to.z - from.z;
  const squared = x * x + z * z;
  const share = squared > 0 ? clamp(((point.x - from.x) * x + (point.z - from.z) * z) / squared, 0, 1) : 0;
  return length(from.x + x * share - point.x, from.z + z * share - point.z);
}

/**
 * Whether a segment enters or touches a circle grown by `margin`, such as the radius of a body that travels along it.
 * One that starts there and only gets further from the centre does not count, so that nothing is trapped inside.
 */
export function crossesCircle(
  from: Point,
  to: Point,
  circle: Point & { radius: number },
  margin = 0,
): boolean {
  const approaches = (circle.x - from.x) * (to.x - from.x) + (circle.z - from.z) * (to.z - from.z) > 0;
  return approaches && distanceToSegment(circle, from, to) <= circle.radius + margin;
}

/** The point (0, 0), which in a platform's frame is its centre. */
export const ORIGIN: Readonly<Point> = Object.freeze({ x: 0, z: 0 });
