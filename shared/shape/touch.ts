import { toWorld } from "../frames.ts";
import { clamp, type Point, rotate } from "../geometry.ts";
import { covers, type Leaf, meet, type Placed } from "./piece-tree.ts";
import { dot, foremost, type Piece, times } from "./pieces.ts";
import { depthPast, offsetOf } from "./separation.ts";

// Two shapes meet piece by convex piece, by the separating axis theorem.

/** Corners this near the foremost belong to the face that touches. */
const FLAT_U = 1e-3;

/** A seam is told from a corner by probing this far to each side of it, and `LIFT_U` clear of it. */
export const PROBE_U = 0.1;
const LIFT_U = 0.003;

/** A way out that is longer than this many times the overlap may lead through to the far side of a wall. */
const MAX_DETOUR = 4;

/** Depths that differ by less than this differ by rounding. */
const TIE_U = 1e-9;

/**
 * A search ends when it has found this many pairs of pieces that overlap, and the deepest of them stands for all. Two
 * intricate hulls on one spot have a hundred thousand, and no short way out.
 */
const MAX_OVERLAPS = 64;

/** A piece of each union, and how far they overlap. */
interface Pair {
  own: Leaf;
  other: Leaf;
  depth: number;
}

/** A way for one piece to come clear of another. */
interface Exit {
  depth: number;
  normal: Point;
  pair: Pair;
}

export interface Touch {
  depth: number;
  normal: Point;
  /** On the one union, and on the other. */
  points: [Point, Point];
}

/** The pairs of pieces that overlap or, if none do, the nearest that are less than `margin` apart. */
function nearestPairs(one: Placed, others: Placed, margin: number): Pair[] {
  const found: Pair[] = [];
  let least = -margin;
  meet(one, others, least, (own, other, depth) => {
    // Nearer pairs replace those before them, and the first overlap replaces all gaps.
    if (found[0] && found[0].depth <= 0 && depth > Math.min(0, found[0].depth + TIE_U)) found.length = 0;
    if (found.length < MAX_OVERLAPS) found.push({ own, other, depth });
    least = Math.max(least, depth > 0 ? 0 : depth - TIE_U);
    return depth > 0 && found.length === MAX_OVERLAPS ? Number.POSITIVE_INFINITY : least;
  });
  return found.sort((a, b) => a.own.order - b.own.order || a.other.order - b.other.order);
}

/** The ways out for some pairs that are no longer than `longest`, shortest first. */
function exitsOf(pairs: readonly Pair[], one: Placed, others: Placed, longest: number): Exit[] {
  const exits: Exit[] = [];
  const [there, back] = [offsetOf(others.pose, one.pose), offsetOf(one.pose, others.pose)];
  const add = (pair: Pair, owner: Piece, guest: Piece, isOwn: boolean): void => {
    for (let side = 0; side < owner.normals.length; side++) {
      const depth = depthPast(owner, side, guest, isOwn ? there : back);
      if (depth > longest) continue;
      const normal = rotate(owner.normals[side] as Point, (isOwn ? one : others).pose.rotation);
      exits.push({ depth, normal: isOwn ? times(normal, -1) : normal, pair });
    }
  };
  for (const pair of pairs) {
    add(pair, pair.other.piece, pair.own.piece, false);
    add(pair, pair.own.piece, pair.other.piece, true);
  }
  return exits.sort((a, b) => a.depth - b.depth);
}

/** Where each piece is touched: as near as it can be to the middle of what their foremost faces or corners share. */
function touchPoints({ depth, normal, pair }: Exit, one: Placed, others: Placed): [Point, Point] {
  const piece = pair.own.piece.corners.map((corner) => toWorld(one.pose, corner));
  const other = pair.other.piece.corners.map((corner) => toWorld(others.pose, corner));
  const side = { x: -normal.z, z: normal.x };
  const spanOf = (corners: Point[], direction: Point): [number, number] => {
    const front = foremost(corners, direction) - FLAT_U;
    const span = corners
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

/** Whether a point of some pieces' union really faces that way, and is not on a seam with more of the union ahead. */
function faces(union: Placed, { x, z }: Point, direction: Point): boolean {
  return [-PROBE_U, 0, PROBE_U].every(
    (aside) =>
      !covers(union, {
        x: x + direction.x * LIFT_U - direction.z * aside,
        z: z + direction.z * LIFT_U + direction.x * aside,
      }),
  );
}

/**
 * Each pair takes the shortest of its ways out that both outlines face. All that is in the way in the direction of the
 * shortest of those is cleared at once. Probing is the costly part, so it goes by depth and ends early.
 */
function wayOut(exits: Exit[], one: Placed, others: Placed): Exit | undefined {
  const isTrue = (exit: Exit): boolean => {
    const [point, otherPoint] = touchPoints(exit, one, others);
    return faces(one, point, times(exit.normal, -1)) && faces(others, otherPoint, exit.normal);
  };
  const shortest = exits.find(isTrue);
  if (!shortest) return undefined;
  return exits
    .filter(({ normal }) => dot(normal, shortest.normal) > 1 - 1e-9)
    .sort((a, b) => b.depth - a.depth)
    .find(
      (exit) => exit === shortest || exits.find((each) => each.pair === exit.pair && isTrue(each)) === exit,
    );
}

/**
 * How one union of pieces comes clear of another, if they are less than `margin` apart. The shortest way out of one piece
 * may lead into the next, as for a bow at the seam of two tiles, so only ways that both outlines face are taken.
 */
export function touchOf(one: Placed, others: Placed, margin: number): Touch | undefined {
  const pairs = nearestPairs(one, others, margin);
  if (pairs.length === 0) return undefined;
  const deepest = pairs.reduce((a, b) => (b.depth > a.depth ? b : a));
  const isShallow = deepest.depth > 0 && pairs.length < MAX_OVERLAPS;
  const exit =
    (isShallow && wayOut(exitsOf(pairs, one, others, deepest.depth * MAX_DETOUR), one, others)) ||
    (exitsOf([deepest], one, others, Number.POSITIVE_INFINITY)[0] as Exit);
  return { depth: exit.depth, normal: exit.normal, points: touchPoints(exit, one, others) };
}
