import earcut from "earcut";
import { distance, distanceToSegment, length, type Point } from "../geometry.ts";
import type { Body } from "./body.ts";
import { edgesOf } from "./edges.ts";
import { type Part, signedArea, turnOf } from "./polygons.ts";
import type { Shape } from "./shape.ts";

// A shape, cut into convex pieces.

/** A convex polygon with its outward normals, and a circle round it. */
export interface Piece extends Point {
  radius: number;
  corners: Point[];
  normals: Point[];
  /** From one end of its longest side to the other. */
  longest: Point;
  /** The sides as plain numbers, for inner loops: the x and z of the first corner, those of the normal, and the length. */
  sides: number[];
}

/** How many numbers in `sides` describe one side. */
export const SIDE = 5;

/** Two pieces meet at the cost of their corners multiplied, so a convex polygon with more than this is cut into wedges. */
const MAX_CORNERS = 64;
const WEDGE_SIDES = 16;

export const dot = (a: Point, b: Point): number => a.x * b.x + a.z * b.z;
export const times = ({ x, z }: Point, by: number): Point => ({ x: x * by, z: z * by });

const meanOf = (points: readonly Point[]): Point => ({
  x: points.reduce((sum, { x }) => sum + x, 0) / points.length,
  z: points.reduce((sum, { z }) => sum + z, 0) / points.length,
});

export function pieceOf(ring: readonly Point[]): Piece {
  const edges = edgesOf(ring);
  const corners = edges.map(({ from }) => from);
  const centre = meanOf(corners);
  const { dx, dz } = edges.reduce((a, b) => (length(b.dx, b.dz) > length(a.dx, a.dz) ? b : a));
  const sides: number[] = [];
  for (const { from, normal, to } of edges)
    sides.push(from.x, from.z, normal.x, normal.z, distance(from, to));
  return {
    x: centre.x,
    z: centre.z,
    radius: Math.max(...corners.map((corner) => distance(corner, centre))),
    corners,
    normals: edges.map(({ normal }) => normal),
    longest: { x: dx, z: dz },
    sides,
  };
}

/** Cuts a convex polygon into wedges. They meet at the mean of the corners at which it is cut, which keeps each convex. */
function wedgesOf(ring: Point[]): Point[][] {
  const count = Math.ceil(ring.length / WEDGE_SIDES);
  const closed = [...ring, ring[0] as Point];
  const start = (wedge: number): number => Math.floor((wedge * ring.length) / count);
  const rims = Array.from({ length: count }, (_, wedge) => closed.slice(start(wedge), start(wedge + 1) + 1));
  const hub = meanOf(rims.map(([first]) => first as Point));
  return rims.map((rim) => [hub, ...rim]);
}

export function foremost(corners: readonly Point[], direction: Point): number {
  let most = Number.NEGATIVE_INFINITY;
  for (const corner of corners) most = Math.max(most, dot(corner, direction));
  return most;
}

const widthOf = ({ corners, normals }: Piece): number =>
  Math.min(...normals.map((normal) => foremost(corners, normal) + foremost(corners, times(normal, -1))));

interface Cut {
  pieces: Piece[];
  thickness: number;
}

function cutConvex(ring: Point[]): Cut {
  const pieces = (ring.length > MAX_CORNERS ? wedgesOf(ring) : [ring]).map(pieceOf);
  return { pieces, thickness: Math.min(...pieces.map(widthOf)) };
}

/**
 * How thick a ring is where it was cut into some triangles. A sliver between other triangles is no thin part, so this
 * measures from each side on the outline to the outline across its triangle.
 */
function thicknessAcross(ring: Point[], indexes: readonly number[]): number {
  const at = (index: number): Point => ring.at(index % ring.length) as Point;
  // A long, even strip is as thick as its area and perimeter say, however it was cut.
  const perimeter = ring.reduce((sum, point, index) => sum + distance(point, at(index + 1)), 0);
  let least = (2 * signedArea(ring)) / perimeter;
  for (const [place, index] of indexes.entries()) {
    const corner = (turn: number): number => indexes[place - (place % 3) + ((place + turn) % 3)] as number;
    const [from, to, across] = [at(index), at(corner(1)), corner(2)];
    if (to !== at(index + 1) && to !== at(index - 1)) continue;
    least = Math.min(least, distanceToSegment(at(across), from, to));
    for (const next of [at(across - 1), at(across + 1)]) {
      if (next === from || next === to) continue;
      least = Math.min(
        least,
        distanceToSegment(from, at(across), next),
        distanceToSegment(to, at(across), next),
      );
    }
  }
  return least;
}

function cutRing(ring: Point[]): Cut {
  const at = (index: number): Point => ring.at(index % ring.length) as Point;
  if (ring.every((_, index) => turnOf(at(index - 1), at(index), at(index + 1)) > 0)) return cutConvex(ring);
  const indexes = earcut(ring.flatMap(({ x, z }) => [x, z]));
  const pieces: Piece[] = [];
  for (let first = 0; first < indexes.length; first += 3) {
    const [a, b, c] = indexes.slice(first, first + 3).map(at) as [Point, Point, Point];
    const winding = turnOf(a, b, c);
    if (winding !== 0) pieces.push(pieceOf(winding > 0 ? [a, b, c] : [c, b, a]));
  }
  return { pieces, thickness: thicknessAcross(ring, indexes) };
}

/** Kept for each polygon, so that a shape which gains or loses one does not cut the others again. */
const cuts = new WeakMap<Part, Cut>();

function cutPart(part: Part): Cut {
  let cut = cuts.get(part);
  if (!cut) {
    cut = cutRing(part.ring);
    cuts.set(part, cut);
  }
  return cut;
}

function cutShape(shape: Shape): Cut {
  const cut: Cut = { pieces: [], thickness: Number.POSITIVE_INFINITY };
  for (const { pieces, thickness } of shape.parts.map(cutPart)) {
    cut.pieces.push(...pieces);
    cut.thickness = Math.min(cut.thickness, thickness);
  }
  return cut;
}

export const piecesOf = (shape: Shape): Piece[] => shape.derived(cutShape).pieces;

/**
 * Returns a width that no part of a body is thinner than. If the body moves in steps of under half this width,
 * `contactOf` misses nothing on the way.
 */
export const thicknessOf = ({ geometry, radius }: Body): number =>
  geometry ? geometry.derived(cutShape).thickness : 2 * radius;
