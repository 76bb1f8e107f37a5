import { distance, type Point, TAU } from "../../../../shared/geometry.ts";
import { type Terrain, TILE_U } from "../../../../shared/terrain.ts";
import type { Entity } from "../../kernel/entity.ts";
import type { World } from "../../kernel/world.ts";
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

/** Kept apart from the coasts, since it is large and only a world with a harbour asks for it. */
const landsByTerrain = new WeakMap<Terrain, Uint32Array>();

/** For each stretch of joined land, the centres of its tiles that touch water. */
export function coastsOf(terrain: Terrain): Point[][] {
  const coasts = coastsByTerrain.get(terrain) ?? survey(terrain).coasts;
  coastsByTerrain.set(terrain, coasts);
  return coasts;
}

/** The stretch of land under a point, as an index into `coastsOf`. Undefined over water. */
export function landAt(terrain: Terrain, point: Point): number | undefined {
  if (!terrain.isLand(point)) return undefined;
  const lands = landsByTerrain.get(terrain) ?? survey(terrain).lands;
  landsByTerrain.set(terrain, lands);
  const { origin, columns } = terrain.data;
  const tile =
    Math.floor((point.z - origin.z) / TILE_U) * columns + Math.floor((point.x - origin.x) / TILE_U);
  return (lands[tile] ?? 0) - 1;
}

/** The stretches of land that come within about `reach` of a point. One may be named more than once. */
export function landsNear(terrain: Terrain, point: Point, reach: number): number[] {
  return [...rings(point, [reach], 0)].flatMap((spot) => landAt(terrain, spot) ?? []);
}

/** `lands` holds 0 for each tile of water, and for one of land its index into `coasts` plus 1. */
function survey(terrain: Terrain): { coasts: Point[][]; lands: Uint32Array } {
  const { columns, rows } = terrain.data;
  const lands = new Uint32Array(columns * rows);
  const coasts: Point[][] = [];
  for (let start = 0; start < lands.length; start++) {
    if (lands[start] || terrain.tile(start % columns, Math.floor(start / columns)) !== "land") continue;
    const coast: Point[] = [];
    const region = [start];
    lands[start] = coasts.length + 1;
    for (const index of region) {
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
