import { bearing, distance, ORIGIN, type Point, polar, TAU } from "../../../shared/geometry.ts";
import { encodeTiles, type TerrainKind, TILE_U } from "../../../shared/terrain.ts";
import { Random } from "../kernel/random.ts";
import { distanceFromHarbour, HARBOUR_OBJECTS, HARBOUR_SPAWN } from "./harbour.ts";
import type { MapObject, WorldMap } from "./map.ts";

const HALF_U = 320;
const ISLANDS = 14;
const SEA_STACKS = 60;
const WRECKS = 12;

/** Each kind of water lies within this distance of land; beyond the last it is very deep. */
const BANDS: readonly [TerrainKind, number][] = [
  ["land", 0],
  ["shallow", 12],
  ["basic", 34],
  ["deep", 58],
];

interface Island extends Point {
  radius: number;
  /** The phases of the waves in its outline. */
  phases: number[];
}

function distanceFromIsland(island: Island, point: Point): number {
  const gap = distance(island, point);
  // Far out, the outline's waves no longer matter, and most tiles are far out.
  if (gap > island.radius + 100) return gap - island.radius;
  const angle = bearing(island, point);
  const wobble = island.phases.reduce(
    (sum, phase, wave) => sum + Math.sin((wave + 2) * angle + phase) / (wave + 2),
    0,
  );
  return gap - island.radius * (1 + 0.3 * wobble);
}

function scatterIslands(random: Random): Island[] {
  const islands: Island[] = [];
  for (let tries = 0; islands.length < ISLANDS && tries < 1000; tries++) {
    const centre = polar(ORIGIN, random.between(0, TAU), random.between(100, HALF_U - 50));
    const phases = [0, 1, 2].map(() => random.between(0, TAU));
    const island = { ...centre, radius: random.between(10, 26), phases };
    if (islands.every((other) => distance(other, island) > other.radius + island.radius + 45))
      islands.push(island);
  }
  return islands;
}

/** A harbour in the middle, the same for every seed, and islands, rocks and wrecks round it that are not. */
export function archipelago(seed: number): WorldMap {
  const random = new Random(seed);
  const islands = scatterIslands(random);
  const offshore = (point: Point): number =>
    Math.min(distanceFromHarbour(point), ...islands.map((island) => distanceFromIsland(island, point)));

  const atSea = (prefab: string, count: number, radius?: () => number): MapObject[] =>
    Array.from({ length: count }, () =>
      polar(ORIGIN, random.between(0, TAU), random.between(70, HALF_U - 20)),
    )
      .filter((point) => offshore(point) > 14)
      .map((point) => ({ prefab, ...point, properties: radius && { radius: radius() } }));

  const side = (2 * HALF_U) / TILE_U;
  const centre = (tile: number): number => (tile + 0.5) * TILE_U - HALF_U;
  const tiles = encodeTiles(side, side, (column, row) => {
    const gap = offshore({ x: centre(column), z: centre(row) });
    return BANDS.find(([, within]) => gap <= within)?.[0] ?? "very_deep";
  });

  return {
    terrain: {
      bounds: { minX: -HALF_U, minZ: -HALF_U, maxX: HALF_U, maxZ: HALF_U },
      origin: { x: -HALF_U, z: -HALF_U },
      columns: side,
      rows: side,
      tiles,
      outside: "very_deep",
    },
    spawnPoints: [HARBOUR_SPAWN],
    objects: [
      ...HARBOUR_OBJECTS,
      ...islands.map(({ x, z }, index) => ({ prefab: index % 2 === 0 ? "hot_spring" : "bench", x, z })),
      ...atSea("sea_stack", SEA_STACKS, () => random.between(1, 2.5)),
      ...atSea("sunken_chest", WRECKS),
    ],
  };
}
