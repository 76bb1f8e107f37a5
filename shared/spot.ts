import {
  bearing,
  distance,
  MAX_PLATFORM_RADIUS_U,
  ORIGIN,
  type Point,
  polar,
  TAU,
  towards,
} from "./geometry.ts";
import { obstaclesFor } from "./obstacles.ts";
import { type Body, besideEdge, bodyAt, gapTo } from "./shape/body.ts";
import { outsideOf, SEAM_U, SNUG_U, sweep } from "./shape/sweep.ts";
import type { Deck, Surroundings } from "./walker.ts";

// The one search for a free spot. A caller says where to look and what a spot must be like, from the parts in this file.

/** A question about a spot. */
export type SpotTest = (spot: Point) => boolean;

/** What to look for. All of its points are in one frame, which the caller chooses. */
export interface Search {
  /** The points to try, best first. They are read only until a spot is found. */
  among: Iterable<Point>;
  /** Moves a point to a spot close by before it is tested, or rules it out. A hull is pushed clear in this way. */
  nudge?: (point: Point) => Point | undefined;
  /** The tests that a spot must pass. Put the cheapest first. */
  needs?: readonly SpotTest[];
  /** A test that a spot should pass. If none does, the search settles for the first that meets its needs. */
  prefers?: SpotTest;
}

/** The best spot that a search allows, or undefined if there is none. */
export function findSpot({ among, nudge, needs = [], prefers }: Search): Point | undefined {
  let fallback: Point | undefined;
  for (const point of among) {
    const spot = nudge ? nudge(point) : point;
    if (!spot || !needs.every((test) => test(spot))) continue;
    if (!prefers || prefers(spot)) return spot;
    fallback ??= spot;
  }
  return fallback;
}

// What a spot must be like

/** A round body, and what it stands on. */
export interface Stance<D extends Deck> {
  /** The deck whose frame its points are in, or undefined for the ground. */
  deck: D | undefined;
  radius: number;
  /** Whether water will do in place of the ground. */
  swims?: boolean;
}

/** How deep a round body at a point is in the worst of some obstacles. It is negative if the body is clear of them all. */
const depthIn = (obstacles: readonly Body[], point: Point, radius: number): number =>
  obstacles.reduce((depth, each) => Math.max(depth, radius - gapTo(each, point)), Number.NEGATIVE_INFINITY);

/** How far a body at a point must move, at the least, to be on its footing and clear of obstacles. */
function misfit<D extends Deck>(around: Surroundings<D>, stance: Stance<D>, point: Point): number {
  const { terrain, tuning } = around;
  const { deck, radius, swims } = stance;
  let depth: number;
  if (deck) depth = gapTo(bodyAt(deck, ORIGIN), point) + radius - tuning.rimMargin;
  else if (swims ? !terrain.contains(point) : !terrain.isLand(point)) return Math.max(radius, SEAM_U);
  else {
    const overShore = terrain.overlap(point, swims ? 0 : radius, "land")?.depth ?? 0;
    depth = Math.max(overShore, depthIn(around.decksNear(point, radius), point, radius));
  }
  return Math.max(depth, depthIn(obstaclesFor(around, deck, point, radius), point, radius));
}

/** Tests whether a round body fits at a spot: inside its deck's rim or well ashore, and clear of every obstacle. */
export const roomFor =
  <D extends Deck>(around: Surroundings<D>, stance: Stance<D>): SpotTest =>
  (spot) =>
    misfit(around, stance, spot) <= SNUG_U;

/** Gives at least the obstacles within `reach` of a point. */
export type ObstaclesNear = (point: Point, reach: number) => readonly Body[];

/** The walls among the obstacles that hold those who stand on a deck, or on the ground. */
export const wallsFor =
  <D extends Deck>(around: Surroundings<D>, deck: D | undefined): ObstaclesNear =>
  (point, reach) =>
    obstaclesFor(around, deck, point, reach).filter((each) => each.geometry);

const obstaclesAlong = (near: ObstaclesNear, from: Point, to: Point): readonly Body[] =>
  near(towards(from, to, distance(from, to) / 2), distance(from, to) / 2);

/** Tests whether a spot is on the same side of every obstacle as `from`: the line to it may leave one, but enters none. */
export const onSideOf =
  (from: Point, near: ObstaclesNear): SpotTest =>
  (spot) =>
    !sweep(
      obstaclesAlong(near, from, spot).map((each) => outsideOf(each)),
      from,
      spot,
    );

// Where to look

const BEARINGS = 16;

/**
 * Yields rings of points round `centre`, one ring for each distance in `reaches`, to search for a free spot. Each ring
 * starts at `angle` and fans out to both sides.
 */
export function* pointsAround(centre: Point, reaches: Iterable<number>, angle: number): Generator<Point> {
  for (const reach of reaches) {
    for (let turn = 0; turn < BEARINGS; turn++) {
      const side = turn % 2 === 0 ? -1 : 1;
      yield polar(centre, angle + (side * Math.ceil(turn / 2) * TAU) / BEARINGS, reach);
    }
  }
}

/**
 * Yields points outside a body's outline, at each distance in `gaps` in turn, to search for a free spot. Each round
 * starts at the part of the outline that is nearest to `from`.
 */
export function* pointsBeside(body: Body, gaps: Iterable<number>, from: Point): Generator<Point> {
  for (const gap of gaps) {
    yield besideEdge(body, from, gap);
    for (const point of pointsAround(body, [body.radius + gap], bearing(body, from)))
      yield besideEdge(body, point, gap);
  }
}

const RAYS = 64;

/** A ray that only grazes free ground would take many steps to reach it, and another ray finds that ground sooner. */
const MAX_RAY_STEPS = 96;

/** A ray steps this much further than it must, so that it comes to an end. */
const OVERSTEP_U = 0.005;

/**
 * The first point in each direction at which a body fits, nearest first. Each ray advances by as much as the body is
 * still overlapped, so it finds a pocket that fixed rings would step over, and gets out of an obstacle of any size.
 */
function* waysOut<D extends Deck>(around: Surroundings<D>, stance: Stance<D>, from: Point): Generator<Point> {
  const furthest = MAX_PLATFORM_RADIUS_U + 2 * stance.radius;
  const reach = Math.max(0, misfit(around, stance, from));
  const rays = new Set(
    Array.from({ length: RAYS }, (_, at) => ({ angle: (at * TAU) / RAYS, reach, steps: 0 })),
  );
  while (rays.size > 0) {
    const ray = [...rays].reduce((nearest, each) => (each.reach < nearest.reach ? each : nearest));
    const point = polar(from, ray.angle, ray.reach);
    const depth = misfit(around, stance, point);
    if (depth <= SNUG_U) yield point;
    ray.reach += depth + OVERSTEP_U;
    if (!(depth > SNUG_U && ray.reach <= furthest && ++ray.steps < MAX_RAY_STEPS)) rays.delete(ray);
  }
}

// Putting an overlapped body clear

/** How much further than it must a body may go to find its footing. */
const DETOUR_U = 2;

/** The distances at which to look for footing, from `nearest` outwards. */
export const furtherThan = (nearest: number): number[] =>
  [0, 0.5, 1, DETOUR_U].map((extra) => nearest + extra);

/** Where the line to `to` comes out of the wall that `from` is inside, and out of any further walls that touch it. */
function exitFrom(walls: readonly Body[], from: Point, to: Point): Point {
  let exit = from;
  if (depthIn(walls, from, 0) < 0) return exit;
  for (let depth = depthIn(walls, exit, SEAM_U); depth > 0; depth = depthIn(walls, exit, SEAM_U)) {
    if (distance(exit, to) <= depth + SEAM_U) return to;
    exit = towards(exit, to, depth + SEAM_U);
  }
  return exit;
}

/**
 * A spot close by for a body that overlaps an obstacle, on its own side of every obstacle. A body that is buried among
 * touching walls leaves them as if they were one. Undefined if it overlaps nothing, or if there is no room on its side.
 * A body that is solid itself is no obstacle to itself.
 */
export function spotClearOf<D extends Deck>(
  around: Surroundings<D>,
  stance: Stance<D>,
  body: Point,
  { needs = [], prefers }: Pick<Search, "needs" | "prefers"> = {},
): Point | undefined {
  const { deck, radius } = stance;
  const obstacles: ObstaclesNear = (point, reach) =>
    obstaclesFor(around, deck, point, reach).filter((each) => each !== body);
  const overlapped = obstacles(body, radius).filter((each) => depthIn([each], body, radius) > SNUG_U);
  if (overlapped.length === 0) return undefined;

  const walls: ObstaclesNear = (point, reach) => obstacles(point, reach).filter((each) => each.geometry);
  const isOwnSide = onSideOf(body, obstacles);
  const isFree = [roomFor(around, stance), isOwnSide, ...needs];
  // A single push that frees the body is the shortest way out. That is the usual case, as before a moving wall.
  const pushes = overlapped.map((each) => besideEdge(each, body, radius));
  const pushed = findSpot({ among: pushes, needs: isFree });
  const leavesOnce: SpotTest = (spot) =>
    onSideOf(exitFrom(obstaclesAlong(walls, body, spot), body, spot), obstacles)(spot);
  const nearest =
    pushed ??
    findSpot({
      among: waysOut(around, stance, body),
      needs: [leavesOnce, ...needs],
      prefers: isOwnSide,
    });
  if (!nearest) return undefined;

  // A spot square to the obstacle is exact, and a ray's is not, so those come first. They must be on the side of the
  // nearest way out, since a body whose centre is inside a wall could leave it by either face.
  function* spots(): Generator<Point> {
    for (const obstacle of overlapped) yield* pointsBeside(obstacle, furtherThan(radius), body);
    yield* waysOut(around, stance, body);
  }
  const isClose: SpotTest = (spot) => distance(body, spot) <= distance(body, nearest) + DETOUR_U;
  const tests = [isClose, ...isFree, onSideOf(nearest, walls)];
  return findSpot({ among: spots(), needs: tests, prefers }) ?? nearest;
}
