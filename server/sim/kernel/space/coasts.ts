import { distance, type Point } from "../../../../shared/geometry.ts";
import { type Terrain, TILE_U } from "../../../../shared/terrain.ts";
import { BATCH, finish, type Sliced } from "../../slices.ts";

const SIDES = [
  [1, 0],
  [-1, 0],
  [0, 1],
  [0, -1],
] as const;

const coastsByTerrain = new WeakMap<Terrain, Point[][]>();

/** Kept apart from the coasts, since it is large and only a world with a harbour asks for it. */
const landsByTerrain = new WeakMap<Terrain, Uint32Array>();

/** For each stretch of joined land, the centres of its tiles that touch water. */
export function coastsOf(terrain: Terrain): readonly (readonly Readonly<Point>[])[] {
  return coastsByTerrain.get(terrain) ?? finish(surveying(terrain));
}

/** Works out `coastsOf` ahead of need. */
export function* surveying(terrain: Terrain): Sliced<Point[][]> {
  const coasts = coastsByTerrain.get(terrain) ?? (yield* survey(terrain)).coasts;
  coastsByTerrain.set(terrain, coasts);
  return coasts;
}

/** The stretch of land under a point, as an index into `coastsOf`. Undefined over water. */
export function landAt(terrain: Terrain, point: Point): number | undefined {
  if (!terrain.isLand(point)) return undefined;
  const lands = landsByTerrain.get(terrain) ?? finish(survey(terrain)).lands;
  landsByTerrain.set(terrain, lands);
  const { origin, columns } = terrain.data;
  const tile =
    Math.floor((point.z - origin.z) / TILE_U) * columns + Math.floor((point.x - origin.x) / TILE_U);
  return (lands[tile] ?? 0) - 1;
}

/** `lands` holds 0 for each tile of water, and for one of land its index into `coasts` plus 1. */
function* survey(terrain: Terrain): Sliced<{ coasts: Point[][]; lands: Uint32Array }> {
  const { columns, rows } = terrain.data;
  const lands = new Uint32Array(columns * rows);
  const coasts: Point[][] = [];
  let visited = 0;
  for (let start = 0; start < lands.length; start++) {
    if (lands[start] || terrain.tile(start % columns, Math.floor(start / columns)) !== "land") continue;
    const coast: Point[] = [];
    const region = [start];
    lands[start] = coasts.length + 1;
    for (const index of region) {
      if (++visited % BATCH === 0) yield;
      const [column, row] = [index % columns, Math.floor(index / columns)];
      const land = SIDES.filter(([across, down]) => terrain.tile(column + across, row + down) === "land");
      if (land.length < SIDES.length) coast.push(terrain.tileCentre(column, row));
      for (const next of land.map(([across, down]) => index + across + down * columns)) {
        if (!lands[next]) region.push(next);
        lands[next] = coasts.length + 1;
      }
    }
    coasts.push(coast);
  }
  return { coasts, lands };
}

/** The nearest coast tile of each land region, nearest first. */
export function nearestShores(terrain: Terrain, from: Point): Point[] {
  return coastsOf(terrain)
    .map((coast) => coast.reduce((best, tile) => (distance(tile, from) < distance(best, from) ? tile : best)))
    .sort((a, b) => distance(a, from) - distance(b, from))
    .map(({ x, z }) => ({ x, z }));
}
