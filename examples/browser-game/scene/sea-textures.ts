import { type Terrain, type TerrainKind, TILE_U } from "keelson/client";
import { BufferImageSource } from "pixi.js";
import { hash } from "../maths.ts";

/** Tiles of open water round the grid, which the texture's edge then repeats for ever. */
export const BORDER_TILES = 3;

const NOISE_PX = 256;
const CELLS = 10;
const DEPTHS: Record<TerrainKind, number> = { land: 0, shallow: 64, basic: 128, deep: 191, very_deep: 255 };

/** Whether there is any water within the edge of the world. */
export function hasSea({ data: { tiles, bounds, columns, rows } }: Terrain): boolean {
  const beyondGrid =
    bounds.maxX - bounds.minX > columns * TILE_U || bounds.maxZ - bounds.minZ > rows * TILE_U;
  return beyondGrid || /[^\dL]/.test(tiles);
}

/** One texel a tile: land in red, blurred depth in green and blurred land in blue. */
export function mapTexture(terrain: Terrain): BufferImageSource {
  const width = terrain.data.columns + 2 * BORDER_TILES;
  const height = terrain.data.rows + 2 * BORDER_TILES;
  const texels = new Uint8Array(width * height * 4);
  // A world with no sea is no island, so its land goes on beyond the edge.
  const dry = !hasSea(terrain);
  for (let row = 0, at = 0; row < height; row++) {
    for (let column = 0; column < width; column++, at += 4) {
      const kind = dry ? "land" : terrain.tile(column - BORDER_TILES, row - BORDER_TILES);
      texels[at] = texels[at + 2] = kind === "land" ? 255 : 0;
      texels[at + 1] = DEPTHS[kind];
      texels[at + 3] = 255;
    }
  }
  for (const stride of [4, width * 4]) {
    const before = texels.slice();
    for (let texel = 0; texel < texels.length; texel += 4) {
      for (let at = texel + 1; at <= texel + 2; at++) {
        const own = before[at] ?? 0;
        texels[at] = ((before[at - stride] ?? own) + 2 * own + (before[at + stride] ?? own)) / 4;
      }
    }
  }
  return new BufferImageSource({ resource: texels, width, height, format: "rgba8unorm" });
}

function smoothNoise(x: number, y: number, period: number, seed: number): number {
  const [column, row] = [Math.floor(x * period), Math.floor(y * period)];
  const curve = (share: number): number => share * share * (3 - 2 * share);
  const [across, down] = [curve(x * period - column), curve(y * period - row)];
  const line = (at: number): number =>
    hash(column, at % period, seed) * (1 - across) + hash((column + 1) % period, at % period, seed) * across;
  return line(row) * (1 - down) + line(row + 1) * down;
}

/** 1 on the walls between scattered cells, like light on a sandy bottom. */
function cellWalls(x: number, y: number): number {
  let [nearest, second] = [9, 9];
  for (let n = 0; n < 9; n++) {
    const [column, row] = [
      Math.floor(x * CELLS) + (n % 3) - 1,
      Math.floor(y * CELLS) + Math.floor(n / 3) - 1,
    ];
    const seed = ((column + CELLS) % CELLS) * CELLS + ((row + CELLS) % CELLS);
    const gap = Math.hypot(column + hash(seed, 1) - x * CELLS, row + hash(seed, 2) - y * CELLS);
    second = Math.min(second, Math.max(nearest, gap));
    nearest = Math.min(nearest, gap);
  }
  return Math.max(0, 1 - (second - nearest) * 1.6);
}

/** It tiles. Red and green are smooth noise, and blue is `cellWalls`. */
export function noiseTexture(): BufferImageSource {
  const texels = new Uint8Array(NOISE_PX * NOISE_PX * 4);
  for (let texel = 0; texel < NOISE_PX * NOISE_PX; texel++) {
    const [x, y] = [(texel % NOISE_PX) / NOISE_PX, Math.floor(texel / NOISE_PX) / NOISE_PX];
    const noise = (seed: number): number =>
      smoothNoise(x, y, 8, seed) * 0.68 + smoothNoise(x, y, 19, seed) * 0.32;
    texels.set([noise(1) * 255, noise(2) * 255, cellWalls(x, y) * 255, 255], texel * 4);
  }
  const size = { width: NOISE_PX, height: NOISE_PX };
  return new BufferImageSource({ resource: texels, ...size, format: "rgba8unorm", addressMode: "repeat" });
}
