// The parts of Tiled's JSON format that we use. XML is first rewritten in the same shape, with its numbers
// still as text. Lists are checked an entry at a time by their readers, so that a fault can name its owner.
import { z } from "zod";
import { InputError } from "../config/problems.ts";
import { MAX_NESTING, MAX_PROPERTIES, MAX_TILE_SHAPES } from "./limits.ts";

const MAX_PIXELS = 1e9;
const MAX_GID = 0xffff_ffff;
const MAX_OUTLINE_POINTS = 4096;
const MAX_NAME_LENGTH = 1024;

/** Text that spells a number becomes that number. Anything else is left for a schema to refuse. */
export function numberFromText(value: unknown): unknown {
  return typeof value === "string" && /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(value.trim())
    ? Number(value)
    : value;
}

const numeric = (schema: z.ZodNumber): z.ZodType<number> => z.preprocess(numberFromText, schema);
const pixels = numeric(z.number().min(-MAX_PIXELS).max(MAX_PIXELS));
const whole = numeric(z.int());
const count = numeric(z.int().min(0));
const size = numeric(z.int().min(1));
const label = z.string().max(MAX_NAME_LENGTH);
const entries = z.array(z.unknown()).default([]);
/** Says how to draw something. A value that is not understood is taken for the default, as Tiled takes it. */
const hint = z.string().catch("");
/** Checked only by the reader that needs it, so that a fault in it does not stop the map from loading. */
const unchecked = z.unknown().optional();
const point = z.object({ x: pixels.default(0), y: pixels.default(0) });

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** The length is checked first, so that a huge list costs one fault and not one for each entry. */
const listOf = <Entry>(entry: z.ZodType<Entry>, max: number): z.ZodType<Entry[]> =>
  z.array(z.unknown()).max(max).pipe(z.array(entry));

const ITEM_KEYS = ["type", "propertytype", "value"];

const isTypedItem = (item: unknown): item is { value: unknown } =>
  isRecord(item) &&
  "type" in item &&
  "value" in item &&
  Object.keys(item).every((key) => ITEM_KEYS.includes(key));

/** Tiled's JSON wraps each item of a list as `{ type, value }`. */
function plainValue(value: unknown, depth = 0): unknown {
  if (depth > MAX_NESTING + 1) throw new InputError(`properties are nested more than ${MAX_NESTING} deep`);
  if (Array.isArray(value))
    return value.map((item) => plainValue(isTypedItem(item) ? item.value : item, depth + 1));
  if (!isRecord(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([name, member]) => [name, plainValue(member, depth + 1)]),
  );
}

const properties = z
  .preprocess(
    // Before Tiled 1.2, properties were a plain object.
    (given) => (isRecord(given) ? Object.entries(given).map(([name, value]) => ({ name, value })) : given),
    listOf(z.object({ name: label, value: z.unknown().optional() }), MAX_PROPERTIES),
  )
  .transform(
    (list): Record<string, unknown> =>
      Object.fromEntries(list.map(({ name, value }) => [name, plainValue(value)])),
  )
  .default({});

export const mapSchema = z.object({
  orientation: z.string(),
  width: count,
  height: count,
  tilewidth: size,
  tileheight: size,
  infinite: z
    .preprocess(numberFromText, z.literal([true, false, 1, 0]))
    .transform(Boolean)
    .default(false),
  renderorder: hint,
  tilesets: entries,
  layers: z.array(z.unknown()),
});

export const tilesetReferenceSchema = z.object({ firstgid: size, source: z.string().optional() });

const ALIGNMENTS = [
  "unspecified",
  "topleft",
  "top",
  "topright",
  "left",
  "center",
  "right",
  "bottomleft",
  "bottom",
  "bottomright",
] as const;

export const tilesetSchema = z.preprocess(
  withTileList,
  z.object({
    name: label.default(""),
    tilewidth: count.default(0),
    tileheight: count.default(0),
    tilecount: count.default(0),
    objectalignment: z.enum(ALIGNMENTS).default("unspecified"),
    tileoffset: point.prefault({}),
    tilerendersize: hint,
    fillmode: hint,
    grid: unchecked,
    tiles: entries,
  }),
);

/** Before Tiled 1.2, tiles and their properties were two objects keyed by id. */
function withTileList(tileset: unknown): unknown {
  if (!isRecord(tileset) || Array.isArray(tileset.tiles)) return tileset;
  const { tiles = {}, tileproperties = {} } = tileset;
  if (!isRecord(tiles) || !isRecord(tileproperties)) return tileset;
  const list = Object.keys({ ...tiles, ...tileproperties }).map((id) => ({
    ...(isRecord(tiles[id]) ? tiles[id] : {}),
    id,
    properties: tileproperties[id],
  }));
  return { ...tileset, tiles: list };
}

export const tileSchema = z.object({
  id: count,
  class: label.optional(),
  type: label.optional(),
  imagewidth: count.optional(),
  imageheight: count.optional(),
  /** The size of the part of the image that the tile uses. */
  width: count.catch(0),
  height: count.catch(0),
  objectgroup: unchecked,
  properties,
});

export const collisionSchema = z.object({ objects: listOf(z.unknown(), MAX_TILE_SHAPES) });

export const layerSchema = z.object({
  type: z.enum(["tilelayer", "objectgroup", "imagelayer", "group"]),
  name: label.default(""),
  class: label.default(""),
  offsetx: pixels.default(0),
  offsety: pixels.default(0),
  properties,
  layers: entries,
  objects: entries,
});

export const chunkSchema = z.object({
  x: whole.default(0),
  y: whole.default(0),
  width: count,
  height: count,
  data: z.unknown().optional(),
});

export const tileDataSchema = z.object({
  encoding: z.string().default(""),
  compression: z.string().default(""),
  chunks: z.array(z.unknown()).optional(),
});

/** What an object leaves out comes from its template, so nothing here has a default. */
export const objectSchema = z.object({
  name: label.optional(),
  class: label.optional(),
  type: label.optional(),
  template: z.string().optional(),
  gid: numeric(z.int().min(0).max(MAX_GID)).optional(),
  x: pixels.optional(),
  y: pixels.optional(),
  width: pixels.optional(),
  height: pixels.optional(),
  rotation: numeric(z.number()).optional(),
  visible: unchecked,
  opacity: unchecked,
  point: z.boolean().optional(),
  ellipse: z.boolean().optional(),
  capsule: z.boolean().optional(),
  polygon: listOf(point, MAX_OUTLINE_POINTS).optional(),
  polyline: listOf(point, MAX_OUTLINE_POINTS).optional(),
  properties,
});

export const templateSchema = z.object({ tileset: z.unknown().optional(), object: objectSchema });

export type TiledMap = z.output<typeof mapSchema>;
export type TiledTileset = z.output<typeof tilesetSchema>;
export type TiledTile = z.output<typeof tileSchema>;
export type TiledChunk = z.output<typeof chunkSchema>;
export type TiledTileData = z.output<typeof tileDataSchema>;
export type TiledObject = z.output<typeof objectSchema>;

/** A field of something that has not been checked yet, for naming it in a message. */
export function fieldOf(thing: unknown, key: string): string {
  const value = isRecord(thing) ? thing[key] : undefined;
  return typeof value === "string" || typeof value === "number" ? String(value) : "";
}
