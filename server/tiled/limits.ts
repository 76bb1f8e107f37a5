import { MAX_GRID_TILES } from "../../shared/terrain.ts";
import { InputError } from "../config/problems.ts";

/** A map with all its tilesets and templates. */
export const MAX_MAP_BYTES = 32 * 1024 * 1024;

/** Room for one layer of the greatest size with an element for each tile. */
export const MAX_XML_TAGS = 1_500_000;

/** Cells over all layers, which bounds the work that a small compressed file can ask for. */
export const MAX_CELLS = 32 * MAX_GRID_TILES * MAX_GRID_TILES;

export const MAX_LAYERS = 1024;
export const MAX_TILESETS = 256;
export const MAX_DISTINCT_TILES = 262_144;
export const MAX_OBJECTS = 50_000;
export const MAX_PROPERTIES = 256;
export const MAX_WARNINGS = 1000;

/** How deeply groups may nest in groups, and properties in properties. */
export const MAX_NESTING = 32;

/** How far from Tiled's origin an infinite map may lie. Positions lose precision beyond it. */
export const MAX_DISTANCE_TILES = 16_384;

export function checkSize(what: string, width: number, height: number): void {
  if (width > MAX_GRID_TILES || height > MAX_GRID_TILES) {
    throw new InputError(
      `${what} is too large: ${width} × ${height} tiles, and the limit is ${MAX_GRID_TILES} a side`,
    );
  }
}
