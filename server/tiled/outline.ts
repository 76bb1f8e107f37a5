import { bearing, distance, ORIGIN, type Point, polar, radians, rotate, TAU } from "../../shared/geometry.ts";
import { TILE_U } from "../../shared/terrain.ts";
import { InputError } from "../config/problems.ts";
import { boxOf } from "./centre.ts";
import type { TiledMap } from "./format.ts";
import type { WholeObject } from "./templates.ts";

/** The thickness of a wall that is drawn as a line. */
const LINE_WIDTH_U = 0.5;

/** The sides of an ellipse, and of the two ends of a capsule together. A circle is then true to 0.5% of its radius. */
const ROUND_SIDES = 32;

/**
 * The polygons that an object covers, in u, about its middle and before its rotation. Undefined for a point, which
 * covers nothing. Throws for a line, unless `takesLines`.
 */
export function outlineOf(object: WholeObject, map: TiledMap, takesLines: boolean): Point[][] | undefined {
  const { middle, width, height } = boxOf(object);
  const turn = radians((object.rotation ?? 0) % 360);
  // Tiled turns pixels, so with tiles that are not square the turn and the scale do not commute.
  const inU = (pixel: Point): Point => {
    const { x, z } = rotate(pixel, turn);
    return rotate({ x: (x * TILE_U) / map.tilewidth, z: (z * TILE_U) / map.tileheight }, -turn);
  };
  const points = (object.polygon ?? object.polyline)?.map(({ x, y }) =>
    inU({ x: x - middle.x, z: y - middle.y }),
  );
  if (points && object.polygon) return [points];
  if (points && takesLines) return thicken(points);
  if (points) throw new InputError("a deck needs an area, and this is a polyline; close it into a polygon");
  if (width === 0 && height === 0) return undefined;

  const half = { x: Math.abs(width) / 2, z: Math.abs(height) / 2 };
  const round = Math.min(half.x, half.z);
  const corner = object.ellipse ? half : object.capsule ? { x: round, z: round } : ORIGIN;
  return [roundedBox(half, corner).map(inU)];
}

/** A box about the origin, each of whose corners is a quarter of an ellipse with the radii `corner`. */
function roundedBox(half: Point, corner: Point): Point[] {
  const steps = corner === ORIGIN ? 0 : ROUND_SIDES / 4;
  const quarter = Array.from({ length: steps + 1 }, (_, step) => {
    const { x, z } = polar(ORIGIN, (step * TAU) / ROUND_SIDES, 1);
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
