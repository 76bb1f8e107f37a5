import {
  bearing,
  distance,
  MAX_PLATFORM_RADIUS_U,
  ORIGIN,
  type Point,
  polar,
  radians,
  rotate,
  TAU,
} from "../../shared/geometry.ts";
import { type Polygons, ringOf, whyNotSimple } from "../../shared/shape/polygons.ts";
import { TILE_U } from "../../shared/terrain.ts";
import { InputError } from "../config/problems.ts";
import { boxOf, type Pixel, type Size } from "./centre.ts";
import type { TiledMap } from "./format.ts";
import type { WholeObject } from "./templates.ts";
import { fitInObject } from "./tile-fit.ts";

/** The thickness of a wall that is drawn as a line. */
const LINE_WIDTH_U = 0.5;

/** The sides of an ellipse, and of the two ends of a capsule together. A circle is then true to 0.5% of its radius. */
const ROUND_SIDES = 32;
const MAX_ROUND_SIDES = 1024;

/** A polygon or a line, in pixels. */
export interface Drawing {
  points: Pixel[];
  isLine: boolean;
}

export const moved = ({ points, isLine }: Drawing, move: (point: Pixel) => Pixel): Drawing => ({
  points: points.map(move),
  isLine,
});

/** A rectangle whose top left corner is the origin. */
export const boxDrawing = ({ width, height }: Size): Drawing => ({
  points: [
    { x: 0, y: 0 },
    { x: width, y: 0 },
    { x: width, y: height },
    { x: 0, y: height },
  ],
  isLine: false,
});

/** What was drawn for an object, from its anchor and before its rotation. Undefined for a point, which covers nothing. */
export function drawingOf(object: WholeObject, map: TiledMap): Drawing | undefined {
  const points = object.polygon ?? object.polyline;
  if (points) return { points, isLine: !object.polygon };
  const { middle, width, height } = boxOf(object);
  if (width === 0 && height === 0) return undefined;

  const half = { x: Math.abs(width) / 2, z: Math.abs(height) / 2 };
  const round = Math.min(half.x, half.z);
  const corner = object.ellipse ? half : object.capsule ? { x: round, z: round } : ORIGIN;
  const radiusU = (Math.max(corner.x, corner.z) * TILE_U) / Math.max(map.tilewidth, map.tileheight);
  // A curve that is too large for one entity gets more sides, which keep it within 0.1 u of what was drawn.
  const sides = radiusU > MAX_PLATFORM_RADIUS_U ? 8 * Math.ceil(Math.sqrt(radiusU)) : ROUND_SIDES;
  const box = roundedBox(half, corner, Math.min(sides, MAX_ROUND_SIDES));
  return { points: box.map(({ x, z }) => ({ x: middle.x + x, y: middle.y + z })), isLine: false };
}

/**
 * The polygons that an object covers, in u, about its middle and before its rotation. Undefined for a point. A tile
 * covers `tileShapes` if there are any, and otherwise its rectangle.
 */
export function outlineOf(
  object: WholeObject,
  map: TiledMap,
  tileShapes: Drawing[] = [],
): Point[][] | undefined {
  const { middle } = boxOf(object);
  const fit = object.tile && tileShapes.length > 0 && fitInObject(object.tile, object);
  const drawings = fit
    ? tileShapes.map((shape) => moved(shape, fit.place))
    : [drawingOf(object, map) ?? []].flat();
  if (drawings.length === 0) return undefined;
  const turn = radians((object.rotation ?? 0) % 360);
  const fromMiddle = ({ x, y }: Pixel): Pixel => ({ x: x - middle.x, y: y - middle.y });
  return drawings.flatMap((drawing) => polygonsOf(moved(drawing, fromMiddle), map, turn));
}

/** A drawing in u. With a `turn`, the polygons lie as Tiled draws them once they too are turned by that angle. */
export function polygonsOf({ points, isLine }: Drawing, map: TiledMap, turn = 0): Point[][] {
  // Tiled turns pixels, so with tiles that are not square the turn and the scale do not commute.
  const inU = points.map((pixel) => {
    const { x, z } = rotate({ x: pixel.x, z: pixel.y }, turn);
    return rotate({ x: (x * TILE_U) / map.tilewidth, z: (z * TILE_U) / map.tileheight }, -turn);
  });
  return isLine ? thicken(inU) : [inU];
}

/** What is wrong with some polygons apart from their size, or undefined if nothing is. */
export function whyNotPolygons(polygons: Polygons): string | undefined {
  for (const [at, polygon] of polygons.entries()) {
    const problem = whyNotSimple(ringOf(polygon));
    if (problem) return `polygon ${at + 1} ${problem}`;
  }
  return undefined;
}

/** A box about the origin, each of whose corners is a quarter of an ellipse with the radii `corner`. */
function roundedBox(half: Point, corner: Point, sides: number): Point[] {
  const steps = corner === ORIGIN ? 0 : sides / 4;
  const quarter = Array.from({ length: steps + 1 }, (_, step) => {
    const { x, z } = polar(ORIGIN, (step * TAU) / sides, 1);
    return { x: half.x - corner.x * (1 - x), z: half.z - corner.z * (1 - z) };
  });
  const side = [...quarter, ...quarter.map(({ x, z }) => ({ x: -x, z })).reverse()];
  return withoutRepeats([...side, ...side.map(({ x, z }) => ({ x: -x, z: -z }))]);
}

/** A strip for each stretch. They overlap at the joints, and stop short at the ends so that a door is as wide as drawn. */
function thicken(line: Point[]): Point[][] {
  const points = withoutRepeats(line);
  const [first, last] = [points[0], points.at(-1)];
  if (!first || !last || first === last) throw new InputError("a polyline needs two points that differ");
  const half = LINE_WIDTH_U / 2;
  const isLoop = isSame(first, last);
  return points.slice(1).map((to, at) => {
    const from = points[at] ?? first;
    const along = bearing(from, to);
    const start = polar(from, along, from === first && !isLoop ? 0 : -half);
    const end = polar(to, along, to === last && !isLoop ? 0 : half);
    const across = along + TAU / 4;
    return [
      polar(start, across, -half),
      polar(end, across, -half),
      polar(end, across, half),
      polar(start, across, half),
    ];
  });
}

const isSame = (a: Point, b: Point): boolean => distance(a, b) < 1e-6;

const withoutRepeats = (points: Point[]): Point[] =>
  points.filter((point, at) => at === 0 || !isSame(point, points[at - 1] ?? point));
