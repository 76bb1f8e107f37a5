import { toLocal } from "../frames.ts";
import { distance, ORIGIN, type Point, rotate, towards } from "../geometry.ts";
import type { Terrain } from "../terrain.ts";
import type { Body } from "./body.ts";
import { placeShape } from "./piece-tree.ts";
import { times } from "./pieces.ts";
import { shoreAround } from "./shore.ts";
import { PROBE_U, type Touch, touchOf } from "./touch.ts";

// Body against body, and against the shore.

/** Describes how a body meets another body, or the shore. */
export interface Contact {
  /** How far the two overlap, in u. It is negative if there is a gap. */
  depth: number;
  /** The direction in which the body must move to come clear, of unit length. */
  normal: Point;
  /** The vector from the body's centre to the point at which it is touched. */
  arm: Point;
  /** The vector from the other body's centre to the point at which that body is touched. */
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
 * Returns the contact between two bodies in the same frame, or undefined if they are `margin` or more apart. If they
 * overlap on several sides, the result is one of those contacts.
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

/**
 * Returns the contact of a floating body with the shore or the world's edge, or undefined if it overlaps neither.
 * Throws as `Terrain.overlap` does.
 */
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
