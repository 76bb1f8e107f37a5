import { within } from "../config/problems.ts";
import { validate } from "../config/validate.ts";
import { beside, type TiledFiles } from "./files.ts";
import { objectSchema, type TiledObject, templateSchema } from "./format.ts";
import { classOf } from "./names.ts";
import { propertiesOfTile, type Tile, type TileLookup, type Tilesets } from "./tilesets.ts";

/** An object with all that it inherits from its template and its tile. */
export interface WholeObject extends TiledObject {
  class: string;
  tile: Tile | undefined;
}

/** `from` is the file that holds the object, if that is not the map. */
export type ObjectReader = (entry: unknown, from?: string) => WholeObject;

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
): ObjectReader {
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

  return (entry, from = mapPath) => {
    const own = validate(objectSchema, entry);
    const reference = own.template;
    const template = reference ? within("template", () => templateAt(beside(from, reference))) : undefined;
    const tile = own.gid ? tileAt(own.gid) : template?.tile;
    return {
      ...template?.object,
      ...Object.fromEntries(Object.entries(own).filter(([, value]) => value !== undefined)),
      tile,
      class: classOf(own) || classOf(template?.object) || classOf(tile),
      properties: { ...propertiesOfTile(tile), ...template?.object.properties, ...own.properties },
    };
  };
}
