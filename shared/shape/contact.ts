import earcut from "earcut";
import { toLocal, toWorld } from "../frames.ts";
import { distance, length, ORIGIN, type Point, rotate, towards } from "../geometry.ts";
import { type Terrain, TILE_U } from "../terrain.ts";
import { type Body, ownGap } from "./body.ts";
import { edgesOf } from "./edges.ts";
import { ringOf, signedArea, turnOf } from "./polygons.ts";
import type { Shape } from "./shape.ts";

// Body against body, and against the shore. Two shapes meet piece by convex piece, by the separating axis theorem.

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

/** A convex polygon with its outward normals, and a circle round it. */
interface Piece extends Point {
  radius: number;
  corners: Point[];
  normals: Point[];
}

/** Corners this near the foremost belong to the face that touches. */
const FLAT_U = 1e-3;

/** A wall that is flush with a rim, give or take this, does not overhang it. */
const FLUSH_U = 0.01;

const dot = (a: Point, b: Point): number => a.x * b.x + a.z * b.z;
const minus = (a: Point, b: Point): Point => ({ x: a.x - b.x, z: a.z - b.z });
const times = ({ x, z }: Point, by: number): Point => ({ x: x * by, z: z * by });

function pieceOf(ring: readonly Point[]): Piece {
  const edges = edgesOf(ring);
  const corners = edges.map(({ from }) => from);
  const mean = (axis: "x" | "z"): number =>
    corners.reduce((sum, each) => sum + each[axis], 0) / corners.length;
  const centre = { x: mean("x"), z: mean("z") };
  const radius = Math.max(...corners.map((corner) => distance(corner, centre)));
  return { ...centre, radius, corners, normals: edges.map(({ normal }) => normal) };
}

function convexParts(ring: Point[]): Point[][] {
  const at = (index: number): Point => ring.at(index % ring.length) as Point;
  if (ring.every((_, index) => turnOf(at(index - 1), at(index), at(index + 1)) > 0)) return [ring];
  const indexes = earcut(ring.flatMap(({ x, z }) => [x, z]));
  return Array.from({ length: indexes.length / 3 }, (_, index) =>
    ringOf(indexes.slice(3 * index, 3 * index + 3).map(at)),
  ).filter((triangle) => signedArea(triangle) > 0);
}

const pieces = new WeakMap<Shape, Piece[]>();

/** The pieces of a shape that come within `reach` of a point, all in the frame that the body is in. */
function piecesNear(body: Body, shape: Shape, point: Point, reach: number): Piece[] {
  const all = pieces.get(shape) ?? shape.polygons.map(ringOf).flatMap(convexParts).map(pieceOf);
  pieces.set(shape, all);
  const local = toLocal(body, point);
  return all
    .filter((piece) => distance(piece, local) <= piece.radius + reach)
    .map((piece) => ({
      ...toWorld(body, piece),
      radius: piece.radius,
      corners: piece.corners.map((corner) => toWorld(body, corner)),
      normals: piece.normals.map((normal) => rotate(normal, body.rotation)),
    }));
}

function foremost({ corners }: Piece, direction: Point): number {
  let most = Number.NEGATIVE_INFINITY;
  for (const corner of corners) most = Math.max(most, dot(corner, direction));
  return most;
}

interface Touch {
  depth: number;
  normal: Point;
  piece: Piece;
  other: Piece;
}

/** The shortest way for a piece to come clear of another, unless it is no deeper than `least`. */
function touchOf(piece: Piece, other: Piece, least: number): Touch | undefined {
  if (piece.radius + other.radius - distance(piece, other) <= least) return undefined;
  let best: Touch | undefined;
  for (const [owner, guest, sign] of [
    [other, piece, 1],
    [piece, other, -1],
  ] as const) {
    for (const [index, normal] of owner.normals.entries()) {
      const depth = dot(owner.corners[index] as Point, normal) + foremost(guest, times(normal, -1));
      if (depth <= least) return undefined;
      if (!best || depth < best.depth) best = { depth, normal: times(normal, sign), piece, other };
    }
  }
  return best;
}

function deepestTouch(own: readonly Piece[], others: readonly Piece[], least: number): Touch | undefined {
  let deepest: Touch | undefined;
  for (const piece of own)
    for (const other of others) deepest = touchOf(piece, other, deepest?.depth ?? least) ?? deepest;
  return deepest;
}

/** The touch is in the middle of what the two foremost faces or corners share. */
function contactFrom({ depth, normal, piece, other }: Touch, centre: Point, otherCentre: Point): Contact {
  const side = { x: -normal.z, z: normal.x };
  const spanOf = (each: Piece, direction: Point): number[] => {
    const front = foremost(each, direction) - FLAT_U;
    return each.corners
      .filter((corner) => dot(corner, direction) >= front)
      .map((corner) => dot(corner, side));
  };
  const [own, theirs] = [spanOf(piece, times(normal, -1)), spanOf(other, normal)];
  const low = Math.max(Math.min(...own), Math.min(...theirs));
  const across = (low + Math.min(Math.max(...own), Math.max(...theirs))) / 2;
  const face = foremost(other, normal);
  const at = (along: number): Point => ({
    x: normal.x * along + side.x * across,
    z: normal.z * along + side.z * across,
  });
  return { depth, normal, arm: minus(at(face - depth), centre), otherArm: minus(at(face), otherCentre) };
}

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
 * How a body meets another in the same frame, if they overlap or are less than `margin` apart. Of several overlaps, it is
 * the deepest.
 */
export function contactOf(body: Body, other: Body, margin = 0): Contact | undefined {
  if (body.radius + other.radius - distance(body, other) <= -margin) return undefined;
  if (body.geometry && other.geometry) {
    const touch = deepestTouch(
      piecesNear(body, body.geometry, other, other.radius + margin),
      piecesNear(other, other.geometry, body, body.radius + margin),
      -margin,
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

/** The land, and what lies beyond the world's edge, within a body's enclosing circle. */
function shoreAround(terrain: Terrain, { x, z, radius }: Body): Piece[] {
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

/** The deepest overlap of something afloat with the shore or the world's edge. Throws as `Terrain.overlap` does. */
export function shoreContact(terrain: Terrain, body: Body): Contact | undefined {
  const overlap = terrain.overlap(body, body.radius, "water");
  if (!overlap) return undefined;
  if (!body.geometry) return { ...overlap, arm: times(overlap.normal, -body.radius), otherArm: ORIGIN };
  const touch = deepestTouch(
    piecesNear(body, body.geometry, body, body.radius),
    shoreAround(terrain, body),
    0,
  );
  return touch && { ...contactFrom(touch, body, ORIGIN), otherArm: ORIGIN };
}

/** A boat asks in every tick, and the answer seldom changes. */
const lastOverhang = new WeakMap<Shape, { asked: unknown[]; answer: boolean }>();

/** Whether a body that stands on a deck, and so is posed in the deck's frame, crosses its rim. */
export function overhangs(body: Body, deck: Body): boolean {
  const { geometry, x, z, rotation } = body;
  if (!geometry && !deck.geometry) return length(x, z) + body.radius > deck.radius;
  if (!geometry) return ownGap(deck, body) + body.radius > 0;
  const asked = [x, z, rotation, deck.geometry ?? deck.radius];
  let last = lastOverhang.get(geometry);
  if (!last?.asked.every((value, index) => value === asked[index])) {
    last = { asked, answer: shapeOverhangs(body, geometry, deck) };
    lastOverhang.set(geometry, last);
  }
  return last.answer;
}

function shapeOverhangs(body: Body, shape: Shape, deck: Body): boolean {
  return shape.edges.some((edge) => {
    const [from, to] = [toWorld(body, edge.from), toWorld(body, edge.to)];
    // Between two corners that are aboard, a side may still span a notch or a hole.
    const shares = [-1 as const, 1 as const]
      .flatMap((way) => deck.geometry?.crossings(from, to, way) ?? [])
      .map(({ share }) => share)
      .sort((a, b) => a - b);
    const between = shares.map((share, index) => (share + (shares[index + 1] ?? 1)) / 2);
    return [0, ...between].some(
      (share) => ownGap(deck, towards(from, to, share * distance(from, to))) > FLUSH_U,
    );
  });
}
