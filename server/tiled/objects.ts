import { ORIGIN, type Point, radians, rotate, wrapAngle } from "../../shared/geometry.ts";
import { TILE_U } from "../../shared/terrain.ts";
import { InputError, quote, suggestion, within } from "../config/problems.ts";
import type { MapObject } from "../sim/maps/map.ts";
import type { Catalogue } from "./catalogue.ts";
import { centreOf } from "./centre.ts";
import { DRAWN_PREFABS, drawnShape } from "./drawn-shapes.ts";
import { fieldOf, type TiledMap } from "./format.ts";
import type { ObjectLayer } from "./layers.ts";
import { looseName } from "./names.ts";
import { fitProperties, type Ignore, type Properties } from "./properties.ts";
import type { WholeObject } from "./templates.ts";
import type { Warnings } from "./warnings.ts";

/** An object that means something to the game. */
export interface Placement {
  label: string;
  position: Point;
  /** Left out for a spawn point. */
  object?: MapObject;
}

export const SPAWN_CLASSES = ["spawn", "spawn_point"];

/** The rounding of positions: finer than anyone can place an object, and it hides the rounding of a rotation. */
const STEPS_PER_U = 1e6;

/** Turns objects into spawn points and prefabs. One with no class is taken for a drawing or a note. */
export function placeObjects(
  map: TiledMap,
  layers: ObjectLayer[],
  read: (entry: unknown) => WholeObject,
  catalogue: Catalogue,
  warnings: Warnings,
): Placement[] {
  const classes = [...SPAWN_CLASSES, ...catalogue.names];
  const byLooseName = new Map(classes.map((name) => [looseName(name), name]));
  const placements: Placement[] = [];

  for (const layer of layers) {
    for (const entry of layer.objects) {
      const found = within(labelOf(entry, fieldOf(entry, "name"), layer), () => read(entry));
      const { name = "" } = found;
      const label = labelOf(entry, name, layer);
      const known = classes.includes(found.class) ? found.class : byLooseName.get(looseName(found.class));
      if (known !== undefined) {
        const ignore = (property: string, why: string): void =>
          warnings.add(`${label}: ${quote(property)} is ignored on this ${known}: ${why}`);
        if (SPAWN_CLASSES.includes(known)) {
          fitProperties(found.properties, {}, ignore);
          placements.push({ label, position: positionOf(found, layer, map, ORIGIN) });
        } else {
          const { properties, origin } = within(label, () =>
            propertiesFor(known, found, map, catalogue, ignore),
          );
          const position = positionOf(found, layer, map, origin);
          placements.push({ label, position, object: prefabOf(known, position, found.rotation, properties) });
        }
      } else if (found.class !== "") {
        const hint = catalogue.leftOutNote(found.class) || suggestion(found.class, classes);
        warnings.add(`${label} is left out: unknown class ${quote(found.class)}${hint}`);
      } else if (byLooseName.has(looseName(name))) {
        warnings.add(`${label} is left out: it has no class, and a name does not choose a prefab`);
      }
    }
  }
  return placements;
}

function labelOf(entry: unknown, name: string, layer: ObjectLayer): string {
  const id = /^\d{1,10}$/.exec(fieldOf(entry, "id"))?.[0];
  return ["object", id, name && quote(name), "in", layer.label].filter(Boolean).join(" ");
}

/** Where a point of an object lies in the world. `origin` is in u from its middle, before its rotation. */
function positionOf(object: WholeObject, { offset }: ObjectLayer, map: TiledMap, origin: Point): Point {
  const centre = centreOf(object);
  const arm = rotate(origin, radians((object.rotation ?? 0) % 360));
  // Adding 0 turns -0, which a save cannot hold, into 0.
  const inU = (tiles: number, more: number): number =>
    Math.round((tiles * TILE_U + more) * STEPS_PER_U) / STEPS_PER_U + 0;
  return {
    x: inU(centre.x / map.tilewidth + offset.x, arm.x),
    z: inU(centre.y / map.tileheight + offset.y, arm.z),
  };
}

function propertiesFor(
  prefab: string,
  object: WholeObject,
  map: TiledMap,
  catalogue: Catalogue,
  ignore: Ignore,
): { properties: Properties; origin: Point } {
  const given = object.properties;
  const properties = fitProperties(given, catalogue.schemaOf(prefab, given), ignore);
  const isDrawn = DRAWN_PREFABS.includes(prefab);
  // A property that is added in Tiled and not filled in is an empty string.
  if (isDrawn && properties.shape === "") delete properties.shape;
  const drawn = isDrawn && properties.shape === undefined ? drawnShape(object, map, prefab) : undefined;
  if (drawn) properties.shape = drawn.text;
  const reason = catalogue.whyNot(prefab, properties);
  if (reason !== undefined) throw new InputError(`cannot make this ${prefab}: ${reason}`);
  return { properties, origin: drawn?.origin ?? ORIGIN };
}

function prefabOf(prefab: string, position: Point, rotation = 0, properties: Properties = {}): MapObject {
  const object: MapObject = { prefab, ...position };
  if (rotation % 360 !== 0) object.rotation = wrapAngle(radians(rotation % 360));
  if (Object.keys(properties).length > 0) object.properties = properties;
  return object;
}
