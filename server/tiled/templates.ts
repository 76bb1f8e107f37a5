import { within } from "../config/problems.ts";
import { validate } from "../config/validate.ts";
import { beside, type TiledFiles } from "./files.ts";
import { objectSchema, type TiledObject, templateSchema } from "./format.ts";
import { classOf } from "./names.ts";
import type { Tile, TileLookup, Tilesets } from "./tilesets.ts";

/** An object with all that it inherits from its template and its tile. */
export interface WholeObject extends TiledObject {
  class: string;
  tile: Tile | undefined;
}

interface Template {
  object: TiledObject;
  tile: Tile | undefined;
}

/** Makes a function that checks and completes the objects of one map. Each template is read once. */
export function objectReader(
  mapPath: string,
  files: TiledFiles,
  tilesets: Tilesets,
  tileAt: TileLookup,
): (entry: unknown) => WholeObject {
  const templates = new Map<string, Template>();

  const templateAt = (path: string): Template => {
    const template =
      templates.get(path) ??
      files.read(path, "template", (content) => {
        const { object, tileset } = validate(templateSchema, content);
        const ownTileAt = tilesets.load(tileset === undefined ? [] : [tileset], path);
        return { object, tile: object.gid ? ownTileAt(object.gid) : undefined };
      });
    templates.set(path, template);
    return template;
  };

  return (entry) => {
    const own = validate(objectSchema, entry);
    const reference = own.template;
    const template = reference ? within("template", () => templateAt(beside(mapPath, reference))) : undefined;
    const tile = own.gid ? tileAt(own.gid) : template?.tile;
    // A tile's terrain is for the cells that it fills, and no prefab would take it.
    const { terrain: _terrain, ...tileProperties } = tile?.properties ?? {};
    return {
      ...template?.object,
      ...Object.fromEntries(Object.entries(own).filter(([, value]) => value !== undefined)),
      tile,
      class: classOf(own) || classOf(template?.object) || classOf(tile),
      properties: { ...tileProperties, ...template?.object.properties, ...own.properties },
    };
  };
}
