import { toLocal } from "../frames.ts";
import { distance, ORIGIN, type Point, rotate, towards } from "../geometry.ts";
import type { Terrain } from "../terrain.ts";
import type { Body } from "./body.ts";
import { placeShape } from "./piece-tree.ts";
import { times } from "./pieces.ts";
import { shoreAround } from "./shore.ts";
import { PROBE_U, type Touch, touchOf } from "./touch.ts";

// Body against body, and against the shore.

/** How a body meets another. */
export interface Contact {
  /** How far they overlap. Negative if there is a gap. */
  depth: number;
  /** The direction in which the body must move to come clear, of unit length. */
  normal: Point;
  /** From the body's centre to where it is touched. */
  arm: Point;
  /** The same for the other one. */
  otherArm: Point;
}

const minus = (a: Point, b: Point): Point => ({ x: a.x - b.x, z: a.z - b.z });

const contactFrom = ({ depth, normal, points }: Touch, centre: Point, otherCentre: Point): Contact => ({
  depth,
  normal,
  arm: minus(points[0], centre),
  otherArm: minus(points[1], otherCentre),
});

function circleContact(circle: Body, other: Body): Contact {
  const near = other.geometry?.nearest(toLocal(other, circle));
  const normal = near ? rotate(near.normal, other.rotation) : towards(ORIGIN, minus(circle, other), 1);
  return {
    depth: near ? circle.radius - near.gap : circle.radius + other.radius - distance(circle, other),
    normal,
    arm: times(normal, -circle.radius),
    otherArm: near ? rotate(near.point, other.rotation) : times(normal, other.radius),
  };
}

/**
 * How a body meets another in the same frame, if they overlap or are less than `margin` apart. Where they overlap on
 * several sides, it is one of them.
 */
export function contactOf(body: Body, other: Body, margin = 0): Contact | undefined {
  if (body.radius + other.radius - distance(body, other) <= -margin) return undefined;
  if (body.geometry && other.geometry) {
    const touch = touchOf(placeShape(body.geometry, body), placeShape(other.geometry, other), margin);
    return touch && contactFrom(touch, body, other);
  }
  const contact = body.geometry ? reversed(circleContact(other, body)) : circleContact(body, other);
  return contact.depth > -margin ? contact : undefined;
}

const reversed = ({ depth, normal, arm, otherArm }: Contact): Contact => ({
  depth,
  normal: times(normal, -1),
  arm: otherArm,
  otherArm: arm,
});

/** An overlap of something afloat with the shore or the world's edge. Throws as `Terrain.overlap` does. */
export function shoreContact(terrain: Terrain, body: Body): Contact | undefined {
  const overlap = terrain.overlap(body, body.radius, "water");
  if (!overlap) return undefined;
  if (!body.geometry) return { ...overlap, arm: times(overlap.normal, -body.radius), otherArm: ORIGIN };
  const touch = touchOf(
    placeShape(body.geometry, body),
    shoreAround(terrain, body, body.radius + PROBE_U),
    0,
  );
  return touch && { ...contactFrom(touch, body, ORIGIN), otherArm: ORIGIN };
}
