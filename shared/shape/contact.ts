import { toLocal } from "../frames.ts";
import { distance, ORIGIN, type Point, rotate, towards } from "../geometry.ts";
import { type Terrain, TILE_U } from "../terrain.ts";
import type { Body } from "./body.ts";
import { type Piece, PROBE_U, pieceOf, piecesNear, type Touch, times, touchOf } from "./pieces.ts";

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
    const touch = touchOf(
      piecesNear(body, body.geometry, other, other.radius + margin),
      piecesNear(other, other.geometry, body, body.radius + margin),
      margin,
    );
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

const box = (minX: number, minZ: number, maxX: number, maxZ: number): Piece =>
  pieceOf([
    { x: minX, z: minZ },
    { x: maxX, z: minZ },
    { x: maxX, z: maxZ },
    { x: minX, z: maxZ },
  ]);

/** The land, and what lies beyond the world's edge, within `radius` of a point. */
function shoreAround(terrain: Terrain, { x, z }: Point, radius: number): Piece[] {
  const { origin, bounds } = terrain.data;
  const found: Piece[] = [];
  const tileOf = (offset: number): number => Math.floor(offset / TILE_U);
  for (let row = tileOf(z - radius - origin.z); row <= tileOf(z + radius - origin.z); row++) {
    for (let column = tileOf(x - radius - origin.x); column <= tileOf(x + radius - origin.x); column++) {
      if (terrain.tile(column, row) !== "land") continue;
      const [left, top] = [origin.x + column * TILE_U, origin.z + row * TILE_U];
      found.push(box(left, top, left + TILE_U, top + TILE_U));
    }
  }
  // Each of these is so wide and deep that the shortest way out of it is back into the world.
  const { minX, minZ, maxX, maxZ } = bounds;
  const far = 4 * (radius + Math.max(0, minX - x, x - maxX, minZ - z, z - maxZ));
  if (x - radius < minX) found.push(box(x - far, z - far, minX, z + far));
  if (x + radius > maxX) found.push(box(maxX, z - far, x + far, z + far));
  if (z - radius < minZ) found.push(box(x - far, z - far, x + far, minZ));
  if (z + radius > maxZ) found.push(box(x - far, maxZ, x + far, z + far));
  return found;
}

/** An overlap of something afloat with the shore or the world's edge. Throws as `Terrain.overlap` does. */
export function shoreContact(terrain: Terrain, body: Body): Contact | undefined {
  const overlap = terrain.overlap(body, body.radius, "water");
  if (!overlap) return undefined;
  if (!body.geometry) return { ...overlap, arm: times(overlap.normal, -body.radius), otherArm: ORIGIN };
  const touch = touchOf(
    piecesNear(body, body.geometry, body, body.radius),
    shoreAround(terrain, body, body.radius + PROBE_U),
    0,
  );
  return touch && { ...contactFrom(touch, body, ORIGIN), otherArm: ORIGIN };
}
