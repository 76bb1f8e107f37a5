import { convertPose, type Frame, toLocal, toWorld, WORLD } from "../frames.ts";
import { angleOf, distance, length, ORIGIN, type Point, type Pose, polar, towards } from "../geometry.ts";
import type { Shape } from "./shape.ts";

// The questions that rules ask of a deck or an obstacle. This folder alone knows a circle from a shape.

/** Rounding leaves a point that was pushed clear of a shape this far short at most, and it need not be pushed again. */
const HAIR_U = 1e-12;

/** A circle or a shape at a pose. An entity is one, in the frame of its platform, and `bodyAt` puts it elsewhere. */
export interface Body extends Pose {
  /** That of the circle, or of the circle that encloses the shape. */
  readonly radius: number;
  /** @internal Undefined for a circle. */
  readonly geometry?: Shape | undefined;
}

/** A body as it would be at another pose. `bodyAt(deck, ORIGIN)` is a deck as its riders meet it, in its own frame. */
export const bodyAt = ({ radius, geometry }: Body, { x, z }: Point, rotation = 0): Body => ({
  x,
  z,
  rotation,
  radius,
  geometry,
});

/** An entity's body in the world's frame, whatever it rides. */
export const bodyInWorld = (entity: Body & { readonly platform: Pose | undefined }): Body =>
  bodyIn(entity, entity.platform, WORLD);

/** A body of one frame, posed in another. */
export function bodyIn(body: Body, from: Frame, to: Frame): Body {
  const pose = convertPose(body, from, to);
  return bodyAt(body, pose, pose.rotation);
}

/** How far a point is from a body's outline, negative inside. Both are in the same frame. */
export const gapTo = (body: Body, point: Point): number =>
  body.geometry ? body.geometry.gap(toLocal(body, point)) : distance(body, point) - body.radius;

/** Whether a point in a body's own frame is more than `margin` outside it. */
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
 * The point `by` outside the part of a body's outline that is nearest to a point. A negative `by` gives one that far
 * inside, or less where the body is too narrow.
 */
export function besideEdge(body: Body, point: Point, by: number): Point {
  const { geometry } = body;
  if (!geometry) return towards(body, point, Math.max(0, body.radius + by));
  const local = toLocal(body, point);
  return toWorld(body, by < 0 ? geometry.inside(local, -by) : geometry.beside(local, by));
}

/** The point itself if it is at least `inset` inside a body, and otherwise the nearest that is, as `besideEdge` finds it. */
export const keepInside = (body: Body, point: Point, inset: number): Point =>
  gapTo(body, point) > -inset ? besideEdge(body, point, -inset) : point;

/**
 * How far out a body's rim lies at an angle in its own frame, and the angle at which it faces there. Where a shape has
 * no rim that way, it is that of the enclosing circle.
 */
export function rimAt({ geometry, radius }: Body, angle: number): { reach: number; facing: number } {
  const last = geometry?.crossings(ORIGIN, polar(ORIGIN, angle, radius + 1), 1).at(-1);
  if (!last) return { reach: radius, facing: angle };
  return { reach: last.share * (radius + 1), facing: angleOf(last.edge.normal.x, last.edge.normal.z) };
}

/** Whether an action with a `reach` from a body's centre works from a point. What lies beyond its radius counts from its outline. */
export const isInReach = (body: Body, point: Point, reach: number): boolean =>
  distance(body, point) <= reach && (!body.geometry || gapTo(body, point) <= reach - body.radius);
