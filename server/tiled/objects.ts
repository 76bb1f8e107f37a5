import { type Point, radians, wrapAngle } from "../../shared/geometry.ts";
import { TILE_U } from "../../shared/terrain.ts";
import { InputError, quote, suggestion, within } from "../config/problems.ts";
import type { MapObject } from "../sim/maps/map.ts";
import { centreOf } from "./centre.ts";
import { fieldOf, type TiledMap } from "./format.ts";
import type { ObjectLayer } from "./layers.ts";
import { looseName } from "./names.ts";
import type { WholeObject } from "./templates.ts";
import type { Warnings } from "./warnings.ts";

/** The prefabs that a map may place. */
export interface Catalogue {
  names: readonly string[];
  /** Why a prefab cannot be made with these properties, or undefined if it can. */
  whyNot(prefab: string, properties: Record<string, unknown>): string | undefined;
}

/** An object that means something to the game. */
export interface Placement {
  label: string;
  position: Point;
  /** Left out for a spawn point. */
  object?: MapObject;
}

const SPAWN_CLASSES = ["spawn", "spawn_point"];

/** Finer than anyone can place an object, and it hides the rounding of a rotation. */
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
        const position = positionOf(found, layer, map);
        if (SPAWN_CLASSES.includes(known)) placements.push({ label, position });
        else
          placements.push({
            label,
            position,
            object: within(label, () => prefabOf(known, found, position, catalogue)),
          });
      } else if (found.class !== "") {
        warnings.add(
          `${label} is left out: unknown class ${quote(found.class)}${suggestion(found.class, classes)}`,
        );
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

function positionOf(object: WholeObject, { offset }: ObjectLayer, map: TiledMap): Point {
  const centre = centreOf(object);
  // Adding 0 turns -0, which a save cannot hold, into 0.
  const inU = (tiles: number): number => Math.round(tiles * TILE_U * STEPS_PER_U) / STEPS_PER_U + 0;
  return { x: inU(centre.x / map.tilewidth + offset.x), z: inU(centre.y / map.tileheight + offset.y) };
}

function prefabOf(
  prefab: string,
  { properties, rotation = 0 }: WholeObject,
  position: Point,
  catalogue: Catalogue,
): MapObject {
  const reason = catalogue.whyNot(prefab, properties);
  if (reason !== undefined) throw new InputError(`cannot make this ${prefab}: ${reason}`);
  const object: MapObject = { prefab, ...position };
  if (rotation % 360 !== 0) object.rotation = wrapAngle(radians(rotation % 360));
  if (Object.keys(properties).length > 0) object.properties = properties;
  return object;
}
