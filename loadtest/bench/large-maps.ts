import type { WorldMap } from "../../server/sim/maps/map.ts";
import {
  encodeTiles,
  MAX_GRID_TILES,
  TERRAIN_KINDS,
  type TerrainKind,
  TILE_U,
} from "../../shared/terrain.ts";
import { pick, type Random, seeded } from "../random.ts";

/** Smooth hills from 0 to 1, about `span` tiles apart. */
function hills(random: Random, side: number, span: number): (column: number, row: number) => number {
  const across = Math.ceil(side / span) + 1;
  const heights = Array.from({ length: across * across }, random);
  const blend = (from: number, to: number, at: number): number => {
    const share = (at / span) % 1;
    return from + (to - from) * share * share * (3 - 2 * share);
  };
  return (column, row) => {
    const corner = Math.floor(row / span) * across + Math.floor(column / span);
    const along = (first: number): number => blend(heights[first] ?? 0, heights[first + 1] ?? 0, column);
    return blend(along(corner), along(corner + across), row);
  };
}

/** The least height of land, and of each depth but the last. */
const LEVELS = [0.68, 0.56, 0.42, 0.28];

const PAINTERS = {
  islands(random: Random, side: number) {
    const [broad, fine] = [hills(random, side, 11), hills(random, side, 4)];
    return (column: number, row: number): TerrainKind => {
      const height = 0.85 * broad(column, row) + 0.15 * fine(column, row);
      return TERRAIN_KINDS[LEVELS.findIndex((level) => height > level)] ?? "very_deep";
    };
  },
  /** The worst case: no tile says anything of the next. */
  noise: (random: Random) => (): TerrainKind => pick(TERRAIN_KINDS, random) ?? "land",
};

export type LargeMapName = keyof typeof PAINTERS;

/** A map with nothing on it, of the largest size unless `side` says otherwise. Players start on land in one corner. */
export function largeMap(name: LargeMapName, side = MAX_GRID_TILES): WorldMap {
  const paint = PAINTERS[name](seeded(1), side);
  const size = side * TILE_U;
  return {
    terrain: {
      bounds: { minX: 0, minZ: 0, maxX: size, maxZ: size },
      origin: { x: 0, z: 0 },
      columns: side,
      rows: side,
      tiles: encodeTiles(side, side, (column, row) => (column < 8 && row < 8 ? "land" : paint(column, row))),
      outside: "deep",
    },
    spawnPoints: [{ x: 4 * TILE_U, z: 4 * TILE_U }],
    objects: [],
  };
}
