import { convertPoint, WORLD } from "./frames.ts";
import { ORIGIN, type Point, polar, TAU } from "./geometry.ts";
import { type Body, bodyAt, bodyIn, isNear } from "./shape/body.ts";
import { Shape } from "./shape/shape.ts";
import { SNUG_U } from "./shape/sweep.ts";
import { type Terrain, TILE_U } from "./terrain.ts";
import type { Deck, Surroundings } from "./walker.ts";

// The bodies that are in a walker's way.

/**
 * At least the obstacles within `reach` of a point, all in the frame of `deck`. The walls of other frames count,
 * such as one that overhangs its deck's rim. Nothing on the ground can overlap a boat afloat, so that is left out.
 */
export function obstaclesFor<D extends Deck>(
  around: Surroundings<D>,
  deck: D | undefined,
  point: Point,
  reach: number,
): readonly Body[] {
  let found = around.obstaclesNear(deck, point, reach);
  if (deck && (deck.platform || !around.isBoat(deck) || around.terrain.isLand(deck)))
    found = withWallsOf(WORLD, found, around, deck, point, reach);
  const others = around.decksOverhanging(deck, point, reach);
  for (let at = 0; at < others.length; at++)
    if (others[at] !== deck) found = withWallsOf(others[at], found, around, deck, point, reach);
  return found;
}

/** Adds to a list the walls of another frame that are within `reach` of a point on `deck`. */
function withWallsOf<D extends Deck>(
  frame: D | undefined,
  list: readonly Body[],
  around: Surroundings<D>,
  deck: D | undefined,
  point: Point,
  reach: number,
): readonly Body[] {
  const there = convertPoint(point, deck, frame);
  let found = list;
  for (const obstacle of around.obstaclesNear(frame, there, reach))
    if (obstacle.geometry && isNear(obstacle, there, reach))
      found = [...found, bodyIn(obstacle, frame, deck)];
  return found;
}

/** Whether a body fits at a point, which is in the obstacles' frame. */
export const isClear = (obstacles: readonly Body[], point: Point, radius: number): boolean =>
  obstacles.every((obstacle) => !isNear(obstacle, point, radius - SNUG_U));

const HALF_U = TILE_U / 2;
const SQUARE = Shape.of([
  [1, 3, 5, 7].map((eighth) => polar(ORIGIN, (eighth * TAU) / 8, HALF_U * Math.SQRT2)),
]);
const TILE: Body = { x: 0, z: 0, rotation: 0, radius: SQUARE.radius, geometry: SQUARE };

/** At least the tiles of water within `reach` of a world point, as bodies. */
export const waterNear = (terrain: Terrain, point: Point, reach: number): Body[] =>
  terrain.waterTilesNear(point, reach).map((centre) => bodyAt(TILE, centre));

/**
 * The edges of the world within `reach` of a point, each as a tile that lies just beyond it. For a point that is far
 * outside, the tile is just close enough to drive it back.
 */
export function worldEdgesNear({ data }: Terrain, { x, z }: Point, reach: number): Body[] {
  const { minX, minZ, maxX, maxZ } = data.bounds;
  const edges: Body[] = [];
  if (x - reach < minX) edges.push(bodyAt(TILE, { x: Math.min(minX, x + 1) - HALF_U, z }));
  if (x + reach > maxX) edges.push(bodyAt(TILE, { x: Math.max(maxX, x - 1) + HALF_U, z }));
  if (z - reach < minZ) edges.push(bodyAt(TILE, { x, z: Math.min(minZ, z + 1) - HALF_U }));
  if (z + reach > maxZ) edges.push(bodyAt(TILE, { x, z: Math.max(maxZ, z - 1) + HALF_U }));
  return edges;
}
