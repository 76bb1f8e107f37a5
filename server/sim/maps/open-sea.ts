import { length } from "../../../shared/geometry.ts";
import { encodeTiles, TILE_U } from "../../../shared/terrain.ts";
import type { WorldMap } from "./map.ts";

const HALF_U = 4096;
const ISLAND_U = 20;

/** One round island in 8192 u of basic water, and nothing else. */
export function openSea(): WorldMap {
  const side = (2 * ISLAND_U) / TILE_U;
  const centre = (tile: number): number => (tile + 0.5) * TILE_U - ISLAND_U;
  return {
    terrain: {
      bounds: { minX: -HALF_U, minZ: -HALF_U, maxX: HALF_U, maxZ: HALF_U },
      origin: { x: -ISLAND_U, z: -ISLAND_U },
      columns: side,
      rows: side,
      tiles: encodeTiles(side, side, (column, row) =>
        length(centre(column), centre(row)) <= ISLAND_U ? "land" : "basic",
      ),
      outside: "basic",
    },
    spawnPoints: [{ x: 0, z: 0 }],
    objects: [],
  };
}
