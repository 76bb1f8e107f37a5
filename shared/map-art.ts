// How a Tiled map looks, as the server gives it to a page. Lengths are in u unless they say otherwise.
import type { Pose } from "./geometry.ts";
import type { TerrainData } from "./terrain.ts";

/**
 * Under the server's address: `map.json` is the `MapArt`, or null, and `images/0` is the first of its images. With
 * `?world=NAME`, both are those of that world's type.
 */
export const MAP_ART_PATH = "tiles";

/** The top bits of a tile's number, as in Tiled. The diagonal flip is made first. */
export const FLIPPED_ACROSS = 0x8000_0000;
export const FLIPPED_DOWN = 0x4000_0000;
export const FLIPPED_DIAGONALLY = 0x2000_0000;

/** The top four bits of a global id flip and turn the tile's picture. */
export const withoutFlips = (gid: number): number => gid & 0x0fff_ffff;

/** The tag of a wall that was painted with tiles. The tiles show it, so it needs no look of its own. */
export const PAINTED_TAG = "tiled.painted";

export interface MapArt {
  /** What the map makes. A world that was saved with other terrain is not drawn with these tiles. */
  terrain: TerrainData;
  /** The size in u of one of the map's pixels. */
  pixel: { x: number; z: number };
  /** `transparent` is a colour, as six hex digits, that stands for no colour. */
  images: { name: string; transparent?: string }[];
  /** A tile's number, without its flips, is 1 for the first of these. */
  pictures: Picture[];
  /** Whether a layer's cells are drawn from right to left, and its rows from the bottom up. It matters where tiles overlap. */
  order?: { leftwards: boolean; upwards: boolean };
  /** The visible ones, from the bottom up. */
  layers: ArtLayer[];
}

/** A tile, in pixels. */
export interface Picture {
  image: number;
  /** The tile's place in the image. Without a size, it is the rest of the image. */
  x: number;
  y: number;
  width?: number;
  height?: number;
  /** Where it is in a sheet, whose own width decides how many tiles make a row. */
  sheet?: { index: number; margin: number; spacing: number };
  offset: { x: number; y: number };
  /** Whether it is scaled to fill a cell. Otherwise it keeps its size, and stands on the cell's bottom left corner. */
  fillsCell?: boolean;
  /** Whether it keeps its proportions as it fills a cell, and lies in the middle of the cell. */
  keepsAspect?: boolean;
  frames?: { tile: number; ms: number }[];
}

export interface ArtLayer {
  opacity: number;
  /** Colours to multiply by, as CSS writes them: the layer's own, and those of its groups. */
  tints: string[];
  chunks: ArtChunk[];
  stamps: Stamp[];
}

/** A rectangle of cells, measured in tiles. */
export interface ArtChunk {
  x: number;
  y: number;
  width: number;
  height: number;
  /** Row by row: a count, then the tile that so many cells hold, and so on. 0 is none. */
  runs: number[];
}

/** A tile off the grid, by its middle. Without a size it is an image layer, by its top left corner. */
export interface Stamp extends Pose {
  tile: number;
  size?: { x: number; z: number };
  opacity?: number;
}
