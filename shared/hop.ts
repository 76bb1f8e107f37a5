import { reframe, toWorld } from "./frames.ts";
import { bearing, distance, type Point, polar, towards } from "./geometry.ts";
import { TICK_S, ticksIn } from "./time.ts";
import type { Circle, Deck, Gait, Hop, Surroundings, WalkState } from "./walker.ts";

const PROBE_STEP_U = 0.5;
const DISEMBARK_U = 4;

/** Where a hopper at `from` lands on a deck: on a ring `inset` inside the rim. */
export function embarkPoint(deck: Circle, from: Point, inset: number): Point {
  return towards(deck, from, Math.max(0, deck.radius - inset));
}

/** Where to step off on the way to `target`, and the distance that the original game reports for it. */
export function disembarkPoint(
  from: Point,
  target: Point,
  isFreeLand: (point: Point) => boolean,
): { point: Point; distance: number } {
  const gap = distance(from, target);
  if (gap < DISEMBARK_U) return { point: target, distance: DISEMBARK_U };
  const point = towards(from, target, DISEMBARK_U);
  return isFreeLand(point) ? { point, distance: gap } : { point: target, distance: 0 };
}

export interface Landing<D extends Deck> {
  deck: D | undefined;
  point: Point;
}

/** Probes along `heading` for the second point on another deck or, from a deck, on land. */
export function findLanding<D extends Deck>(
  walker: WalkState<D>,
  gait: Gait,
  heading: number,
  around: Surroundings<D>,
): Landing<D> | undefined {
  const from = toWorld(walker.deck, walker);
  const decks = around.decksNear(from, gait.hopRange);
  // Far from everything is the usual case, for a crew that walks its own deck.
  const alone = decks.every((deck) => deck === walker.deck);
  if (alone && !(walker.deck && around.terrain.overlap(from, gait.hopRange + PROBE_STEP_U, "water")))
    return undefined;
  let found = 0;
  for (let reach = PROBE_STEP_U; reach <= gait.hopRange; reach += PROBE_STEP_U) {
    const point = polar(from, heading, reach);
    const deck = decks.find((each) => distance(each, point) <= each.radius);
    if (deck === walker.deck) continue;
    if ((deck || isOpenLand(point, around)) && ++found === 2) return { deck, point };
  }
  return undefined;
}

function isOpenLand<D extends Deck>(point: Point, around: Surroundings<D>): boolean {
  return (
    around.terrain.isLand(point) &&
    around.obstaclesNear(undefined, point, 0).every((obstacle) => distance(obstacle, point) > obstacle.radius)
  );
}

export function beginHop<D extends Deck>(
  walker: WalkState<D>,
  to: Landing<D>,
  around: Surroundings<D>,
): void {
  const takeOff = toWorld(walker.deck, walker);
  walker.pushTicks = 0;
  walker.hop = {
    deck: to.deck?.id ?? null,
    aim: { x: to.point.x, z: to.point.z },
    windUp: Math.max(1, around.tuning.windUpTicks),
    takeOff,
  };
}

/** One tick of a hop: the wind-up on the old footing, then straight flight in the world's frame. */
export function stepHop<D extends Deck>(
  walker: WalkState<D>,
  before: Hop,
  gait: Gait,
  around: Surroundings<D>,
): "took_off" | "landed" | undefined {
  const here = toWorld(walker.deck, walker);
  const target = before.deck === null ? undefined : around.deck(before.deck);
  // With the deck gone, the last aim stands.
  const aim = target ? embarkPoint(target, here, around.tuning.embarkInset + gait.inset) : before.aim;
  const hop = {
    deck: target?.id ?? null,
    aim,
    windUp: Math.max(0, before.windUp - 1),
    takeOff: before.takeOff,
  };
  walker.hop = hop;

  if (before.windUp > 0) {
    if (hop.windUp > 0) return undefined;
    hop.takeOff = here;
    enterFrame(walker, undefined);
    return "took_off";
  }

  const stride = gait.hopSpeed * TICK_S;
  const snaps = distance(here, aim) <= stride;
  // A fast deck can carry its ring past the hopper in one tick. It lands there, and does not chase the far side.
  const arrives = snaps || (target !== undefined && distance(here, target) < distance(aim, target));
  const next = snaps ? aim : arrives ? here : towards(here, aim, stride);
  if (!arrives) walker.rotation = bearing(here, aim);
  walker.x = next.x;
  walker.z = next.z;
  if (!arrives && distance(hop.takeOff, next) <= gait.hopRange * around.tuning.overshoot) return undefined;

  walker.hop = null;
  walker.restTicks = ticksIn(around.tuning.hopRestSeconds);
  enterFrame(walker, arrives && target ? target : around.decksNear(next, 0)[0]);
  return "landed";
}

function enterFrame<D extends Deck>(walker: WalkState<D>, deck: D | undefined): void {
  Object.assign(walker, reframe(walker, walker.deck, deck));
  walker.deck = deck;
}
