import { distance, type Point, TAU } from "../../../shared/geometry.ts";
import type { Terrain } from "../../../shared/terrain.ts";
import type { Entity } from "../kernel/entity.ts";
import type { World } from "../kernel/world.ts";
import { canStand, rings } from "../walking/footing.ts";

const NEAREST_REGIONS = 4;
const WASH_UP_U = [2, 3, 4, 5];
const ELBOW_ROOM_U = 1.5;
const SIDES = [
  [1, 0],
  [-1, 0],
  [0, 1],
  [0, -1],
] as const;

const coastsByTerrain = new WeakMap<Terrain, Point[][]>();

/** For each stretch of joined land, the centres of its tiles that touch water. */
export function coastsOf(terrain: Terrain): Point[][] {
  const known = coastsByTerrain.get(terrain);
  if (known) return known;
  const { columns, rows } = terrain.data;
  const seen = new Uint8Array(columns * rows);
  const coasts: Point[][] = [];
  for (let start = 0; start < seen.length; start++) {
    if (seen[start] || terrain.tile(start % columns, Math.floor(start / columns)) !== "land") continue;
    const coast: Point[] = [];
    const region = [start];
    seen[start] = 1;
    for (const index of region) {
      const [column, row] = [index % columns, Math.floor(index / columns)];
      const land = SIDES.filter(([across, down]) => terrain.tile(column + across, row + down) === "land");
      if (land.length < SIDES.length) coast.push(terrain.tileCentre(column, row));
      for (const next of land.map(([across, down]) => index + across + down * columns)) {
        if (!seen[next]) region.push(next);
        seen[next] = 1;
      }
    }
    coasts.push(coast);
  }
  coastsByTerrain.set(terrain, coasts);
  return coasts;
}

/** The nearest coast tile of each land region, nearest first. */
function nearestShores(terrain: Terrain, from: Point): Point[] {
  return coastsOf(terrain)
    .map((coast) => coast.reduce((best, tile) => (distance(tile, from) < distance(best, from) ? tile : best)))
    .sort((a, b) => distance(a, from) - distance(b, from));
}

export const nearestShore = (terrain: Terrain, from: Point): Point => ({
  ...(nearestShores(terrain, from)[0] ?? from),
});

/** Where the sea carries someone: one of the four nearest land regions, or from the shallows the nearest. */
export function pickShore(world: World, from: Point): Point {
  const nearby = ["shallow", "land"].includes(world.terrain.kindAt(from));
  const shores = nearestShores(world.terrain, from).slice(0, nearby ? 1 : NEAREST_REGIONS);
  return { ...(world.random.pick(shores) ?? from) };
}

/** Ground a few steps from a point ashore, clear of other players if there is such a spot. */
export function groundNear(character: Entity, point: Point, reaches: readonly number[] = WASH_UP_U): Point {
  const { world } = character;
  let crowded: Point | undefined;
  for (const spot of rings(point, reaches, world.random.between(0, TAU))) {
    if (!canStand(world, undefined, spot, character.radius)) continue;
    const others = world.space.others.collect(spot, ELBOW_ROOM_U, []);
    if (!others.some((other) => other !== character && other.hasTag("player"))) return spot;
    crowded ??= spot;
  }
  return crowded ?? point;
}
