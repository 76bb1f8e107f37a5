// A wall of any size, as entities. Pieces meet edge to edge, and walls that touch act as one, so nobody feels the joints.
import { FillRule, intersect } from "clipper2-ts";
import { clamp, distance, MAX_PLATFORM_RADIUS_U, ORIGIN, type Point } from "../../shared/geometry.ts";
import {
  checkPolygons,
  formatPolygons,
  type Polygons,
  STEPS_PER_U,
  signedArea,
  snap,
} from "../../shared/shape/polygons.ts";
import { type Rectangle, rectangleOf } from "../../shared/shape/rectangles.ts";
import { Shape } from "../../shared/shape/shape.ts";
import { SEAM_U } from "../../shared/shape/sweep.ts";

type Polygon = Polygons[number];
type Axis = "x" | "z";

/** How far inside a wall its origin is put, when its middle is not in it. */
const ORIGIN_INSET_U = 0.1;

/** A cut keeps this far from a polygon's corners, since a cut through a corner can leave a polygon that touches itself. */
const CORNER_CLEARANCE_U = 1e-4;

/** A cut along an edge leaves a sliver that is no valid polygon. Leaving out one this thin opens no gap. */
const SLIVER_U = 1e-5;

/** One entity of a wall. It has no rotation. */
export interface WallPiece {
  position: Point;
  /** The property `shape`. */
  text: string;
  /** How far it reaches from its position. */
  radius: number;
}

/** The entities that together cover some simple polygons of the world. */
export function* piecesOf(polygons: Polygons): Generator<WallPiece> {
  if (polygons.length === 0) return;
  const box = boundsOf(polygons);
  const middle = middleOf(box);
  const axis = box.maxX - box.minX >= box.maxZ - box.minZ ? "x" : "z";
  const isSmall = polygons.every((polygon) =>
    polygon.every((point) => distance(point, middle) <= MAX_PLATFORM_RADIUS_U),
  );
  const shape = isSmall ? shapeIfValid(about(middle, polygons)) : undefined;
  const piece = shape && pieceOf(shape, middle);
  if (piece) yield piece;
  else if (isSmall && !shape && polygons.length > 1) {
    // There are too many corners. Polygons may lie on top of each other, so a cut might never lessen their number.
    const along = (polygon: Polygon): number => middleOf(boundsOf([polygon]))[axis];
    const sorted = polygons.toSorted((a, b) => along(a) - along(b));
    yield* piecesOf(sorted.slice(0, sorted.length >> 1));
    yield* piecesOf(sorted.slice(sorted.length >> 1));
  } else if (sideOf(box, axis) > SEAM_U) {
    for (const half of halvesOf(polygons, box, axis)) yield* piecesOf(half);
  }
}

/** Polygons as they are measured from another origin, rounded as a shape's are. */
export function about(origin: Point, polygons: Polygons): Point[][] {
  return polygons.map((polygon) => polygon.map(({ x, z }) => snap({ x: x - origin.x, z: z - origin.z })));
}

/** The shape that some polygons make, or undefined if one entity cannot have that shape. */
export function shapeIfValid(polygons: Polygons): Shape | undefined {
  try {
    return Shape.of(polygons);
  } catch {
    return undefined;
  }
}

/**
 * A wall stands on whatever is under its origin. The middle of a bent one may be over something else, such as a boat in a
 * walled dock, so it gets the nearest point within itself. Undefined if the shape would reach too far from that point.
 */
export function footOf(shape: Shape): Point | undefined {
  if (shape.gap(ORIGIN) < 0) return ORIGIN;
  const foot = shape.inside(ORIGIN, ORIGIN_INSET_U);
  try {
    checkPolygons(about(foot, shape.polygons));
    return foot;
  } catch {
    return undefined;
  }
}

export function boundsOf(polygons: Polygons): Rectangle {
  const box = { minX: Infinity, minZ: Infinity, maxX: -Infinity, maxZ: -Infinity };
  for (const polygon of polygons) {
    for (const { x, z } of polygon) {
      box.minX = Math.min(box.minX, x);
      box.minZ = Math.min(box.minZ, z);
      box.maxX = Math.max(box.maxX, x);
      box.maxZ = Math.max(box.maxZ, z);
    }
  }
  return box;
}

const middleOf = ({ minX, minZ, maxX, maxZ }: Rectangle): Point =>
  snap({ x: (minX + maxX) / 2, z: (minZ + maxZ) / 2 });

const sideOf = (box: Rectangle, axis: Axis): number =>
  axis === "x" ? box.maxX - box.minX : box.maxZ - box.minZ;

function pieceOf(parts: Shape, middle: Point): WallPiece | undefined {
  // The outline is shorter to save and send than the polygons that make it, but a polygon cannot have a hole.
  const isSolid = parts.outline.every((ring) => signedArea(ring) > 0);
  const shape = (isSolid && parts.polygons.length > 1 && shapeIfValid(parts.outline)) || parts;
  const found = footOf(shape);
  if (!found) return undefined;
  const foot = snap(found);
  const polygons = about(foot, shape.polygons);
  return {
    position: snap({ x: middle.x + foot.x, z: middle.z + foot.z }),
    text: formatPolygons(polygons),
    radius: Math.max(...polygons.flat().map((point) => distance(point, ORIGIN))),
  };
}

/** Cuts across the middle of an axis. A polygon that is small beside the whole, as a tile's is, goes uncut to one side. */
function halvesOf(polygons: Polygons, box: Rectangle, axis: Axis): Polygons[] {
  const isLarge = (polygon: Polygon): boolean => sideOf(boundsOf([polygon]), axis) > sideOf(box, axis) / 4;
  const corners = polygons.flatMap((polygon) => (polygon.length > 4 && isLarge(polygon) ? polygon : []));
  let cut = middleOf(box)[axis];
  // However dense the corners are, both halves must be smaller than the whole.
  const furthest = cut + sideOf(box, axis) / 4;
  for (const at of corners.map((corner) => corner[axis]).sort((a, b) => a - b))
    if (Math.abs(at - cut) < CORNER_CLEARANCE_U) cut = Math.min(furthest, at + CORNER_CLEARANCE_U);

  const [low, high]: [Polygon[], Polygon[]] = [[], []];
  const [lowBox, highBox] =
    axis === "x"
      ? [
          { ...box, maxX: cut },
          { ...box, minX: cut },
        ]
      : [
          { ...box, maxZ: cut },
          { ...box, minZ: cut },
        ];
  for (const polygon of polygons) {
    if (isLarge(polygon)) {
      low.push(...clipped(polygon, lowBox).filter(hasWidth));
      high.push(...clipped(polygon, highBox).filter(hasWidth));
    } else (middleOf(boundsOf([polygon]))[axis] < cut ? low : high).push(polygon);
  }
  return [low, high];
}

function hasWidth(polygon: Polygon): boolean {
  const box = boundsOf([polygon]);
  const area = Math.abs(signedArea(about(middleOf(box), [polygon]).flat()));
  return area > SLIVER_U * (sideOf(box, "x") + sideOf(box, "z"));
}

function clipped(polygon: Polygon, { minX, minZ, maxX, maxZ }: Rectangle): Polygon[] {
  if (rectangleOf(polygon))
    return [polygon.map(({ x, z }) => ({ x: clamp(x, minX, maxX), z: clamp(z, minZ, maxZ) }))];
  // Clipper works in whole numbers, which are kept small by measuring from the box's corner.
  const corner = snap({ x: minX, z: minZ });
  const inSteps = ({ x, z }: Point) => ({
    x: Math.round((x - corner.x) * STEPS_PER_U),
    y: Math.round((z - corner.z) * STEPS_PER_U),
  });
  const window = [corner, { x: maxX, z: minZ }, { x: maxX, z: maxZ }, { x: minX, z: maxZ }];
  return intersect([polygon.map(inSteps)], [window.map(inSteps)], FillRule.NonZero).map((path) =>
    path.map(({ x, y }) => ({ x: corner.x + x / STEPS_PER_U, z: corner.z + y / STEPS_PER_U })),
  );
}
