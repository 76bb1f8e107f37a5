import { ORIGIN, type Point } from "../../shared/geometry.ts";
import { checkPolygons, formatPolygons, STEPS_PER_U } from "../../shared/shape/polygons.ts";
import { Shape } from "../../shared/shape/shape.ts";
import type { TiledMap } from "./format.ts";
import { outlineOf } from "./outline.ts";
import type { WholeObject } from "./templates.ts";

/** The prefabs that take their `shape` from what was drawn. */
export const DRAWN_PREFABS = ["deck", "wall"];

/** How far inside a wall its origin is put, when its middle is not in it. */
const ORIGIN_INSET_U = 0.1;

export interface DrawnShape {
  /** The property `shape`. It has not been checked. */
  text: string;
  /** Where the entity goes, from the middle of the drawing and before its rotation. */
  origin: Point;
}

/** The shape of a deck or a wall as it was drawn, or undefined if it was placed as a point. */
export function drawnShape(object: WholeObject, map: TiledMap, prefab: string): DrawnShape | undefined {
  const polygons = outlineOf(object, map, prefab === "wall");
  if (!polygons) return undefined;
  const origin = prefab === "wall" ? footOf(polygons) : ORIGIN;
  return { text: formatPolygons(about(origin, polygons)), origin };
}

function about(origin: Point, polygons: Point[][]): Point[][] {
  const snap = (value: number): number => Math.round(value * STEPS_PER_U) / STEPS_PER_U;
  return polygons.map((polygon) =>
    polygon.map(({ x, z }) => ({ x: snap(x - origin.x), z: snap(z - origin.z) })),
  );
}

/**
 * A wall stands on whatever is under its origin. The middle of a bent one may be over something else, such as a boat in a
 * walled dock, so it gets the nearest point within itself.
 */
function footOf(polygons: Point[][]): Point {
  try {
    const shape = Shape.of(polygons);
    if (shape.gap(ORIGIN) < 0) return ORIGIN;
    const foot = shape.inside(ORIGIN, ORIGIN_INSET_U);
    checkPolygons(about(foot, polygons));
    return foot;
  } catch {
    // The shape is too large unless it is centred, or it is invalid, which the prefab reports itself.
    return ORIGIN;
  }
}
