import { toWorld } from "../../shared/frames.ts";
import { ORIGIN, type Point, radians } from "../../shared/geometry.ts";
import { formatPolygons, type Polygons, parsePolygons } from "../../shared/shape/polygons.ts";
import { TILE_U } from "../../shared/terrain.ts";
import { InputError } from "../config/problems.ts";
import { MAX_WALL_POINTS, MAX_WALL_TILES } from "./limits.ts";
import { whyNotPolygons } from "./outline.ts";
import { about, boundsOf, footOf, piecesOf, shapeIfValid, type WallPiece } from "./wall-pieces.ts";

/** The prefabs that take their `shape` from what was drawn. */
export const DRAWN_PREFABS = ["deck", "wall"];

/** Stands in for the shapes of a wall's pieces, so that its other properties are checked once. */
export const ANY_SHAPE = "0,0 1,0 0,1";

export interface DrawnShape {
  /** The property `shape`. It has not been checked. */
  text: string;
  /** Where the entity goes, from the middle of the drawing and before its rotation. */
  origin: Point;
}

/** The shape of a deck or a wall that is one entity. The polygons are about the middle of the drawing. */
export function drawnShape(polygons: Polygons, prefab: string): DrawnShape {
  const shape = prefab === "wall" ? shapeIfValid(polygons) : undefined;
  const origin = (shape && footOf(shape)) ?? ORIGIN;
  return { text: formatPolygons(about(origin, polygons)), origin };
}

/**
 * The pieces of a wall whose `shape` is too large or too detailed for one entity, at `position` and turned by `degrees`.
 * Undefined if one entity can have that shape, or if the text is no shape at all, which the prefab reports itself.
 */
export function cutIfTooLarge(
  shape: unknown,
  position: Point,
  degrees: number,
): Iterable<WallPiece> | undefined {
  const polygons = polygonsIn(shape);
  if (polygons.length === 0 || shapeIfValid(polygons)) return undefined;
  const { minX, minZ, maxX, maxZ } = boundsOf(polygons);
  if (Math.max(-minX, -minZ, maxX, maxZ) > (MAX_WALL_TILES * TILE_U) / 2)
    throw new InputError(`cannot make this wall: it is more than ${MAX_WALL_TILES} tiles across`);
  const problem = whyNotPolygons(polygons);
  if (problem) throw new InputError(`cannot make this wall: shape: ${problem}`);
  const inWorld = (point: Point): Point => toWorld({ ...position, rotation: radians(degrees % 360) }, point);
  return piecesOf(polygons.map((polygon) => polygon.map(inWorld)));
}

function polygonsIn(shape: unknown): Polygons {
  try {
    const polygons = typeof shape === "string" ? parsePolygons(shape) : [];
    return polygons.flat().length > MAX_WALL_POINTS ? [] : polygons;
  } catch {
    return [];
  }
}
