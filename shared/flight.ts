import { areAlike, carrierOf, drifted, motionInSharedTurn } from "./drift.ts";
import { toLocal } from "./frames.ts";
import { distance, length, MAX_PLATFORM_RADIUS_U, ORIGIN, type Point, towards } from "./geometry.ts";
import { isClear } from "./obstacles.ts";
import { type Body, besideEdge, gapTo } from "./shape/body.ts";
import { outsideOf, sweep } from "./shape/sweep.ts";
import { TICK_S } from "./time.ts";
import type { Deck, Gait, Hop, HopRefusal, Surroundings } from "./walker.ts";

// A hop in the air. It drifts with the motion of the deck that it left, and flies at hop speed on top of that.

/** A hop at a deck that moves differently must have this much reach to spare, since the deck may yet gain speed. */
const SPARE_U = 0.5;

/** A hopper may graze an obstacle: only this share of their radii counts. */
const GRAZE = 0.97;

/** A flight that would take longer than this is out of reach. */
const MAX_FLIGHT_TICKS = 600;

/** Where a hopper at `from` lands on a deck: on a ring `inset` inside the rim. */
export const embarkPoint = (deck: Body, from: Point, inset: number): Point => besideEdge(deck, from, -inset);

export interface FlightStep<D extends Deck> {
  hop: Hop;
  point: Point;
  /** How the flight ends with this step, if it does. */
  end: "arrived" | "fell_short" | "blocked" | undefined;
  /** What it comes down on. */
  deck: D | undefined;
}

/** One tick of flight from `here`, in the tick that is `ahead` ticks from now. It changes nothing. */
export function fly<D extends Deck>(
  here: Point,
  before: Hop,
  gait: Gait,
  around: Surroundings<D>,
  ahead = 0,
): FlightStep<D> {
  const target = before.deck === null ? undefined : around.deck(before.deck);
  const source = before.from === null ? undefined : around.deck(before.from);
  const { drift, carry, bodyAfter } = carrierOf(here, before.drift, source, target, around, ahead);
  const carried = carry(here);
  const ring = target && bodyAfter(target, ahead);
  // With the deck gone, the last aim stands.
  const aim = ring ? embarkPoint(ring, carried, around.tuning.embarkInset + gait.inset) : before.aim;
  const takeOff = carry(before.takeOff);
  const hop = { deck: target?.id ?? null, aim, windUp: 0, takeOff, from: source?.id ?? null, drift };

  const stride = gait.hopSpeed * TICK_S;
  // A fixed point must be led, or the drift would carry the hopper past it.
  const seconds = ring ? undefined : timeToReach(here, aim, drift, gait.hopSpeed);
  const snaps = distance(carried, aim) <= stride || (seconds !== undefined && seconds <= TICK_S);
  // A fast deck can carry its ring past the hopper in one tick. It lands there, and does not chase the far side.
  const overtaken = ring !== undefined && gapTo(ring, carried) < gapTo(ring, aim);
  const lead = seconds === undefined ? aim : drifted(aim, drift, TICK_S - seconds);
  const point = snaps ? aim : overtaken ? carried : towards(carried, lead, stride);
  const arrives = snaps || overtaken;
  const ends = arrives || distance(takeOff, point) > reachOf(gait, around);

  // Decks are looked up where they are now, so the search widens with the time ahead.
  const reach = gait.hopRange + length(drift.x, drift.z) * ahead * TICK_S;
  // A wall may overhang its deck by a long way.
  const decks = around.decksAround(point, reach + MAX_PLATFORM_RADIUS_U);
  const ashore = around.obstaclesNear(undefined, point, distance(here, point) + gait.radius);
  let blocked = fliesInto(ashore, here, point, gait) || (ends && !isClear(ashore, point, gait.radius));
  let deck = arrives ? target : undefined;
  for (const each of target && !decks.includes(target) ? [...decks, target] : decks) {
    const pose = bodyAfter(each, ahead);
    const local = toLocal(pose, point);
    const aboard = around.obstaclesNear(each, local, each.radius);
    blocked ||=
      aboard.length > 0 && fliesInto(aboard, toLocal(bodyAfter(each, ahead - 1), here), local, gait);
    blocked ||= ends && !isClear(aboard, local, gait.radius);
    if (ends && gapTo(pose, point) <= 0) deck ??= each;
  }
  const end = blocked ? "blocked" : arrives ? "arrived" : ends ? "fell_short" : undefined;
  return { hop, point, end, deck };
}

/** Whether a stretch of flight meets an obstacle. One that holds the hopper's centre does not count, so a bather can hop out of a pool. */
function fliesInto(obstacles: readonly Body[], from: Point, to: Point, { radius }: Gait): boolean {
  const berthFrom = (body: Body): number => radius * GRAZE - (body.geometry ? 0 : body.radius * (1 - GRAZE));
  const barriers = obstacles.map((body) => outsideOf(body, 0, Math.max(0, berthFrom(body))));
  return sweep(barriers, from, to) !== undefined;
}

/** How far a hop can fly, apart from its drift. */
export const reachOf = <D extends Deck>(gait: Gait, around: Surroundings<D>): number =>
  gait.hopRange * around.tuning.overshoot;

/** The least seconds in which something that drifts can fly to a fixed point, or undefined if it is swept past. */
function timeToReach(from: Point, to: Point, drift: Point, speed: number): number | undefined {
  const squared = (to.x - from.x) ** 2 + (to.z - from.z) ** 2;
  const help = (to.x - from.x) * drift.x + (to.z - from.z) * drift.z;
  const closing = help + Math.sqrt(help ** 2 + (speed ** 2 - drift.x ** 2 - drift.z ** 2) * squared);
  return closing > 0 ? squared / closing : undefined;
}

/** Flies a whole hop from its take-off, `ahead` ticks from now, and says what it would fail on. */
export function whyNotFly<D extends Deck>(
  walkerId: number,
  planned: Hop,
  gait: Gait,
  around: Surroundings<D>,
  ahead: number,
): HopRefusal | undefined {
  const target = planned.deck === null ? undefined : around.deck(planned.deck);
  if (planned.deck !== null && !target) return "out_of_reach";
  if (target && around.isFull(target, walkerId)) return "platform_full";
  const seen = motionInSharedTurn(
    planned.from === null ? undefined : around.deck(planned.from),
    target,
    around,
  );
  const isAlike =
    !target || (seen ? areAlike(seen, ORIGIN) : areAlike(planned.drift, around.motionOf(target)));
  const spare = isAlike ? 0 : SPARE_U;
  let [hop, point] = [planned, planned.takeOff];
  for (let tick = 1; tick <= MAX_FLIGHT_TICKS; tick++) {
    const step = fly(point, hop, gait, around, ahead + tick);
    if (step.end === "blocked") return "blocked";
    if (step.end === "arrived")
      return step.deck && step.deck.id !== planned.from && around.isFull(step.deck, walkerId)
        ? "platform_full"
        : undefined;
    ({ hop, point } = step);
    if (distance(hop.takeOff, point) > reachOf(gait, around) - spare) break;
  }
  return "out_of_reach";
}
