import type { Point } from "../../shared/geometry.ts";
import { TILE_U } from "../../shared/terrain.ts";
import { InputError } from "../config/problems.ts";
import type { TiledChunk, TiledMap } from "./format.ts";
import type { TileLayer } from "./layers.ts";
import { checkSize, MAX_DISTANCE_TILES } from "./limits.ts";

/** The side of the chunks in which Tiled saves an infinite map. */
const CHUNK_TILES = 16;

/** A rectangle of tiles, in Tiled's coordinates. */
export interface Extent {
  x: number;
  y: number;
  width: number;
  height: number;
}

/** Where a chunk lies once its layer's offset is applied. Terrain has a grid, so that is to the nearest tile. */
export function extentOfChunk({ x, y, width, height }: TiledChunk, { offset }: TileLayer): Extent {
  return { x: x + Math.round(offset.x), y: y + Math.round(offset.y), width, height };
}

/** Whether a point is in an extent, or within `reach` u of it. */
export function holds({ x, y, width, height }: Extent, point: Point, reach = 0): boolean {
  const column = point.x / TILE_U - x;
  const row = point.z / TILE_U - y;
  return Math.max(-column, column - width, -row, row - height) <= reach / TILE_U;
}

/** A finite map has its stated size. An infinite one covers its chunks, and those in which `points` lie. */
export function extentOfMap(map: TiledMap, layers: TileLayer[], points: Point[]): Extent {
  const stated: Extent = { x: 0, y: 0, width: map.width, height: map.height };
  let extent = stated;
  if (map.infinite) {
    const chunks = layers.flatMap((layer) => layer.chunks.map((chunk) => extentOfChunk(chunk, layer)));
    extent = chunks.reduce(union, chunks[0] ?? stated);
    for (const point of points) if (!holds(extent, point)) extent = union(extent, chunkAround(point));
  }
  if (extent.width === 0 || extent.height === 0)
    throw new InputError("the map's width and height must be at least 1");
  checkSize("the map", extent.width, extent.height);
  if (Math.max(Math.abs(extent.x), Math.abs(extent.y)) > MAX_DISTANCE_TILES) {
    throw new InputError(
      `the map starts at tile (${extent.x}, ${extent.y}); the limit is ${MAX_DISTANCE_TILES} from (0, 0)`,
    );
  }
  return extent;
}

function chunkAround({ x, z }: Point): Extent {
  const start = (along: number): number => Math.floor(along / TILE_U / CHUNK_TILES) * CHUNK_TILES;
  return { x: start(x), y: start(z), width: CHUNK_TILES, height: CHUNK_TILES };
}

function union(a: Extent, b: Extent): Extent {
  const x = Math.min(a.x, b.x);
  const y = Math.min(a.y, b.y);
  return {
    x,
    y,
    width: Math.max(a.x + a.width, b.x + b.width) - x,
    height: Math.max(a.y + a.height, b.y + b.height) - y,
  };
}
