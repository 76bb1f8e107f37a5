import { toLocal } from "../frames.ts";
import { ORIGIN, type Point, type Pose } from "../geometry.ts";
import { type Piece, piecesOf, SIDE } from "./pieces.ts";
import { type Box, boxDepth, offsetOf, pieceDepth, reachesInto } from "./separation.ts";
import type { Shape } from "./shape.ts";

// A bounding volume hierarchy, so that a search reads only the pieces that are near. Its boxes may lie at any angle,
// since an upright box round a long, slanting piece is mostly empty.

/** Boxes are this much too large, so that rounding cannot leave a corner outside its box. */
export const SLACK_U = 1e-9;

/** A piece, and its place among the others of its body, which breaks ties. */
export interface Leaf {
  piece: Piece;
  order: number;
}

type Halves = [PieceTree, PieceTree];

/** A box round some pieces. What is in it is worked out when it is first opened, so a new shape pays only for what is searched. */
export class PieceTree {
  readonly box: Box;
  #content: Halves | Leaf | undefined;
  readonly #open: () => Halves | Leaf;

  constructor(box: Box, open: () => Halves | Leaf) {
    this.box = box;
    this.#open = open;
  }

  get content(): Halves | Leaf {
    this.#content ??= this.#open();
    return this.#content;
  }
}

/** The least box round some pieces that lies along their longest sides. */
function boxRound(leaves: readonly Leaf[]): Box {
  // Angles are doubled for the sum, or opposite sides would cancel.
  let [grainX, grainZ] = [0, 0];
  for (const { piece } of leaves) {
    grainX += piece.longest.x ** 2 - piece.longest.z ** 2;
    grainZ += 2 * piece.longest.x * piece.longest.z;
  }
  const angle = Math.atan2(grainZ, grainX) / 2;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  let [back, front, left, right] = [Infinity, -Infinity, Infinity, -Infinity];
  for (const { piece } of leaves) {
    const { sides } = piece;
    for (let side = 0; side < sides.length; side += SIDE) {
      const ahead = (sides[side] as number) * cos + (sides[side + 1] as number) * sin;
      const aside = (sides[side + 1] as number) * cos - (sides[side] as number) * sin;
      if (ahead < back) back = ahead;
      if (ahead > front) front = ahead;
      if (aside < left) left = aside;
      if (aside > right) right = aside;
    }
  }
  const [ahead, aside] = [(back + front) / 2, (left + right) / 2];
  const [along, across] = [front - ahead + SLACK_U, right - aside + SLACK_U];
  return { x: cos * ahead - sin * aside, z: sin * ahead + cos * aside, cos, sin, along, across };
}

/**
 * Splits some pieces in two, across the axis on which their centres spread furthest. Pieces that are much longer than
 * that spread are split off first, since each would swell all the boxes above it.
 */
function halves(leaves: Leaf[]): Leaf[][] {
  let [minX, maxX, minZ, maxZ, radii] = [Infinity, -Infinity, Infinity, -Infinity, 0];
  for (const { piece } of leaves) {
    minX = Math.min(minX, piece.x);
    maxX = Math.max(maxX, piece.x);
    minZ = Math.min(minZ, piece.z);
    maxZ = Math.max(maxZ, piece.z);
    radii += piece.radius;
  }
  const long = Math.max((2 * radii) / leaves.length, (maxX - minX) / 4, (maxZ - minZ) / 4);
  const isLong = ({ piece }: Leaf): boolean => piece.radius > long;
  const isAhead = ({ piece }: Leaf): boolean =>
    maxX - minX > maxZ - minZ ? 2 * piece.x > minX + maxX : 2 * piece.z > minZ + maxZ;
  const goesFirst = leaves.some(isLong) ? isLong : isAhead;
  const parts = [leaves.filter(goesFirst), leaves.filter((leaf) => !goesFirst(leaf))];
  const middle = leaves.length >> 1;
  return parts.every((part) => part.length > 0) ? parts : [leaves.slice(0, middle), leaves.slice(middle)];
}

/** The tree of one or more pieces. */
export const treeOf = (leaves: Leaf[]): PieceTree =>
  new PieceTree(boxRound(leaves), () =>
    leaves.length === 1 ? (leaves[0] as Leaf) : (halves(leaves).map(treeOf) as Halves),
  );

/** A union of pieces at a pose. */
export interface Placed {
  trees: readonly PieceTree[];
  pose: Pose;
}

const plantTrees = (shape: Shape): PieceTree[] => [
  treeOf(piecesOf(shape).map((piece, order) => ({ piece, order }))),
];

const treesOf = (shape: Shape): PieceTree[] => shape.derived(plantTrees);

export const placeShape = (shape: Shape, pose: Pose): Placed => ({ trees: treesOf(shape), pose });

/** A polygon with more corners than this takes a good part of a tick to cut up. */
const INTRICATE_CORNERS = 256;

/** The top of a tree is the costly part to open, since each of its boxes holds many pieces. */
const TOP_LEVELS = 6;

/** Does the work on an intricate shape that would otherwise hold up the tick of its first collision. */
export function prepareForContact(shape: Shape): void {
  if (!shape.parts.some(({ ring }) => ring.length > INTRICATE_CORNERS)) return;
  let level = treesOf(shape);
  for (let depth = 0; depth < TOP_LEVELS; depth++)
    level = level.flatMap(({ content }) => (Array.isArray(content) ? content : []));
}

const UNMOVED = offsetOf({ ...ORIGIN, rotation: 0 }, { ...ORIGIN, rotation: 0 });

/** Whether a point is in any piece. */
export function covers({ trees, pose }: Placed, point: Point): boolean {
  const { x, z } = toLocal(pose, point);
  const spot: Box = { x, z, cos: 1, sin: 0, along: 0, across: 0 };
  const search = (tree: PieceTree): boolean => {
    if (boxDepth(tree.box, spot, UNMOVED) < 0) return false;
    const { content } = tree;
    return Array.isArray(content)
      ? search(content[0]) || search(content[1])
      : reachesInto(content.piece, spot, UNMOVED, -SLACK_U);
  };
  return trees.some(search);
}

/**
 * Visits each pair of pieces, one of each union, that overlap by more than `least`, likeliest first. A gap is a negative
 * depth. `visit` returns what `least` is from then on.
 */
export function meet(
  one: Placed,
  other: Placed,
  least: number,
  visit: (own: Leaf, theirs: Leaf, depth: number) => number,
): void {
  const there = offsetOf(other.pose, one.pose);
  const back = offsetOf(one.pose, other.pose);
  const searchBoth = (a: PieceTree, b: PieceTree, c: PieceTree, d: PieceTree): void => {
    const first = boxDepth(a.box, b.box, there);
    const second = boxDepth(c.box, d.box, there);
    if (first >= second && first > least) search(a, b);
    if (second > least) search(c, d);
    if (first < second && first > least) search(a, b);
  };
  const search = (a: PieceTree, b: PieceTree): void => {
    const own = a.content;
    const theirs = b.content;
    if (Array.isArray(own) && Array.isArray(theirs)) {
      if (a.box.along * a.box.across >= b.box.along * b.box.across) searchBoth(own[0], b, own[1], b);
      else searchBoth(a, theirs[0], a, theirs[1]);
    } else if (Array.isArray(own)) {
      // The box of a large triangle juts far out of its hull, so a lone piece is tried by its own sides too.
      if (reachesInto((theirs as Leaf).piece, a.box, back, least)) searchBoth(own[0], b, own[1], b);
    } else if (Array.isArray(theirs)) {
      if (reachesInto(own.piece, b.box, there, least)) searchBoth(a, theirs[0], a, theirs[1]);
    } else {
      const depth = pieceDepth(own.piece, theirs.piece, there, back, least);
      if (depth > least) least = visit(own, theirs, depth);
    }
  };
  for (const a of one.trees)
    for (const b of other.trees) if (boxDepth(a.box, b.box, there) > least) search(a, b);
}
