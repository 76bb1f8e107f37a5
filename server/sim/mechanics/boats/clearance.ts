import { findSpot, onSideOf, pointsAround } from "../../../../shared/spot.ts";
import type { Body, Contact, Entity, Point, Polygons, Pose, World } from "../../kernel/index.ts";
import {
  bodyAt,
  clamp,
  contactOf,
  distance,
  gapTo,
  isPoint,
  polar,
  setShape,
  shapeOf,
  shoreContact,
  TILE_U,
  thicknessOf,
  trackPrevious,
} from "../../kernel/index.ts";
import { isWall } from "../platforms/index.ts";
import { isOverLand } from "../platforms/membership.ts";

const SOLVER_PASSES = 8;

/** Enough for a hull of 0.01 u at the speed cap. */
const MAX_STEPS = 64;

/** Bodies part by this much more than they must, so that rounding cannot leave them touching. */
export const SKIN_U = 1e-6;

/** How far a boat that appears on top of something looks for open water. */
export const SEARCH_U = 512;

const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

interface Obstruction extends Contact {
  /** Undefined for the shore. */
  body?: Entity;
}

/** The platforms and obstacles, other than a boat itself, whose enclosing circles are within `reach` of a point. */
export function bodiesAround(boat: Entity, point: Point, reach: number): Entity[] {
  const { platforms, solids } = boat.world.space;
  return [...platforms.around(point, reach), ...solids.around(point, reach)].filter((body) => body !== boat);
}

/** The worst overlap that a boat would have if its hull were this. */
function deepestContact(boat: Entity, hull: Body, ignored?: ReadonlySet<Entity>): Obstruction | undefined {
  let deepest: Obstruction | undefined = shoreContact(boat.world.terrain, hull);
  for (const body of bodiesAround(boat, hull, hull.radius)) {
    const contact = ignored?.has(body) ? undefined : contactOf(hull, body);
    if (contact && contact.depth > (deepest?.depth ?? 0)) deepest = { ...contact, body };
  }
  return deepest;
}

/** Whether a hull that is not in the world yet would lie clear of every shore, platform and obstacle. */
export function isClearWater({ terrain, space }: World, hull: Body): boolean {
  if (!terrain.contains(hull) || terrain.isLand(hull) || shoreContact(terrain, hull)) return false;
  const touches = (body: Entity): boolean => contactOf(hull, body) !== undefined;
  return ![space.platforms, space.solids].some((index) => index.around(hull, hull.radius).some(touches));
}

export const along = (from: Point, direction: Point, by: number): Point => ({
  x: from.x + direction.x * by,
  z: from.z + direction.z * by,
});

/** Enough steps that a hull cannot pass through anything near its goal. Only a thin hull beside a thin body needs many. */
function stepsFor(boat: Entity, goal: Point, furthest: number): number {
  const own = thicknessOf(boat);
  if (2 * furthest <= own) return 1;
  // No land is thinner than a tile.
  const thinnest = Math.min(TILE_U, ...bodiesAround(boat, goal, boat.radius + furthest).map(thicknessOf));
  return clamp(Math.ceil((2 * furthest) / (own + thinnest)) || 1, 1, MAX_STEPS);
}

/**
 * What a boat would first meet on its way from one pose to another, as deep as it would be at the end. A thin hull goes
 * in several steps, or it could pass over a thin wall.
 */
export function firstContact(
  boat: Entity,
  from: Pose,
  to: Pose,
  ignored?: ReadonlySet<Entity>,
): Obstruction | undefined {
  const turn = to.rotation - from.rotation;
  const furthest = distance(from, to) + Math.abs(turn) * boat.radius;
  const steps = stepsFor(boat, to, furthest);
  for (let left = steps - 1; left >= 0; left--) {
    const back = { x: ((from.x - to.x) * left) / steps, z: ((from.z - to.z) * left) / steps };
    const hull = bodyAt(boat, along(to, back, 1), to.rotation - (turn * left) / steps);
    const contact = deepestContact(boat, hull, ignored);
    if (!contact) continue;
    contact.depth += Math.max(0, back.x * contact.normal.x + back.z * contact.normal.z);
    return contact;
  }
  return undefined;
}

/** Pushes a point out of each contact that `contactAt` finds there in turn. Undefined if it is wedged. */
export function solve(start: Point, contactAt: (point: Point) => Contact | undefined): Point | undefined {
  let at = start;
  for (let pass = 0; pass < SOLVER_PASSES; pass++) {
    const contact = contactAt(at);
    if (!contact) return at;
    at = along(at, contact.normal, contact.depth + SKIN_U);
  }
  return undefined;
}

/**
 * Moves a boat that was put on top of something to the nearest open water, on its own side of any wall if there is room
 * there. Says whether it found any. A boat that is over land stays there, and runs aground.
 */
export function makeRoom(boat: Entity, mayPassWalls = true): boolean {
  if (isOverLand(boat)) return true;
  const { terrain, space } = boat.world;
  const contactAt = (point: Point) => deepestContact(boat, bodyAt(boat, point, boat.rotation));
  const isOnOwnSide = onSideOf(boat, (point, reach) => space.solids.around(point, reach).filter(isWall));
  const isWithinWalls = (spot: Point): boolean => spot === boat || !isPoint(spot) || isOnOwnSide(spot);
  const spot = findSpot({
    among: candidates(boat),
    nudge: (start) => (start !== boat && terrain.isLand(start) ? undefined : solve(start, contactAt)),
    ...(mayPassWalls ? { prefers: isWithinWalls } : { needs: [isWithinWalls] }),
  });
  if (spot) boat.moveTo(spot);
  return spot !== undefined;
}

const previousSize = trackPrevious<Polygons | number>();

/** Makes room for a boat whose radius or shape has changed, and says whether it has. A shape that has no room is taken back. */
export function refit(boat: Entity): boolean {
  const size = shapeOf(boat) ?? boat.radius;
  const before = previousSize(boat, size);
  if (before === size) return false;
  if (makeRoom(boat, typeof size === "number") || typeof size === "number") return true;
  setShape(boat, typeof before === "number" ? undefined : before);
  if (typeof before === "number") boat.radius = before;
  previousSize(boat, shapeOf(boat) ?? boat.radius);
  return true;
}

/**
 * Where to look for open water, nearest first. Spots between a hull and another, or the shore, come last, since a pile
 * has many, and it is costly to find that each is too tight.
 */
function* candidates(boat: Entity): Generator<Point> {
  const { space, terrain } = boat.world;
  const hullsNear = (point: Point, reach = boat.radius): number =>
    space.platforms.near(point, reach).filter((other) => other !== boat).length;
  const isCrowded = (point: Point): boolean => {
    const hulls = hullsNear(point);
    return hulls > 1 || (hulls === 1 && terrain.overlap(point, boat.radius, "water") !== undefined);
  };
  const crowded: Iterable<Point>[] = [];
  // A boat that only rubs against its neighbours is nudged clear where it is.
  if (hullsNear(boat) > 1 && hullsNear(boat, 0) > 0 && gapTo(boat, boat) < 0) crowded.push([boat]);
  else yield boat;
  const step = Math.max(1, boat.radius);
  for (let reach = step; reach <= SEARCH_U; reach += step) {
    // Each boat leaves a pile on a bearing of its own, so the pile fills a disc and its edge stays near.
    const isInPile = crowded.length > 0;
    const angle = isInPile ? boat.id * GOLDEN_ANGLE : 0;
    const ring = pointsAround(boat, [reach], angle);
    if (isInPile && isCrowded(polar(boat, angle, reach))) {
      crowded.push(ring);
      continue;
    }
    for (const point of ring) {
      if (isCrowded(point)) crowded.push([point]);
      else yield point;
    }
  }
  for (const points of crowded) yield* points;
}
