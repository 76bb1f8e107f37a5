import { convertPoint, WORLD } from "../../../shared/frames.ts";
import { parsePolygons } from "../../../shared/shape/polygons.ts";
import { Shape } from "../../../shared/shape/shape.ts";
import { findSpot, pointsAround } from "../../../shared/spot.ts";
import type { Parcel, TransferFailure } from "../kernel/commands/travel.ts";
import { type Body, coastsOf, nearestShores, type Point, type World } from "../kernel/index.ts";
import { isClearWater, SEARCH_U } from "../mechanics/boats/clearance.ts";
import { IGNORE_TAGS } from "../mechanics/platforms/riders.ts";
import { canStand } from "../mechanics/walking/index.ts";
import type { SavedEntity } from "../saves/format.ts";

// Where a traveller is set down. These functions draw no random numbers, so asking changes nothing.

const FOOTING_REACHES_U = [0.5, 1, 1.5, 2, 3, 4, 5, 6, 8, 12, 16];

/** The last resort for a hull is a grid over the whole world, with this many points a side. */
const GRID_POINTS = 64;

export interface Obstacle {
  reason: TransferFailure;
  /** The cause in words, for the log. */
  detail: string;
}

function spawnPointFor({ spawnPoints, terrain }: World, { tick }: Parcel): Point {
  const { minX, minZ, maxX, maxZ } = terrain.data.bounds;
  return spawnPoints[tick % spawnPoints.length] ?? { x: (minX + maxX) / 2, z: (minZ + maxZ) / 2 };
}

function goalOf(world: World, parcel: Parcel): Point | Obstacle {
  const { at } = parcel;
  if (at === undefined) return spawnPointFor(world, parcel);
  if (typeof at !== "string")
    return world.terrain.contains(at)
      ? at
      : { reason: "out_of_bounds", detail: `(${at.x}, ${at.z}) is beyond the edge of the world` };
  // A map's entities have the lowest ids, so this ends early. A player chooses its own name, so players do not count.
  for (const entity of world.entities.values())
    if (entity.name === at && !entity.inLimbo && !entity.hasTag("player")) return entity.position;
  return { reason: "no_such_entity", detail: `no entity is named ${JSON.stringify(at)}` };
}

function* around(centre: Point, reaches: Iterable<number>): Generator<Point> {
  yield { x: centre.x, z: centre.z };
  yield* pointsAround(centre, reaches, 0);
}

function* gridOver({ terrain }: World): Generator<Point> {
  const { minX, minZ, maxX, maxZ } = terrain.data.bounds;
  const along = (min: number, max: number, at: number): number =>
    min + ((max - min) * (at + 0.5)) / GRID_POINTS;
  for (let row = 0; row < GRID_POINTS; row++)
    for (let column = 0; column < GRID_POINTS; column++)
      yield { x: along(minX, maxX, column), z: along(minZ, maxZ, row) };
}

function waterAmong(world: World, hull: Body, among: Iterable<Point>): Point | undefined {
  return findSpot({ among, needs: [(spot) => isClearWater(world, { ...hull, ...spot })] });
}

/** Open water for a hull, near a point. */
export function waterNear(world: World, hull: Body, point: Point): Point | undefined {
  const step = Math.max(2, hull.radius / 2);
  const reaches = Array.from({ length: Math.floor(SEARCH_U / step) }, (_, ring) => (ring + 1) * step);
  return waterAmong(world, hull, around(point, reaches));
}

/** Ground or a deck with room, near a point or else on the nearest shore that has any. */
function footingNear(world: World, radius: number, point: Point): Point | undefined {
  const fits = (spot: Point): boolean => {
    const deck = world.platformAt(spot);
    if (deck?.hasTag("dead") || deck?.hasTag("walkableplatform_full")) return false;
    return canStand(world, deck, convertPoint(spot, WORLD, deck), radius);
  };
  function* spots(): Generator<Point> {
    yield* around(point, FOOTING_REACHES_U);
    for (const shore of nearestShores(world.terrain, point)) yield* around(shore, FOOTING_REACHES_U);
  }
  return findSpot({ among: spots(), needs: [fits] });
}

function hullOf({ x, z, rotation, radius, shape }: SavedEntity): Body {
  return {
    x,
    z,
    rotation,
    radius,
    geometry: shape === undefined ? undefined : Shape.of(parsePolygons(shape)),
  };
}

function spotNear(world: World, root: SavedEntity, goal: Point, isChosen: boolean): Point | undefined {
  const has = (tag: string): boolean => root.tags.includes(tag);
  // A deck that is no boat, such as a railway carriage, collides with nothing and may belong on land.
  if (has("walkableplatform")) return isChosen && !has("boat") ? goal : waterNear(world, hullOf(root), goal);
  const needsNoFooting = IGNORE_TAGS.some(has) || (has("amphibious") && !world.terrain.isLand(goal));
  return needsNoFooting && !has("salvage") ? goal : footingNear(world, root.radius, goal);
}

/** Where a parcel's root goes in the world that it was sent to, or what prevents that. */
export function spotOnArrival(world: World, parcel: Parcel, root: SavedEntity): Point | Obstacle {
  const goal = goalOf(world, parcel);
  if ("reason" in goal) return goal;
  const spot = spotNear(world, root, goal, parcel.at !== undefined);
  const wanted = root.tags.includes("walkableplatform") ? "open water" : "room to stand";
  return spot ?? { reason: "no_room", detail: `there is no ${wanted} near (${goal.x}, ${goal.z})` };
}

/** Where a parcel's root goes when it must land, whatever is in the way. */
export function bestSpot(world: World, parcel: Parcel, root: SavedEntity, isReturn: boolean): Point {
  const goal = isReturn ? wayBack(world, parcel, root) : goalOf(world, parcel);
  const point = "reason" in goal ? spawnPointFor(world, parcel) : goal;
  const isChosen = isReturn || (point === goal && parcel.at !== undefined);
  // What lay in the sea when it left, such as flotsam or a rock, is back where it belongs.
  if (isReturn && !parcel.deck && !root.tags.some((tag) => tag === "character" || tag === "boat"))
    return point;
  // A deck that is marked as full still takes back its own passenger.
  const deck = isReturn ? world.platformAt(point) : undefined;
  if (deck && deck.id === parcel.deck?.id && !deck.hasTag("dead")) return point;
  const spot = spotNear(world, root, point, isChosen);
  if (spot) return spot;
  if (!root.tags.includes("walkableplatform")) return coastsOf(world.terrain)[0]?.[0] ?? point;
  const isWater = (each: Point): boolean => !world.terrain.isLand(each);
  return (
    waterAmong(world, hullOf(root), gridOver(world)) ??
    findSpot({ among: gridOver(world), needs: [isWater] }) ??
    point
  );
}

/** The point that a root left from. If it stood on a deck, that point has moved with the deck. */
function wayBack(world: World, { deck: stood }: Parcel, { x, z }: SavedEntity): Point {
  const deck = stood && world.entity(stood.id);
  return stood && deck && !deck.inLimbo ? convertPoint(stood, deck, WORLD) : { x, z };
}
