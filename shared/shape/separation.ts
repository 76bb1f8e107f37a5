import { toLocal } from "../frames.ts";
import type { Point, Pose } from "../geometry.ts";
import { type Piece, SIDE } from "./pieces.ts";

// How far two convex things overlap, each given in its own frame. A gap is a negative depth. A search asks thousands of
// times in a tick, so these read plain numbers and allocate nothing.

/** One frame's pose in another. */
export interface Offset extends Point {
  cos: number;
  sin: number;
}

export function offsetOf(pose: Pose, within: Pose): Offset {
  const { x, z } = toLocal(within, pose);
  const turn = pose.rotation - within.rotation;
  return { x, z, cos: Math.cos(turn), sin: Math.sin(turn) };
}

/** A rectangle: its centre and the direction of one side, and its half sizes along and across that. */
export interface Box extends Offset {
  along: number;
  across: number;
}

/** How far two boxes overlap. It never overstates a gap. */
export function boxDepth(a: Box, b: Box, at: Offset): number {
  const x = at.x + b.x * at.cos - b.z * at.sin - a.x;
  const z = at.z + b.x * at.sin + b.z * at.cos - a.z;
  const cos = b.cos * at.cos - b.sin * at.sin;
  const sin = b.cos * at.sin + b.sin * at.cos;
  const aligned = Math.abs(a.cos * cos + a.sin * sin);
  const crossed = Math.abs(a.cos * sin - a.sin * cos);
  return Math.min(
    a.along + b.along * aligned + b.across * crossed - Math.abs(x * a.cos + z * a.sin),
    a.across + b.along * crossed + b.across * aligned - Math.abs(z * a.cos - x * a.sin),
    b.along + a.along * aligned + a.across * crossed - Math.abs(x * cos + z * sin),
    b.across + a.along * crossed + a.across * aligned - Math.abs(z * cos - x * sin),
  );
}

/** Whether a box reaches in past every side of a piece by more than `least`. */
export function reachesInto({ sides }: Piece, box: Box, at: Offset, least: number): boolean {
  const x = at.x + box.x * at.cos - box.z * at.sin;
  const z = at.z + box.x * at.sin + box.z * at.cos;
  const cos = box.cos * at.cos - box.sin * at.sin;
  const sin = box.cos * at.sin + box.sin * at.cos;
  for (let side = 0; side < sides.length; side += SIDE) {
    const outX = sides[side + 2] as number;
    const outZ = sides[side + 3] as number;
    const half =
      box.along * Math.abs(cos * outX + sin * outZ) + box.across * Math.abs(cos * outZ - sin * outX);
    if (((sides[side] as number) - x) * outX + ((sides[side + 1] as number) - z) * outZ + half <= least)
      return false;
  }
  return true;
}

/** How far a guest reaches in past one side of a piece. */
export function depthPast({ sides }: Piece, index: number, { sides: guest }: Piece, at: Offset): number {
  const side = index * SIDE;
  const outX = sides[side + 2] as number;
  const outZ = sides[side + 3] as number;
  const x = outX * at.cos + outZ * at.sin;
  const z = outZ * at.cos - outX * at.sin;
  let hindmost = Number.POSITIVE_INFINITY;
  for (let corner = 0; corner < guest.length; corner += SIDE) {
    const reach = (guest[corner] as number) * x + (guest[corner + 1] as number) * z;
    if (reach < hindmost) hindmost = reach;
  }
  return ((sides[side] as number) - at.x) * outX + ((sides[side + 1] as number) - at.z) * outZ - hindmost;
}

/** The square of how near the corners of a guest come to the sides of a piece. */
function squaredCornerGap({ sides }: Piece, { sides: guest }: Piece, at: Offset): number {
  let least = Number.POSITIVE_INFINITY;
  for (let corner = 0; corner < guest.length; corner += SIDE) {
    const x = at.x + (guest[corner] as number) * at.cos - (guest[corner + 1] as number) * at.sin;
    const z = at.z + (guest[corner] as number) * at.sin + (guest[corner + 1] as number) * at.cos;
    for (let side = 0; side < sides.length; side += SIDE) {
      const offX = x - (sides[side] as number);
      const offZ = z - (sides[side + 1] as number);
      const out = offX * (sides[side + 2] as number) + offZ * (sides[side + 3] as number);
      const along = offZ * (sides[side + 2] as number) - offX * (sides[side + 3] as number);
      least = Math.min(least, out ** 2 + Math.max(0, -along, along - (sides[side + 4] as number)) ** 2);
    }
  }
  return least;
}

/** How far two pieces overlap, given each one's frame in the other's. It is exact wherever it is over `least`. */
export function pieceDepth(a: Piece, b: Piece, there: Offset, back: Offset, least: number): number {
  let depth = Number.POSITIVE_INFINITY;
  for (let side = 0; side < a.corners.length && depth > least; side++)
    depth = Math.min(depth, depthPast(a, side, b, there));
  for (let side = 0; side < b.corners.length && depth > least; side++)
    depth = Math.min(depth, depthPast(b, side, a, back));
  if (depth > 0 || depth <= least) return depth;
  // A separating axis understates the gap between two corners, and between two spikes by far.
  return -Math.sqrt(Math.min(squaredCornerGap(a, b, there), squaredCornerGap(b, a, back)));
}
