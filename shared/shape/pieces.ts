import earcut from "earcut";
import { toLocal, toWorld } from "../frames.ts";
import { clamp, distance, type Point, rotate } from "../geometry.ts";
import type { Body } from "./body.ts";
import { edgesOf } from "./edges.ts";
import { ringOf, signedArea, turnOf } from "./polygons.ts";
import type { Shape } from "./shape.ts";

// Two shapes meet piece by convex piece, by the separating axis theorem.

/** A convex polygon with its outward normals, and a circle round it. */
export interface Piece extends Point {
  radius: number;
  corners: Point[];
  normals: Point[];
}

/** Corners this near the foremost belong to the face that touches. */
const FLAT_U = 1e-3;

/** A seam is told from a corner by probing this far to each side of it, and `LIFT_U` clear of it. */
export const PROBE_U = 0.1;
const LIFT_U = 0.003;

/** A way out that is longer than this many times the overlap may lead through to the far side of a wall. */
const MAX_DETOUR = 4;

const dot = (a: Point, b: Point): number => a.x * b.x + a.z * b.z;
export const times = ({ x, z }: Point, by: number): Point => ({ x: x * by, z: z * by });

export function pieceOf(ring: readonly Point[]): Piece {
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

const cut = new WeakMap<Shape, { pieces: Piece[]; thickness: number }>();

const widthOf = (piece: Piece): number =>
  Math.min(...piece.normals.map((normal) => foremost(piece, normal) + foremost(piece, times(normal, -1))));

function cutUp(shape: Shape): { pieces: Piece[]; thickness: number } {
  let parts = cut.get(shape);
  if (!parts) {
    const pieces = shape.polygons.map(ringOf).flatMap(convexParts).map(pieceOf);
    parts = { pieces, thickness: Math.min(...pieces.map(widthOf)) };
    cut.set(shape, parts);
  }
  return parts;
}

/** A width that no part of a body falls short of. If it moves by under half of this, `contactOf` misses nothing on the way. */
export const thicknessOf = ({ geometry, radius }: Body): number =>
  geometry ? cutUp(geometry).thickness : 2 * radius;

/** The pieces of a shape that come within `reach` of a point, all in the frame that the body is in. */
export function piecesNear(body: Body, shape: Shape, point: Point, reach: number): Piece[] {
  const local = toLocal(body, point);
  return cutUp(shape)
    .pieces.filter((piece) => distance(piece, local) <= piece.radius + reach + PROBE_U)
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

/** A way for one piece to come clear of another. */
interface Exit {
  depth: number;
  normal: Point;
  piece: Piece;
  other: Piece;
}

/** Every way out for a piece, shortest first. None if the shortest is no deeper than `least`. */
function exitsOf(piece: Piece, other: Piece, least: number): Exit[] {
  if (piece.radius + other.radius - distance(piece, other) <= least) return [];
  const exits: Exit[] = [];
  for (const [owner, guest, sign] of [
    [other, piece, 1],
    [piece, other, -1],
  ] as const) {
    for (const [index, normal] of owner.normals.entries()) {
      const depth = dot(owner.corners[index] as Point, normal) + foremost(guest, times(normal, -1));
      if (depth <= least) return [];
      exits.push({ depth, normal: times(normal, sign), piece, other });
    }
  }
  return exits.sort((a, b) => a.depth - b.depth);
}

/** Where each piece is touched: as near as it can be to the middle of what their foremost faces or corners share. */
function touchPoints({ depth, normal, piece, other }: Exit): [Point, Point] {
  const side = { x: -normal.z, z: normal.x };
  const spanOf = (each: Piece, direction: Point): [number, number] => {
    const front = foremost(each, direction) - FLAT_U;
    const span = each.corners
      .filter((corner) => dot(corner, direction) >= front)
      .map((corner) => dot(corner, side));
    return [Math.min(...span), Math.max(...span)];
  };
  const [own, theirs] = [spanOf(piece, times(normal, -1)), spanOf(other, normal)];
  const middle = (Math.max(own[0], theirs[0]) + Math.min(own[1], theirs[1])) / 2;
  const at = (along: number, across: number): Point => ({
    x: normal.x * along + side.x * across,
    z: normal.z * along + side.z * across,
  });
  const face = foremost(other, normal);
  return [at(face - depth, clamp(middle, ...own)), at(face, clamp(middle, ...theirs))];
}

const holds = (piece: Piece, point: Point): boolean =>
  distance(piece, point) <= piece.radius &&
  piece.normals.every((normal, index) => dot(point, normal) <= dot(piece.corners[index] as Point, normal));

/** Whether a point of some pieces' union really faces that way, and is not on a seam with more of the union ahead. */
function faces(union: readonly Piece[], { x, z }: Point, direction: Point): boolean {
  return [-PROBE_U, 0, PROBE_U].every((aside) => {
    const probe = {
      x: x + direction.x * LIFT_U - direction.z * aside,
      z: z + direction.z * LIFT_U + direction.x * aside,
    };
    return !union.some((piece) => holds(piece, probe));
  });
}

export interface Touch {
  depth: number;
  normal: Point;
  /** On the one union, and on the other. */
  points: [Point, Point];
}

/**
 * How one union of pieces comes clear of another, if they are less than `margin` apart. The shortest way out of one piece
 * may lead into the next, as for a bow at the seam of two tiles, so only ways that both outlines face are taken.
 */
export function touchOf(own: readonly Piece[], others: readonly Piece[], margin: number): Touch | undefined {
  const pairs = own.flatMap((piece) => others.map((other) => exitsOf(piece, other, -margin)));
  const deepestOf = (exits: Exit[]): Exit | undefined => exits.sort((a, b) => b.depth - a.depth)[0];
  const isTrue = (exit: Exit): boolean => {
    const [point, otherPoint] = touchPoints(exit);
    return faces(own, point, times(exit.normal, -1)) && faces(others, otherPoint, exit.normal);
  };
  const deepest = deepestOf(pairs.flatMap((exits) => exits[0] ?? []));
  const longest = (deepest?.depth ?? 0) * MAX_DETOUR;
  const ways = pairs
    .filter(([first]) => first && first.depth > 0)
    .flatMap((exits) => exits.find((exit) => exit.depth <= longest && isTrue(exit)) ?? []);
  const [shortest] = ways.sort((a, b) => a.depth - b.depth);
  // All that is in the way in that direction is cleared at once.
  const exit = shortest
    ? deepestOf(ways.filter(({ normal }) => dot(normal, shortest.normal) > 1 - 1e-9))
    : deepest;
  return exit && { depth: exit.depth, normal: exit.normal, points: touchPoints(exit) };
}
