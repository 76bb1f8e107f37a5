import { ORIGIN, type Point, radians, rotate, wrapAngle } from "../../shared/geometry.ts";
import { snap } from "../../shared/shape/polygons.ts";
import { TILE_U } from "../../shared/terrain.ts";
import { InputError, quote, suggestion, within } from "../config/problems.ts";
import type { MapObject } from "../sim/maps/map.ts";
import type { Catalogue } from "./catalogue.ts";
import { centreOf } from "./centre.ts";
import { ANY_SHAPE, cutIfTooLarge, DRAWN_PREFABS, type DrawnShape, drawnShape } from "./drawn-shapes.ts";
import { fieldOf, type TiledMap } from "./format.ts";
import type { ObjectLayer } from "./layers.ts";
import { MAX_WALL_PIECES } from "./limits.ts";
import { isWallClass, looseName } from "./names.ts";
import { outlineOf } from "./outline.ts";
import { fitProperties, type Ignore, type Properties } from "./properties.ts";
import type { ObjectReader, WholeObject } from "./templates.ts";
import type { TileShapes } from "./tile-shapes.ts";
import type { WallPiece } from "./wall-pieces.ts";
import type { Warnings } from "./warnings.ts";

/** A spawn point or an entity that a map makes. */
export interface Placement {
  label: string;
  position: Point;
  /** Left out for a spawn point. */
  object?: MapObject;
  /** Set for a wall that was painted or cut. All the pieces of one wall have the same `whole`. */
  piece?: { whole: object; radius: number };
  /** Whether it comes from tiles, and not from an object. */
  isPainted?: boolean;
}

/** What the loader has read of a map. */
interface Source {
  tiled: TiledMap;
  readObject: ObjectReader;
  shapes: TileShapes;
  catalogue: Catalogue;
  warnings: Warnings;
}

export const SPAWN_CLASSES = ["spawn", "spawn_point"];

/** Turns objects into spawn points and prefabs. One with no class is taken for a drawing or a note. */
export function placeObjects(layers: ObjectLayer[], source: Source): Placement[] {
  const { tiled, readObject, shapes, catalogue, warnings } = source;
  const classes = [...SPAWN_CLASSES, ...catalogue.names];
  const byLooseName = new Map(classes.map((name) => [looseName(name), name]));
  const placements: Placement[] = [];
  let pieces = 0;

  for (const layer of layers) {
    for (const entry of layer.objects) {
      const found = within(labelOf(entry, fieldOf(entry, "name"), layer), () => readObject(entry));
      const { name = "" } = found;
      const label = labelOf(entry, name, layer);
      const known = classes.includes(found.class) ? found.class : byLooseName.get(looseName(found.class));
      if (known === undefined && found.tile) shapes.ignore(found.tile);
      if (known !== undefined) {
        const ignore = (property: string, why: string): void =>
          warnings.add(`${label}: ${quote(property)} is ignored on this ${known}: ${why}`);
        if (SPAWN_CLASSES.includes(known)) {
          fitProperties(found.properties, {}, ignore);
          placements.push({ label, position: positionOf(found, layer, tiled, ORIGIN) });
          continue;
        }
        if (catalogue.areaOf?.(known)) {
          placements.push(...placeArea(known, found, layer, label, ignore, source));
          continue;
        }
        within(label, () => {
          for (const placement of placePrefab(known, found, layer, label, ignore, source)) {
            if (placement.piece && ++pieces > MAX_WALL_PIECES)
              throw new InputError(`the walls of the map make more than ${MAX_WALL_PIECES} pieces`);
            placements.push(placement);
          }
        });
      } else if (found.class !== "") {
        const hint = catalogue.leftOutNote(found.class) || suggestion(found.class, classes);
        warnings.add(`${label} is left out: unknown class ${quote(found.class)}${hint}`);
      } else if (byLooseName.has(looseName(name))) {
        warnings.add(`${label} is left out: it has no class, and a name does not choose a prefab`);
      } else if (layer.lineage.some((each) => isWallClass(each.class))) {
        warnings.add(
          `${label} is no wall: an object needs the class "wall" itself, and not only on its layer`,
        );
      }
    }
  }
  return placements;
}

/** Each piece has all the properties of its wall, the name too. */
export function placePiece(
  label: string,
  piece: WallPiece,
  properties: Properties,
  whole: object,
): Placement {
  const { position, text, radius } = piece;
  const object = prefabOf("wall", position, 0, { ...properties, shape: text });
  return { label, position, object, piece: { whole, radius } };
}

function labelOf(entry: unknown, name: string, layer: ObjectLayer): string {
  const id = /^\d{1,10}$/.exec(fieldOf(entry, "id"))?.[0];
  return ["object", id, name && quote(name), "in", layer.label].filter(Boolean).join(" ");
}

/** Where a point of an object lies in the world. `origin` is in u from its middle, before its rotation. */
function positionOf(object: WholeObject, { offset }: ObjectLayer, map: TiledMap, origin: Point): Point {
  const centre = centreOf(object);
  const arm = rotate(origin, radians((object.rotation ?? 0) % 360));
  // The rounding is finer than anyone can place an object, and it hides the rounding of a rotation.
  return snap({
    x: (centre.x / map.tilewidth + offset.x) * TILE_U + arm.x,
    z: (centre.y / map.tileheight + offset.y) * TILE_U + arm.z,
  });
}

/** An object is one entity, unless it is a wall that is too large for one. */
function* placePrefab(
  prefab: string,
  object: WholeObject,
  layer: ObjectLayer,
  label: string,
  ignore: Ignore,
  source: Source,
): Generator<Placement> {
  const { tiled, catalogue } = source;
  const given = object.properties;
  const schema = catalogue.schemaOf(prefab, given);
  const properties = fitProperties(given, schema, ignore);
  // A game's own `deck` or `wall` may take no shape.
  const isDrawn =
    DRAWN_PREFABS.includes(prefab) && Boolean(schema.properties?.shape ?? schema.additionalProperties);
  // A property that is added in Tiled and not filled in is an empty string.
  if (isDrawn && properties.shape === "") delete properties.shape;
  const drawn = isDrawn && properties.shape === undefined ? shapeOf(prefab, object, source) : undefined;
  if (drawn) properties.shape = drawn.text;
  const position = positionOf(object, layer, tiled, drawn?.origin ?? ORIGIN);

  const reason = catalogue.whyNot(prefab, properties);
  if (reason === undefined) {
    yield { label, position, object: prefabOf(prefab, position, object.rotation, properties) };
    return;
  }
  const pieces = prefab === "wall" && cutIfTooLarge(properties.shape, position, object.rotation ?? 0);
  const problem = pieces ? catalogue.whyNot(prefab, { ...properties, shape: ANY_SHAPE }) : reason;
  if (!pieces || problem !== undefined) throw new InputError(`cannot make this ${prefab}: ${problem}`);
  for (const piece of pieces) yield placePiece(label, piece, properties, object);
}

/**
 * A zone or a gate has the name and the outline of its object. One that cannot be made is left out with a warning, and
 * does not stop the map from loading, because a map may have had objects of these classes before the prefabs existed.
 */
function placeArea(
  prefab: string,
  object: WholeObject,
  layer: ObjectLayer,
  label: string,
  ignore: Ignore,
  { tiled, catalogue, warnings }: Source,
): Placement[] {
  const given = object.properties;
  const fitted = Object.entries(fitProperties(given, catalogue.schemaOf(prefab, given), ignore));
  // A property that is added in Tiled and not filled in is an empty string.
  const properties: Properties = Object.fromEntries(fitted.filter(([, value]) => value !== ""));
  if (object.name) properties.name ??= object.name;
  try {
    const polygons =
      properties.shape === undefined && properties.radius === undefined && outlineOf(object, tiled);
    if (polygons) properties.shape = drawnShape(polygons, prefab).text;
    const problem = catalogue.whyNot(prefab, properties);
    if (problem) throw new InputError(problem);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    warnings.add(`${label} is left out: cannot make this ${catalogue.areaOf?.(prefab)}: ${error.message}`);
    return [];
  }
  const position = positionOf(object, layer, tiled, ORIGIN);
  return [{ label, position, object: prefabOf(prefab, position, object.rotation, properties) }];
}

/** The shape of a deck or a wall as it was drawn, or undefined if it was placed as a point. */
function shapeOf(prefab: string, object: WholeObject, { tiled, shapes }: Source): DrawnShape | undefined {
  const { tile, polygon, polyline } = object;
  if (prefab === "deck" && polyline && !polygon)
    throw new InputError("a deck needs an area, and this is a polyline; close it into a polygon");
  const polygons = outlineOf(object, tiled, tile && prefab === "wall" ? shapes.of(tile) : undefined);
  return polygons && drawnShape(polygons, prefab);
}

function prefabOf(prefab: string, position: Point, rotation = 0, properties: Properties = {}): MapObject {
  const object: MapObject = { prefab, ...position };
  if (rotation % 360 !== 0) object.rotation = wrapAngle(radians(rotation % 360));
  if (Object.keys(properties).length > 0) object.properties = properties;
  return object;
}
