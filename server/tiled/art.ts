// How a map looks, for `keelson/pixi`. It is read apart from the terrain, so a fault here never stops a map from loading.
import { basename } from "node:path";
import { z } from "zod";
import { radians } from "../../shared/geometry.ts";
import { type ArtLayer, type MapArt, type Picture, type Stamp, withoutFlips } from "../../shared/map-art.ts";
import { type TerrainData, TILE_U } from "../../shared/terrain.ts";
import { InputError, quote, within } from "../config/problems.ts";
import { validate } from "../config/validate.ts";
import { decodeCells } from "./cells.ts";
import { inLayer } from "./centre.ts";
import { extentOfChunk } from "./extent.ts";
import { beside } from "./files.ts";
import { numberFromText, type TiledMap } from "./format.ts";
import type { AnyLayer, ObjectLayer, TileLayer } from "./layers.ts";
import type { WholeObject } from "./templates.ts";
import { fitInObject } from "./tile-fit.ts";
import type { Tile, TileLookup } from "./tilesets.ts";

const MAX_IMAGES = 4096;
const MAX_FRAMES = 1024;
/** The most runs of equal cells, over all layers. Every player downloads a few bytes for each run. */
const MAX_RUNS = 4_000_000;

const amount = z.preprocess(numberFromText, z.number().min(0));
const shown = z.preprocess(numberFromText, z.literal([true, false, 1, 0])).default(true);
const colour = z.string().regex(/^#?([\da-f]{2})?[\da-f]{6}$/i, "must be a colour, as #RRGGBB");
const imageSchema = z.object({ image: z.string().optional(), transparentcolor: colour.optional() });
const showingSchema = z.object({ visible: shown, opacity: amount.default(1) });
const layerSchema = imageSchema.extend({
  ...showingSchema.shape,
  tintcolor: colour.optional(),
  draworder: z.string().optional(),
});
const sheetSchema = imageSchema.extend({
  margin: amount.default(0),
  spacing: amount.default(0),
});
const tileSchema = imageSchema.extend({
  x: amount.default(0),
  y: amount.default(0),
  width: amount.optional(),
  height: amount.optional(),
  animation: z
    .array(z.object({ tileid: amount, duration: amount }))
    .max(MAX_FRAMES)
    .default([]),
});

/** A map's art, and the path of each of its images. */
export interface LoadedArt {
  art: MapArt;
  files: string[];
}

/** What the loader has read of a map. */
export interface ArtSource {
  path: string;
  tiled: TiledMap;
  layers: AnyLayer[];
  terrain: TerrainData;
  tileAt: TileLookup;
  readObject(entry: unknown): WholeObject;
  /** Whether an object of this class becomes an entity or a spawn point, and so is no part of the picture. */
  isPlaced(objectClass: string): boolean;
}

/** Undefined if nothing that shows has an image. */
export function readArt(source: ArtSource): LoadedArt | undefined {
  const { tiled, terrain } = source;
  const reader = new ArtReader(source);
  const layers = source.layers.flatMap((layer) => within(layer.label, () => reader.layer(layer)) ?? []);
  const { images, pictures, files } = reader;
  const pixel = { x: TILE_U / tiled.tilewidth, z: TILE_U / tiled.tileheight };
  const order = {
    leftwards: tiled.renderorder.startsWith("left-"),
    upwards: tiled.renderorder.endsWith("-up"),
  };
  return files.length > 0 ? { art: { terrain, pixel, order, images, pictures, layers }, files } : undefined;
}

class ArtReader {
  readonly images: MapArt["images"] = [];
  readonly files: string[] = [];
  readonly pictures: Picture[] = [];
  readonly #source: ArtSource;
  /** The number of each tile's picture, or 0 if it has none. */
  readonly #numbers = new Map<Tile["tileset"], Map<number, number>>();
  #runs = 0;

  constructor(source: ArtSource) {
    this.#source = source;
  }

  layer(layer: AnyLayer): ArtLayer | undefined {
    const lineage = layer.entries.map((entry) => validate(layerSchema, entry));
    const [own] = lineage;
    if (!own || !lineage.every(({ visible }) => visible)) return undefined;
    const art: ArtLayer = {
      opacity: lineage.reduce((product, { opacity }) => product * Math.min(1, opacity), 1),
      // Tiled writes the alpha first, and CSS last.
      tints: lineage.flatMap(({ tintcolor }) => tintcolor?.replace(/^#?(..)?(.{6})$/, "#$2$1") ?? []),
      chunks: [],
      stamps: [],
    };
    if ("chunks" in layer) art.chunks = this.#chunks(layer);
    else if ("objects" in layer) art.stamps = this.#stamps(layer, own.draworder !== "index");
    else if (own.image) {
      const image = this.#image(this.#source.path, own.image, own.transparentcolor);
      const tile = this.pictures.push({ image, x: 0, y: 0, offset: { x: 0, y: 0 } });
      art.stamps = [{ tile, x: layer.offset.x * TILE_U, z: layer.offset.y * TILE_U, rotation: 0 }];
    }
    return art;
  }

  #chunks(layer: TileLayer): ArtLayer["chunks"] {
    return layer.chunks.map((chunk) => {
      const cells = decodeCells(chunk, layer.format);
      const runs: number[] = [];
      for (let from = 0, at = 1; at <= cells.length; at++) {
        const gid = cells[from] ?? 0;
        if (cells[at] === gid) continue;
        if (++this.#runs > MAX_RUNS)
          throw new InputError(`the layers change tile more than ${MAX_RUNS} times`);
        runs.push(at - from, withoutFlips(gid) === 0 ? 0 : this.#flipped(this.#source.tileAt(gid), gid));
        from = at;
      }
      // The terrain rounds a layer's offset to whole tiles, and what is seen must be what is walked on.
      return { ...extentOfChunk(chunk, layer), runs };
    });
  }

  #stamps({ objects, offset }: ObjectLayer, topDown: boolean): Stamp[] {
    const { tiled, readObject, isPlaced } = this.#source;
    const [across, down] = [TILE_U / tiled.tilewidth, TILE_U / tiled.tileheight];
    const drawn = objects.map((entry) => readObject(entry));
    if (topDown) drawn.sort((a, b) => (a.y ?? 0) - (b.y ?? 0));
    return drawn.flatMap((object) => {
      const { tile, gid = 0, rotation = 0 } = object;
      if (!tile || isPlaced(object.class)) return [];
      const { visible, opacity } = validate(showingSchema, object);
      if (!visible) return [];
      const { middle, size } = fitInObject(tile, object);
      const { x, y } = inLayer(object, middle);
      return {
        tile: this.#flipped(tile, gid),
        x: x * across + offset.x * TILE_U,
        z: y * down + offset.y * TILE_U,
        rotation: radians(rotation % 360),
        size: { x: size.width * across, z: size.height * down },
        ...(opacity < 1 && { opacity }),
      };
    });
  }

  #flipped({ tileset, id }: Tile, gid: number): number {
    const number = within(`tileset ${quote(tileset.name)}`, () => this.#number(tileset, id));
    return number && number + gid - withoutFlips(gid);
  }

  #number(tileset: Tile["tileset"], id: number): number {
    const numbers = this.#numbers.get(tileset) ?? new Map<number, number>();
    this.#numbers.set(tileset, numbers);
    const known = numbers.get(id);
    if (known !== undefined) return known;

    const sheet = validate(sheetSchema, tileset.entry);
    const own = within(`tile ${id}`, () => validate(tileSchema, tileset.tiles.get(id)?.entry ?? {}));
    const { image, transparentcolor } = own.image ? own : sheet;
    if (!image) {
      numbers.set(id, 0);
      return 0;
    }
    const { tilewidth: width, tileheight: height, tileoffset: offset, path } = tileset;
    const place = own.image
      ? { x: own.x, y: own.y, width: own.width, height: own.height }
      : { x: 0, y: 0, width, height, sheet: { index: id, margin: sheet.margin, spacing: sheet.spacing } };
    const picture: Picture = { image: this.#image(path, image, transparentcolor), offset, ...place };
    if (tileset.tilerendersize === "grid") picture.fillsCell = true;
    if (tileset.fillmode === "preserve-aspect-fit") picture.keepsAspect = true;
    const number = this.pictures.push(picture);
    numbers.set(id, number);
    if (own.animation.length > 0)
      picture.frames = own.animation.map(({ tileid, duration }) => ({
        tile: this.#number(tileset, tileid),
        ms: duration,
      }));
    return number;
  }

  #image(from: string, reference: string, transparentColour: string | undefined): number {
    const file = beside(from, reference);
    const transparent = transparentColour?.slice(-6);
    const known = this.files.findIndex(
      (each, at) => each === file && this.images[at]?.transparent === transparent,
    );
    if (known >= 0) return known;
    if (this.files.length === MAX_IMAGES) throw new InputError(`more than ${MAX_IMAGES} images are in use`);
    this.images.push({ name: basename(file), transparent });
    return this.files.push(file) - 1;
  }
}
