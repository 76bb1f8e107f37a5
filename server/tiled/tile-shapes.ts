import { InputError, quote, within } from "../config/problems.ts";
import { validate } from "../config/validate.ts";
import { inLayer } from "./centre.ts";
import { collisionSchema, fieldOf, type TiledMap } from "./format.ts";
import { MAX_TILE_SHAPE_CELLS } from "./limits.ts";
import { type Drawing, drawingOf, moved, polygonsOf, whyNotPolygons } from "./outline.ts";
import type { ObjectReader } from "./templates.ts";
import { labelOfTile, type Tile } from "./tilesets.ts";
import type { Warnings } from "./warnings.ts";

const MAX_LISTED_TILES = 8;

/**
 * The shapes that were drawn on tiles in Tiled's collision editor. Only a wall needs them, and they may have been drawn
 * for another engine, so a bad one is a warning and never stops a map from loading.
 */
export class TileShapes {
  readonly #map: TiledMap;
  readonly #readObject: ObjectReader;
  readonly #warnings: Warnings;
  /** The shapes that have been read, by the tile's `objectgroup`. */
  readonly #known = new Map<unknown, Drawing[]>();
  readonly #ignored = new Map<Tile["tileset"], Set<number>>();

  constructor(map: TiledMap, readObject: ObjectReader, warnings: Warnings) {
    this.#map = map;
    this.#readObject = readObject;
    this.#warnings = warnings;
  }

  /** A tile's usable shapes, in its own pixels. Undefined if none were drawn. */
  of(tile: Tile): Drawing[] | undefined {
    if (!hasShapes(tile)) return undefined;
    const shapes = this.#known.get(tile.objectgroup) ?? this.#readAll(tile);
    this.#known.set(tile.objectgroup, shapes);
    return shapes;
  }

  /** Notes that a tile is used where it makes no wall. */
  ignore(tile: Tile): void {
    const { tileset, id } = tile;
    if (hasShapes(tile))
      this.#ignored.set(tileset, (this.#ignored.get(tileset) ?? new Set<number>()).add(id));
  }

  /** Gives one warning for each tileset, since a tileset that was made for another game may have shapes on every tile. */
  warnOfIgnored(): void {
    for (const [{ name }, set] of this.#ignored) {
      const ids = [...set].sort((a, b) => a - b);
      const more = ids.length > MAX_LISTED_TILES ? ` and ${ids.length - MAX_LISTED_TILES} more` : "";
      const tiles = `${ids.length === 1 ? "tile" : "tiles"} ${ids.slice(0, MAX_LISTED_TILES).join(", ")}${more}`;
      this.#warnings.add(
        `tileset ${quote(name)}: the collision shapes of ${tiles} are ignored, since only a tile of class "wall" makes a wall`,
      );
    }
  }

  #readAll(tile: Tile): Drawing[] {
    const entries = this.#orWarn(`${labelOfTile(tile)}: its collision shapes make no wall`, () => {
      if (fieldOf(tile.tileset.grid, "orientation") === "isometric")
        throw new InputError("the tileset's grid is isometric");
      return validate(collisionSchema, tile.objectgroup).objects;
    });
    return entries.flatMap((entry, at) =>
      this.#orWarn(`${labelOfTile(tile)}: its collision shape ${at + 1} makes no wall`, () => [
        this.#read(entry, tile),
      ]),
    );
  }

  #read(entry: unknown, { tileset }: Tile): Drawing {
    const map = this.#map;
    const object = this.#readObject(entry, tileset.path);
    const drawn = drawingOf(object, map);
    if (!drawn) throw new InputError("it is a point");
    const drawing = moved(drawn, (point) => inLayer(object, point));
    const reaches = drawing.points.map(({ x, y }) => Math.hypot(x / map.tilewidth, y / map.tileheight));
    if (Math.max(...reaches) > MAX_TILE_SHAPE_CELLS)
      throw new InputError(`it reaches more than ${MAX_TILE_SHAPE_CELLS} cells from the tile's corner`);
    if (whyNotPolygons(polygonsOf(drawing, map))) throw new InputError("it crosses itself or has no area");
    return drawing;
  }

  #orWarn<Item>(words: string, read: () => Item[]): Item[] {
    try {
      return within(words, read);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.#warnings.add(error.message);
      return [];
    }
  }
}

/** Tiled leaves an empty group behind when a tile's last shape is deleted. */
function hasShapes({ objectgroup }: Tile): boolean {
  const { objects } = (objectgroup ?? {}) as { objects?: unknown };
  return Array.isArray(objects) ? objects.length > 0 : objects !== undefined;
}
