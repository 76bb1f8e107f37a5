import { Color, Container, Sprite, Texture } from "pixi.js";
import {
  type ArtChunk,
  FLIPPED_ACROSS,
  FLIPPED_DIAGONALLY,
  FLIPPED_DOWN,
  MAP_ART_PATH,
  type MapArt,
  type Picture,
  type Stamp,
  withoutFlips,
} from "../../../shared/map-art.ts";
import { checkGrid, type Terrain, TILE_U } from "../../../shared/terrain.ts";
import { loadImage } from "../scene/paint.ts";
import { cutOut, frameOf } from "./pictures.ts";

/** A tile that is larger than its cell is seen from this many cells away at most. */
const MAX_OVERHANG_CELLS = 16;
const FETCH_MS = 15_000;

/** A range of cells, counted from the world's origin. `right` and `bottom` are just beyond it. */
export interface Cells {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

interface Cell {
  column: number;
  row: number;
  tile: number;
}

/** The art of the Tiled map of a world's type, or undefined if it has none or the server cannot give it. */
export async function loadTiles(
  server: string,
  world: string,
  smooth: boolean,
  signal: AbortSignal,
): Promise<Tiles | undefined> {
  const root = new URL(server.replace(/^ws/, "http").replace(/\/?$/, "/"), location.href);
  const urlOf = (file: string): URL =>
    new URL(`${MAP_ART_PATH}/${file}?${new URLSearchParams({ world })}`, root);
  const warn = (error: unknown): undefined =>
    void console.warn(`The map is drawn without some tiles. ${error}`);
  try {
    const response = await fetch(urlOf("map.json"), { signal: AbortSignal.timeout(FETCH_MS) });
    if (!response.ok) throw new Error(`${response.url} answered ${response.status}`);
    const art: MapArt | null = await response.json();
    if (!art) return undefined;
    const images = await Promise.all(
      art.images.map(({ name }, at) => loadImage(urlOf(`images/${at}`).href, name).catch(warn)),
    );
    return new Tiles(art, images, smooth, signal);
  } catch (error) {
    return warn(error);
  }
}

/** Makes the sprites of a Tiled map. */
export class Tiles {
  readonly #art: MapArt;
  readonly #images: (HTMLImageElement | undefined)[];
  readonly #smooth: boolean;
  readonly #textures = new Map<Picture, Texture>();
  readonly #decoded = new Map<ArtChunk, Uint32Array>();
  readonly #overhang: number;
  #animated: { sprite: Sprite; frames: NonNullable<Picture["frames"]>; size: [number, number] }[] = [];

  constructor(art: MapArt, images: (HTMLImageElement | undefined)[], smooth: boolean, signal: AbortSignal) {
    for (const { chunks } of art.layers)
      for (const { width, height } of chunks) checkGrid({ columns: width, rows: height });
    this.#art = art;
    this.#images = images;
    this.#smooth = smooth;
    const reach = art.pictures.reduce((most, picture) => {
      const { x, y } = picture.offset;
      const shift = Math.max(Math.abs(x) * art.pixel.x, Math.abs(y) * art.pixel.z);
      return Math.max(most, ...this.#sizeOf(picture).map((side) => side + shift));
    }, TILE_U);
    this.#overhang = Math.min(MAX_OVERHANG_CELLS, Math.ceil(reach / TILE_U) - 1);
    signal.addEventListener("abort", () => {
      for (const texture of this.#textures.values()) texture.destroy(true);
    });
  }

  /** Whether a world has the terrain that this map makes. */
  fit({ data }: Terrain): boolean {
    const { tiles, columns, origin } = this.#art.terrain;
    return (
      tiles === data.tiles &&
      columns === data.columns &&
      origin.x === data.origin.x &&
      origin.z === data.origin.z
    );
  }

  /** Adds all that shows in some cells, in place of what was drawn before. */
  draw(parent: Container, cells: Cells): void {
    this.#animated = [];
    const { order } = this.#art;
    const [across, down] = [order?.leftwards ? -1 : 1, order?.upwards ? -1 : 1];
    for (const { opacity, tints, chunks, stamps } of this.#art.layers) {
      const tint = tints.reduce((product, each) => product.multiply(each), new Color(0xffffff));
      const layer = parent.addChild(new Container({ alpha: opacity * tint.alpha, tint }));
      // Tiled draws whole rows of the map, however they are divided into chunks.
      const inView = chunks.flatMap((chunk) => this.#cellsIn(chunk, cells));
      inView.sort((a, b) => down * (a.row - b.row) || across * (a.column - b.column));
      for (const cell of inView) this.#drawCell(layer, cell);
      for (const stamp of stamps) this.#drawStamp(layer, stamp, cells);
    }
  }

  animate(seconds: number): void {
    for (const { sprite, frames, size } of this.#animated) {
      let left = (seconds * 1000) % frames.reduce((sum, { ms }) => sum + ms, 0);
      const frame = frames.find(({ ms }) => {
        left -= ms;
        return left < 0;
      });
      sprite.texture = this.#textureOf(this.#pictureOf(frame?.tile ?? frames[0]?.tile ?? 0));
      sprite.setSize(...size);
    }
  }

  /** The filled cells of a chunk whose tiles may show in a range of cells. */
  #cellsIn(chunk: ArtChunk, { left, top, right, bottom }: Cells): Cell[] {
    const found: Cell[] = [];
    const spare = this.#overhang;
    const from = (edge: number): number => Math.max(0, Math.floor(edge - spare));
    const [lastColumn, lastRow] = [
      Math.min(chunk.width, right + spare - chunk.x),
      Math.min(chunk.height, bottom + spare - chunk.y),
    ];
    for (let row = from(top - chunk.y); row < lastRow; row++) {
      for (let column = from(left - chunk.x); column < lastColumn; column++) {
        const tile = this.#cellsOf(chunk)[row * chunk.width + column] ?? 0;
        if (tile !== 0) found.push({ column: chunk.x + column, row: chunk.y + row, tile });
      }
    }
    return found;
  }

  #drawCell(layer: Container, { column, row, tile }: Cell): void {
    const picture = this.#pictureOf(tile);
    if (!picture) return;
    // Tiled scales and flips in pixels, which are not square in u if the map's cells are not.
    const { x: pixelX, z: pixelZ } = this.#art.pixel;
    const [width, height] = this.#pixelsOf(picture);
    const [boxWidth, boxHeight] = picture.fillsCell ? [TILE_U / pixelX, TILE_U / pixelZ] : [width, height];
    let [scaleX, scaleY] = [boxWidth / width, boxHeight / height];
    if (picture.keepsAspect) scaleX = scaleY = Math.min(scaleX, scaleY);
    if (!Number.isFinite(scaleX * scaleY)) return;
    const isSwapped = (tile & FLIPPED_DIAGONALLY) !== 0;
    const [across, down] = isSwapped ? [boxHeight, boxWidth] : [boxWidth, boxHeight];
    const [alongWidth, alongHeight] = isSwapped ? [pixelZ, pixelX] : [pixelX, pixelZ];
    this.#add(layer, tile, picture, [
      width * scaleX * alongWidth,
      height * scaleY * alongHeight,
    ]).position.set(
      column * TILE_U + (across / 2 + picture.offset.x * scaleX) * pixelX,
      (row + 1) * TILE_U + (picture.offset.y * scaleY - down / 2) * pixelZ,
    );
  }

  #drawStamp(layer: Container, stamp: Stamp, { left, top, right, bottom }: Cells): void {
    const picture = this.#pictureOf(stamp.tile);
    if (!picture) return;
    const size: [number, number] = stamp.size ? [stamp.size.x, stamp.size.z] : this.#sizeOf(picture);
    const [x, z] = stamp.size ? [stamp.x, stamp.z] : [stamp.x + size[0] / 2, stamp.z + size[1] / 2];
    const reach = Math.hypot(...size) / 2;
    const within = (at: number, low: number, high: number): boolean =>
      at + reach > low * TILE_U && at - reach < high * TILE_U;
    if (!within(x, left, right) || !within(z, top, bottom)) return;
    const sprite = this.#add(layer, stamp.tile, picture, size);
    sprite.position.set(x, z);
    sprite.rotation += stamp.rotation;
    sprite.alpha = stamp.opacity ?? 1;
  }

  #add(layer: Container, tile: number, picture: Picture, size: [number, number]): Sprite {
    const sprite = layer.addChild(new Sprite({ texture: this.#textureOf(picture), anchor: 0.5 }));
    const [across, down] = [tile & FLIPPED_ACROSS ? -1 : 1, tile & FLIPPED_DOWN ? -1 : 1];
    if (tile & FLIPPED_DIAGONALLY) {
      // Swapping the axes is a quarter turn of the picture upside down.
      sprite.rotation = Math.PI / 2;
      sprite.scale.set(down, -across);
    } else sprite.scale.set(across, down);
    // This keeps the signs of the scale.
    sprite.setSize(...size);
    if (picture.frames) this.#animated.push({ sprite, frames: picture.frames, size });
    return sprite;
  }

  #pictureOf(tile: number): Picture | undefined {
    return this.#art.pictures[withoutFlips(tile) - 1];
  }

  /** A picture's width and height in pixels. Both are 0 if its image is missing. */
  #pixelsOf(picture: Picture): [number, number] {
    const image = this.#images[picture.image];
    const [, , width, height] = image ? frameOf(picture, image) : [0, 0, 0, 0];
    return [width, height];
  }

  #sizeOf(picture: Picture): [number, number] {
    const [width, height] = this.#pixelsOf(picture);
    return [width * this.#art.pixel.x, height * this.#art.pixel.z];
  }

  #textureOf(picture: Picture | undefined): Texture {
    const image = picture && this.#images[picture.image];
    if (!image) return Texture.EMPTY;
    const texture =
      this.#textures.get(picture) ??
      cutOut(picture, image, this.#art.images[picture.image]?.transparent, this.#smooth);
    this.#textures.set(picture, texture);
    return texture;
  }

  #cellsOf(chunk: ArtChunk): Uint32Array {
    const known = this.#decoded.get(chunk);
    if (known) return known;
    const cells = new Uint32Array(chunk.width * chunk.height);
    for (let at = 0, filled = 0; at < chunk.runs.length; at += 2) {
      const count = chunk.runs[at] ?? 0;
      cells.fill(chunk.runs[at + 1] ?? 0, filled, filled + count);
      filled += count;
    }
    this.#decoded.set(chunk, cells);
    return cells;
  }
}
