import { InputError, quote, within } from "../config/problems.ts";
import { validate } from "../config/validate.ts";
import {
  chunkSchema,
  fieldOf,
  layerSchema,
  type TiledChunk,
  type TiledMap,
  type TiledTileData,
  tileDataSchema,
} from "./format.ts";
import { checkSize, MAX_CELLS, MAX_LAYERS, MAX_NESTING, MAX_OBJECTS } from "./limits.ts";
import type { TerrainSource } from "./terrain-names.ts";

interface Layer {
  name: string;
  /** How messages name it. */
  label: string;
  /** In tiles, with those of its groups added. */
  offset: { x: number; y: number };
  /** The layer, then the groups round it from the inside out. */
  lineage: TerrainSource[];
  /** The layer and its groups as the file has them, for reading the map's art. */
  entries: unknown[];
}

export interface TileLayer extends Layer {
  format: TiledTileData;
  /** Still encoded. A finite layer is one chunk. */
  chunks: TiledChunk[];
}

export interface ObjectLayer extends Layer {
  objects: unknown[];
}

/** A layer that holds neither tiles nor objects is an image layer. */
export type AnyLayer = TileLayer | ObjectLayer | Layer;

interface Layers {
  all: AnyLayer[];
  tileLayers: TileLayer[];
  objectLayers: ObjectLayer[];
  objectCount: number;
}

/** A map's layers from the bottom up, taken out of their groups. Hidden ones count too. */
export function flattenLayers(map: TiledMap): Layers {
  const found: Layers = { all: [], tileLayers: [], objectLayers: [], objectCount: 0 };
  let layerCount = 0;
  let cellCount = 0;

  const visit = (entry: unknown, parent: Pick<Layer, "offset" | "lineage" | "entries">): void => {
    if (++layerCount > MAX_LAYERS) throw new InputError(`there are more than ${MAX_LAYERS} layers`);
    if (parent.lineage.length > MAX_NESTING)
      throw new InputError(`groups are nested more than ${MAX_NESTING} deep`);
    const label = `layer ${quote(fieldOf(entry, "name"))}`;
    const own = within(label, () => validate(layerSchema, entry));
    const layer: Layer = {
      name: own.name,
      label,
      offset: {
        x: parent.offset.x + own.offsetx / map.tilewidth,
        y: parent.offset.y + own.offsety / map.tileheight,
      },
      lineage: [{ label, class: own.class, properties: own.properties }, ...parent.lineage],
      entries: [entry, ...parent.entries],
    };
    if (own.type === "group") {
      for (const child of own.layers) visit(child, layer);
    } else if (own.type === "objectgroup") {
      found.all.push({ ...layer, objects: own.objects });
      found.objectCount += own.objects.length;
    } else if (own.type === "tilelayer") {
      const tiles = within(label, () => readChunks(entry, map));
      found.all.push({ ...layer, ...tiles });
      for (const { width, height } of tiles.chunks) cellCount += width * height;
    } else found.all.push(layer);
  };
  for (const entry of map.layers) visit(entry, { offset: { x: 0, y: 0 }, lineage: [], entries: [] });
  found.tileLayers = found.all.filter((layer) => "chunks" in layer);
  found.objectLayers = found.all.filter((layer) => "objects" in layer);

  if (found.objectCount > MAX_OBJECTS)
    throw new InputError(`there are ${found.objectCount} objects; the limit is ${MAX_OBJECTS}`);
  if (cellCount > MAX_CELLS)
    throw new InputError(`the layers have ${cellCount} cells in all; the limit is ${MAX_CELLS}`);
  return found;
}

function readChunks(layer: unknown, map: TiledMap): Pick<TileLayer, "format" | "chunks"> {
  const format = validate(tileDataSchema, layer);
  const chunks = (format.chunks ?? [layer]).map((chunk) => validate(chunkSchema, chunk));
  // In XML, an empty layer of an infinite map still states a size, but has no chunks.
  if (map.infinite && !format.chunks && chunks.every(isBlank)) return { format, chunks: [] };
  for (const { width, height } of chunks) checkSize("it", width, height);
  return { format, chunks };
}

function isBlank({ data = "" }: TiledChunk): boolean {
  return typeof data === "string" ? data.trim() === "" : Array.isArray(data) && data.length === 0;
}
