import { convertPose, type Frame, toLocal, toWorld, WORLD } from "../frames.ts";
import { angleOf, distance, length, ORIGIN, type Point, type Pose, polar, towards } from "../geometry.ts";
import type { Shape } from "./shape.ts";

// The questions that rules ask of a deck or an obstacle. This folder alone knows a circle from a shape.

/** Rounding leaves a point that was pushed clear of a shape this far short at most, and it need not be pushed again. */
const HAIR_U = 1e-12;

/**
 * Describes a circle or a shape at a pose, so that a rule need not ask which of the two it has. An entity is a body, in
 * the frame of its platform.
 */
export interface Body extends Pose {
  /** The radius of the circle, or of the circle that encloses the shape. */
  readonly radius: number;
  /** @internal Undefined for a circle. */
  readonly geometry?: Shape | undefined;
}

/** Returns the same body at another pose. `bodyAt(deck, ORIGIN)` is a deck in its own frame, as its riders meet it. */
export const bodyAt = ({ radius, geometry }: Body, { x, z }: Point, rotation = 0): Body => ({
  x,
  z,
  rotation,
  radius,
  geometry,
});

/** Returns an entity's body in the world's frame, whatever the entity rides. */
export const bodyInWorld = (entity: Body & { readonly platform: Pose | undefined }): Body =>
  bodyIn(entity, entity.platform, WORLD);

/** A body of one frame, posed in another. */
export function bodyIn(body: Body, from: Frame, to: Frame): Body {
  const pose = convertPose(body, from, to);
  return bodyAt(body, pose, pose.rotation);
}

/**
 * Returns how far a point is from a body's outline, which is negative inside the body. Both must be in the same frame.
 */
export const gapTo = (body: Body, point: Point): number =>
  body.geometry ? body.geometry.gap(toLocal(body, point)) : distance(body, point) - body.radius;

/** Says whether a point, given in a body's own frame, is more than `margin` outside that body. */
export const isBeyond = (body: Body, point: Point, margin: number): boolean =>
  isBeyondAt(body, point.x, point.z, margin);

/** Whether a point is within `margin` of a body. */
export const isNear = (body: Body, point: Point, margin: number): boolean =>
  isNearAt(body, point.x, point.z, margin);

// V8 reads points slowly when they are objects of many kinds, so a walker's step uses these two forms, which take numbers.

export const isBeyondAt = (body: Body, x: number, z: number, margin: number): boolean =>
  body.geometry ? body.geometry.isBeyondAt(x, z, margin) : length(x, z) > body.radius + margin;

export const isNearAt = (body: Body, x: number, z: number, margin: number): boolean =>
  length(body.x - x, body.z - z) < body.radius + margin &&
  !body.geometry?.isBeyond(toLocal(body, { x, z }), margin - HAIR_U);

/**
 * Returns the point that is `by` u outside a body's outline, at the part nearest to `point`. A negative `by` gives a
 * point that far inside, or less far where the body is too narrow.
 */
export function besideEdge(body: Body, point: Point, by: number): Point {
  const { geometry } = body;
  if (!geometry) return towards(body, point, Math.max(0, body.radius + by));
  const local = toLocal(body, point);
  return toWorld(body, by < 0 ? geometry.inside(local, -by) : geometry.beside(local, by));
}

/**
 * Returns the nearest point to `point` that is at least `inset` inside a body, as `besideEdge` finds it. A point that
 * is far enough inside is returned as it is.
 */
export const keepInside = (body: Body, point: Point, inset: number): Point =>
  gapTo(body, point) > -inset ? besideEdge(body, point, -inset) : point;

/**
 * Measures a body's rim at an angle in the body's own frame. `reach` is the rim's distance from the centre, and
 * `facing` is the angle at which it faces outwards. Where a shape has no rim in that direction, the enclosing circle is
 * used.
 */
export function rimAt({ geometry, radius }: Body, angle: number): { reach: number; facing: number } {
  const last = geometry?.crossings(ORIGIN, polar(ORIGIN, angle, radius + 1), 1).at(-1);
  if (!last) return { reach: radius, facing: angle };
  return { reach: last.share * (radius + 1), facing: angleOf(last.edge.normal.x, last.edge.normal.z) };
}

/** Whether an action with a `reach` from a body's centre works from a point. What lies beyond its radius counts from its outline. */
export const isInReach = (body: Body, point: Point, reach: number): boolean =>
  distance(body, point) <= reach && (!body.geometry || gapTo(body, point) <= reach - body.radius);
