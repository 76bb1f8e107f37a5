import { toLocal, toWorld } from "../frames.ts";
import { distance, distanceToSegment, type Point, towards } from "../geometry.ts";
import { type Body, gapTo } from "./body.ts";
import { crossing, type Edge, edgeOf, nearestOn, passage } from "./edges.ts";

// The one test of whether a way is clear. Walkers, hops, leaps, reach, rays and waypoints differ only in their barriers.

/** Outlines that come this close to each other act as one. */
export const SEAM_U = 0.002;

/** A body that an outline has held rests exactly against it, give or take this. */
export const SNUG_U = 1e-6;

/** An outline that holds something back. All the barriers of a sweep are in one frame. */
export interface Barrier {
  body: Body;
  /** 1 keeps things out of the body, as a wall does. -1 keeps them in, as a rim does. */
  side: 1 | -1;
  /** The room that a body's centre needs from it. A gap between two outlines is closed if it is less than their two rooms. */
  room: number;
  /** How far the line itself must keep from it. A line that starts nearer than this may come no nearer. */
  berth: number;
}

/** The barrier that keeps things out of a body. */
export function outsideOf(body: Body, room = 0, berth = 0): Barrier {
  return { body, side: 1, room: Math.max(room, SEAM_U / 2), berth };
}

/** The barrier that keeps things within a body. */
export function insideOf(body: Body, room = 0): Barrier {
  return { body, side: -1, room: Math.max(room, SEAM_U / 2), berth: 0 };
}

/** How far a point is from a barrier's outline. It is negative on the forbidden side. */
export const clearanceOf = ({ body, side }: Barrier, point: Point): number => side * gapTo(body, point);

/** Where a line is stopped. */
export interface Hit {
  barrier: Barrier;
  /** The share of the way along the line. */
  share: number;
}

/**
 * Where the line from `from` to `to` first enters a barrier or passes through a closed gap, if it does. It passes
 * freely out of whatever it starts in, so that nothing is trapped.
 */
export function sweep(barriers: readonly Barrier[], from: Point, to: Point): Hit | undefined {
  if (from.x === to.x && from.z === to.z) return undefined;
  let widest = 0;
  for (const { room } of barriers) widest = Math.max(widest, room);
  const pieces: Piece[] = [];
  for (const barrier of barriers) addPieces(pieces, barrier, from, to, barrier.room + widest);

  let first: Hit | undefined;
  for (const piece of pieces) {
    const share = Math.min(entryInto(piece, from, to), gapBeside(piece, pieces, from, to));
    if (share < (first?.share ?? NEVER)) first = { barrier: piece.barrier, share };
  }
  return first;
}

const NEVER = Number.POSITIVE_INFINITY;

/** A whole circle, or one edge of a shape with the corner that it starts at. */
interface Piece {
  barrier: Barrier;
  /** The circle's centre, or the corner. */
  centre: Point;
  /** The circle's radius, or 0. */
  radius: number;
  /** Its normal points to the free side. */
  edge: Edge | undefined;
  berth: number;
  /** 1 or -1 for the side of the line that it is on, or 0 if it is on both. */
  flank: number;
}

/** An edge of a barrier's shape, in the barrier's frame and with its normal to the free side. */
export function edgeOn({ body, side }: Barrier, { from, to }: Edge): Edge {
  return edgeOf(toWorld(body, side > 0 ? from : to), toWorld(body, side > 0 ? to : from));
}

/** Adds at least the pieces of a barrier that come within `margin` of a line, or within its berth. */
function addPieces(pieces: Piece[], barrier: Barrier, from: Point, to: Point, margin: number): void {
  const { body } = barrier;
  const reach = Math.max(margin, barrier.berth);
  if (distanceToSegment(body, from, to) > body.radius + reach) return;
  const start = barrier.berth === 0 ? 0 : clearanceOf(barrier, from);
  const berth = start > SNUG_U ? Math.min(barrier.berth, start - SNUG_U) : 0;
  if (!body.geometry) {
    const flank = barrier.side > 0 ? flankOf(body, from, to) : 0;
    pieces.push({ barrier, centre: body, radius: body.radius, edge: undefined, berth, flank });
    return;
  }
  for (const each of body.geometry.edgesNear(toLocal(body, from), toLocal(body, to), reach)) {
    const edge = edgeOn(barrier, each);
    const flank = Math.trunc((flankOf(edge.from, from, to) + flankOf(edge.to, from, to)) / 2);
    pieces.push({ barrier, centre: edge.from, radius: 0, edge, berth, flank });
  }
}

const flankOf = (point: Point, from: Point, to: Point): number =>
  Math.sign((to.x - from.x) * (point.z - from.z) - (to.z - from.z) * (point.x - from.x));

/** The share of the way at which a line comes within its berth of a piece, from the free side. */
function entryInto({ barrier, centre, radius, edge, berth }: Piece, from: Point, to: Point): number {
  if (!edge) return circleCrossing(from, to, centre, radius + berth, barrier.side);
  const atCorner = berth > 0 ? circleCrossing(from, to, centre, berth, 1) : NEVER;
  // Moving the line towards the edge by the berth is the same as moving the edge out.
  const moved = ({ x, z }: Point): Point => ({ x: x - edge.normal.x * berth, z: z - edge.normal.z * berth });
  return Math.min(atCorner, passage(moved(from), moved(to), edge) ?? NEVER);
}

/** The share of the way at which a line passes into a circle, or with `side` -1 out of it. */
function circleCrossing(from: Point, to: Point, centre: Point, radius: number, side: 1 | -1): number {
  const x = to.x - from.x;
  const z = to.z - from.z;
  const squared = x * x + z * z;
  const ahead = (centre.x - from.x) * x + (centre.z - from.z) * z;
  const outside = (centre.x - from.x) ** 2 + (centre.z - from.z) ** 2 - radius ** 2;
  const share = (ahead - side * Math.sqrt(ahead ** 2 - squared * outside)) / squared;
  return radius > 0 && share >= 0 && share <= 1 ? share : NEVER;
}

/** The share of the way at which a line first passes through a closed gap between a piece and any other. */
function gapBeside(piece: Piece, pieces: readonly Piece[], from: Point, to: Point): number {
  // A line that is in a closed gap is too near one of its two sides, and that side finds the gap.
  if (pieces.length < 2 || !isTooNear(piece, from, to)) return NEVER;
  let first = NEVER;
  for (const other of pieces)
    if (other !== piece && other.flank * piece.flank <= 0)
      first = Math.min(first, gapCrossing(piece, other, from, to), gapCrossing(other, piece, from, to));
  return first;
}

function isTooNear({ barrier, centre, radius, edge }: Piece, from: Point, to: Point): boolean {
  if (barrier.side < 0 && !edge)
    return Math.max(distance(centre, from), distance(centre, to)) > radius - barrier.room + SNUG_U / 2;
  const near = barrier.room - SNUG_U / 2;
  if (distanceToSegment(centre, from, to) - radius < near) return true;
  if (!edge) return false;
  // Two segments that do not cross are nearest at an end of one of them.
  return (
    distanceToSegment(from, edge.from, edge.to) < near ||
    distanceToSegment(to, edge.from, edge.to) < near ||
    distanceToSegment(edge.to, from, to) < near
  );
}

/**
 * The share of the way at which a line passes between the circle or corner of `a` and the nearest part of `b`, if that
 * gap is closed. A gap is always narrowest at a circle or a corner. A line may start in one.
 */
function gapCrossing(a: Piece, b: Piece, from: Point, to: Point): number {
  if (a.barrier.side < 0 && !a.edge) return NEVER;
  const far = b.edge ? nearestOn(b.edge, a.centre) : towards(b.centre, a.centre, b.radius);
  const apart = b.edge ? distance(a.centre, far) : clearanceOf(b.barrier, a.centre);
  const width = apart - a.radius;
  if (apart <= SNUG_U || width < -SNUG_U || width >= a.barrier.room + b.barrier.room - SNUG_U) return NEVER;
  const gap = edgeOf(towards(a.centre, far, a.radius - SNUG_U), towards(a.centre, far, apart + SNUG_U));
  return crossing(from, to, gap) || NEVER;
}
