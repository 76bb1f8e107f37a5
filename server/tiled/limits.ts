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

/** How wide one object of class `wall` may be. The diagonal of the largest map fits. */
export const MAX_WALL_TILES = 2 * MAX_GRID_TILES;

/** The corners of one object of class `wall`. The longest polyline makes this many. */
export const MAX_WALL_POINTS = 16_384;

/** The entities that all the objects of a map are cut into. */
export const MAX_WALL_PIECES = 50_000;

export const MAX_TILE_SHAPES = 256;

/** How far from its tile's corner a collision shape may reach. */
export const MAX_TILE_SHAPE_CELLS = 128;

/** The corners of all painted walls, added to the cells that each covers. The largest map can be solid wall. */
export const MAX_PAINTED_WALL_COST = 2_000_000;

/** Beyond this many painted walls, those that are near each other share an entity, so that the world has room for players. */
export const MAX_SEPARATE_WALLS = 4096;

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
