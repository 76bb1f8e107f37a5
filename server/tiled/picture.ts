import { PNG } from "pngjs";
import { toWorld } from "../../shared/frames.ts";
import { clamp, type Point } from "../../shared/geometry.ts";
import { type Body, gapTo } from "../../shared/shape/body.ts";
import { Terrain, type TerrainKind, TILE_U } from "../../shared/terrain.ts";
import type { WorldMap } from "../sim/maps/map.ts";
import { DRAWN_PREFABS } from "./drawn-shapes.ts";
import type { PlacedShape } from "./trial-run.ts";

const TARGET_SIDE_PX = 1024;
const MAX_TILE_PX = 32;

// Colours are 0xRRGGBBAA.
const TERRAIN_COLOURS: Record<TerrainKind, number> = {
  land: 0xd9c58bff,
  shallow: 0x7fd0d4ff,
  basic: 0x3f9cc4ff,
  deep: 0x276c9eff,
  very_deep: 0x17406bff,
};
const DECK_COLOUR = 0xa9743fff;
const WALL_COLOUR = 0x55555fff;
const OBJECT_COLOUR = 0xe8542fff;
const SPAWN_COLOUR = 0xffffffff;
const OUTLINE_COLOUR = 0x1b1b1bff;

/**
 * A PNG of a map as the server understands it: terrain, shaped decks in brown and other shapes in grey, red dots for
 * objects and white for spawn points.
 */
export function drawMap(map: WorldMap, shapes: readonly PlacedShape[]): Buffer {
  const terrain = new Terrain(map.terrain);
  const { columns, rows, origin } = map.terrain;
  const tilePx = clamp(Math.floor(TARGET_SIDE_PX / Math.max(columns, rows)), 1, MAX_TILE_PX);
  const png = new PNG({ width: columns * tilePx, height: rows * tilePx });

  const plot = (x: number, y: number, colour: number): void => {
    if (x >= 0 && y >= 0 && x < png.width && y < png.height)
      png.data.writeUInt32BE(colour, (y * png.width + x) * 4);
  };
  const dot = (at: Point, colour: number): void => {
    const radius = clamp(Math.round(tilePx / 5), 2, 5);
    const x = Math.floor(((at.x - origin.x) / TILE_U) * tilePx);
    const y = Math.floor(((at.z - origin.z) / TILE_U) * tilePx);
    for (let dy = -radius; dy <= radius; dy++) {
      for (let dx = -radius; dx <= radius; dx++) {
        const reach = Math.hypot(dx, dy);
        if (reach < radius + 0.5) plot(x + dx, y + dy, reach < radius - 0.5 ? colour : OUTLINE_COLOUR);
      }
    }
  };
  const fill = (body: Body, colour: number): void => {
    const pixelU = TILE_U / tilePx;
    const corners = (body.geometry?.outline.flat() ?? []).map((corner) => toWorld(body, corner));
    const span = (axis: "x" | "z", size: number): [number, number] => {
      const pixels = corners.map((corner) => Math.floor((corner[axis] - origin[axis]) / pixelU));
      return [Math.max(0, Math.min(...pixels) - 1), Math.min(size - 1, Math.max(...pixels) + 1)];
    };
    const [[left, right], [top, bottom]] = [span("x", png.width), span("z", png.height)];
    for (let y = top; y <= bottom; y++) {
      for (let x = left; x <= right; x++) {
        const gap =
          gapTo(body, { x: origin.x + (x + 0.5) * pixelU, z: origin.z + (y + 0.5) * pixelU }) / pixelU;
        // The outline is a pixel wide, so that a wall which is thinner than that still shows.
        if (gap < 0.45) plot(x, y, gap < -0.55 ? colour : OUTLINE_COLOUR);
      }
    }
  };

  for (let y = 0; y < png.height; y++) {
    for (let x = 0; x < png.width; x++) {
      plot(x, y, TERRAIN_COLOURS[terrain.tile(Math.floor(x / tilePx), Math.floor(y / tilePx))]);
    }
  }
  for (const { body, isDeck } of shapes) if (isDeck) fill(body, DECK_COLOUR);
  for (const { body, isDeck } of shapes) if (!isDeck) fill(body, WALL_COLOUR);
  for (const object of map.objects)
    if (!DRAWN_PREFABS.includes(object.prefab) || !object.properties?.shape) dot(object, OBJECT_COLOUR);
  for (const point of map.spawnPoints) dot(point, SPAWN_COLOUR);
  return PNG.sync.write(png);
}
