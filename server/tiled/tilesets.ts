import { withoutFlips } from "../../shared/map-art.ts";
import { InputError, quote, within } from "../config/problems.ts";
import { validate } from "../config/validate.ts";
import { beside, type TiledFiles } from "./files.ts";
import {
  fieldOf,
  type TiledTile,
  type TiledTileset,
  tileSchema,
  tilesetReferenceSchema,
  tilesetSchema,
} from "./format.ts";
import { MAX_TILESETS } from "./limits.ts";
import { looseName } from "./names.ts";

interface Tileset extends Omit<TiledTileset, "tiles"> {
  /** The file that describes it. */
  path: string;
  /** It and its tiles as the file has them, for the reader of art. */
  entry: unknown;
  tiles: Map<number, TiledTile & { entry: unknown }>;
}

export interface Tile extends TiledTile {
  tileset: Tileset;
  /** The id lies beyond the tileset's end, as happens when its image has shrunk. */
  isLost: boolean;
}

export const labelOfTile = ({ id, tileset }: Tile): string => `tile ${id} of tileset ${quote(tileset.name)}`;

/** The properties that a tile gives to an entity. Its terrain is for the cells that it fills, and no prefab would take that. */
export function propertiesOfTile(tile: Tile | undefined): Tile["properties"] {
  return Object.fromEntries(
    Object.entries(tile?.properties ?? {}).filter(([name]) => looseName(name) !== "terrain"),
  );
}

/** Finds a tile by its global id. */
export type TileLookup = (gid: number) => Tile;

/** Loads tilesets. An external one is read once, however many templates use it. */
export class Tilesets {
  readonly #files: TiledFiles;
  readonly #external = new Map<string, Tileset>();

  constructor(files: TiledFiles) {
    this.#files = files;
  }

  /** Loads the tilesets that the file `from` lists. Global ids have meaning only within that file. */
  load(entries: unknown[], from: string): TileLookup {
    if (entries.length > MAX_TILESETS) throw new InputError(`there are more than ${MAX_TILESETS} tilesets`);
    const ranges = entries
      .map((entry) =>
        within(`tileset ${quote(fieldOf(entry, "source") || fieldOf(entry, "name"))}`, () => {
          const { firstgid, source } = validate(tilesetReferenceSchema, entry);
          return { firstgid, tileset: source ? this.#read(beside(from, source)) : parseTileset(entry, from) };
        }),
      )
      .sort((a, b) => b.firstgid - a.firstgid);

    return (flipped) => {
      const gid = withoutFlips(flipped);
      const range = ranges.find(({ firstgid }) => firstgid <= gid);
      if (!range) throw new InputError(`tile ${gid} belongs to no tileset`);
      const { tileset, firstgid } = range;
      const id = gid - firstgid;
      const described = tileset.tiles.get(id);
      const isLost = !described && tileset.tilecount > 0 && id >= tileset.tilecount;
      return { id, width: 0, height: 0, properties: {}, ...described, tileset, isLost };
    };
  }

  #read(path: string): Tileset {
    const tileset =
      this.#external.get(path) ?? this.#files.read(path, "tileset", (content) => parseTileset(content, path));
    this.#external.set(path, tileset);
    return tileset;
  }
}

function parseTileset(content: unknown, path: string): Tileset {
  const tileset = validate(tilesetSchema, content);
  const tiles = tileset.tiles.map((tile) =>
    within(`tile ${quote(fieldOf(tile, "id"))}`, () => ({ ...validate(tileSchema, tile), entry: tile })),
  );
  return { ...tileset, path, entry: content, tiles: new Map(tiles.map((tile) => [tile.id, tile])) };
}
