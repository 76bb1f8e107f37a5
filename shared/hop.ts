import { deckAfter, drifted, driftFrom } from "./drift.ts";
import { embarkPoint, fly, reachOf, whyNotFly } from "./flight.ts";
import { convertPoint, convertPose, WORLD } from "./frames.ts";
import { bearing, distance, ORIGIN, type Point, polar, towards } from "./geometry.ts";
import { isClear } from "./obstacles.ts";
import { bodyIn, gapTo } from "./shape/body.ts";
import { TICK_S, ticksIn } from "./time.ts";
import type { Deck, Gait, Hop, HopRefusal, StepOutcome, Surroundings, WalkState } from "./walker.ts";

const PROBE_STEP_U = 0.5;
const DISEMBARK_U = 4;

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

const windUpOf = <D extends Deck>(around: Surroundings<D>): number => Math.max(1, around.tuning.windUpTicks);

/**
 * Probes along `heading` for the second point on another deck or, from a deck, on land. A hop ashore comes down as much
 * further along as the deck's motion carries it, so that is where the land must be.
 */
export function findLanding<D extends Deck>(
  walker: WalkState<D>,
  gait: Gait,
  heading: number,
  around: Surroundings<D>,
): Landing<D> | undefined {
  const from = convertPoint(walker, walker.deck, WORLD);
  const decks = around.decksNear(from, gait.hopRange);
  const nearLand = walker.deck && around.terrain.overlap(from, gait.hopRange + PROBE_STEP_U, "water");
  // Far from everything is the usual case, for a crew that walks its own deck.
  if (!nearLand && decks.every((deck) => deck === walker.deck)) return undefined;
  const drift = driftFrom(walker.deck, around);
  let found = 0;
  for (let reach = PROBE_STEP_U; reach <= gait.hopRange; reach += PROBE_STEP_U) {
    const probe = polar(from, heading, reach);
    const deck = decks.find((each) => gapTo(each, probe) <= 0);
    if (deck === walker.deck) continue;
    const point = deck ? probe : drifted(probe, drift, windUpOf(around) * TICK_S + reach / gait.hopSpeed);
    if ((deck || (nearLand && isOpenLand(point, gait, around))) && ++found === 2) return { deck, point };
  }
  return undefined;
}

function isOpenLand<D extends Deck>(point: Point, { radius }: Gait, around: Surroundings<D>): boolean {
  return (
    around.terrain.isLand(point) && isClear(around.obstaclesNear(undefined, point, radius), point, radius)
  );
}

/** The hop that a walker would begin now. */
export function planHop<D extends Deck>(walker: WalkState<D>, to: Landing<D>, around: Surroundings<D>): Hop {
  return {
    deck: to.deck?.id ?? null,
    aim: { x: to.point.x, z: to.point.z },
    windUp: windUpOf(around),
    takeOff: convertPoint(walker, walker.deck, WORLD),
    from: walker.deck?.id ?? null,
    drift: { ...ORIGIN },
  };
}

/** The hop as it will leave the ground at the end of its wind-up. */
function atTakeOff<D extends Deck>(walker: WalkState<D>, hop: Hop, around: Surroundings<D>): Hop {
  const { deck } = walker;
  const takeOff = convertPoint(walker, deck && deckAfter(deck, hop.windUp, around), WORLD);
  return { ...hop, windUp: 0, takeOff, from: deck?.id ?? null, drift: driftFrom(deck, around) };
}

/** Why a hop that has not left the ground would fail, if every deck carried on as it is going. */
export function whyNotHop<D extends Deck>(
  walker: WalkState<D>,
  hop: Hop,
  gait: Gait,
  around: Surroundings<D>,
): HopRefusal | undefined {
  return whyNotFly(walker.id, atTakeOff(walker, hop, around), gait, around, hop.windUp);
}

/** One tick of a hop: the wind-up on the old footing, then flight in the world's frame. */
export function stepHop<D extends Deck>(
  walker: WalkState<D>,
  hop: Hop,
  gait: Gait,
  around: Surroundings<D>,
): StepOutcome {
  return hop.windUp > 0 ? windUp(walker, hop, gait, around) : stepFlight(walker, hop, gait, around);
}

function windUp<D extends Deck>(
  walker: WalkState<D>,
  before: Hop,
  gait: Gait,
  around: Surroundings<D>,
): StepOutcome {
  const target = before.deck === null ? undefined : around.deck(before.deck);
  const inset = around.tuning.embarkInset + gait.inset;
  const ring = target && bodyIn(target, target.platform, WORLD);
  const aim = ring ? embarkPoint(ring, convertPoint(walker, walker.deck, WORLD), inset) : before.aim;
  const hop = { ...before, aim, windUp: before.windUp - 1 };
  walker.hop = hop;
  const targetGone = hop.deck !== null && !target;
  if (hop.windUp > 0 && !targetGone) return undefined;

  // Much may have changed since it began, and this is the last moment at which it can stay where it is.
  const reason = whyNotHop(walker, hop, gait, around);
  if (reason) {
    endHop(walker, around);
    return { refused: reason, deck: hop.deck };
  }
  walker.hop = atTakeOff(walker, hop, around);
  enterFrame(walker, undefined);
  return "took_off";
}

function stepFlight<D extends Deck>(
  walker: WalkState<D>,
  before: Hop,
  gait: Gait,
  around: Surroundings<D>,
): StepOutcome {
  const here = { x: walker.x, z: walker.z };
  const { hop, point, end, deck } = fly(here, before, gait, around);
  const goal = deck ?? (hop.deck === null ? undefined : around.deck(hop.deck));
  let reason: HopRefusal | undefined;
  if (goal && around.isFull(goal, walker.id)) reason = "platform_full";
  if (end === "blocked") reason = "blocked";
  // An aim that leaps by more than a whole flight in one tick is at a deck that has been teleported.
  if (hop.deck !== null && distance(hop.aim, drifted(before.aim, hop.drift, TICK_S)) > reachOf(gait, around))
    reason = "out_of_reach";
  if (isReturning(before) && (reason || end === "fell_short")) return strand(walker, around);
  if (reason) return turnBack(walker, hop, reason, gait, around);

  walker.hop = hop;
  if (end !== "arrived") walker.rotation = bearing(drifted(here, hop.drift, TICK_S), point);
  walker.x = point.x;
  walker.z = point.z;
  if (!end) return undefined;
  endHop(walker, around);
  enterFrame(walker, deck);
  return "landed";
}

const isReturning = ({ deck, from, aim, takeOff }: Hop): boolean =>
  deck === from && (deck !== null || distance(aim, takeOff) === 0);

/** Aims a hop whose way has closed in mid-air at where it came from. */
function turnBack<D extends Deck>(
  walker: WalkState<D>,
  hop: Hop,
  reason: HopRefusal,
  gait: Gait,
  around: Surroundings<D>,
): StepOutcome {
  if (hop.from === null && !gait.swims && !around.terrain.isLand(hop.takeOff)) return strand(walker, around);
  const drift = hop.from === null ? { ...ORIGIN } : hop.drift;
  // The decks have had this tick's travel, so the hopper takes the step again, from where things stood before it.
  const takeOff = drifted(hop.takeOff, drift, -TICK_S);
  const outcome = stepFlight(walker, { ...hop, deck: hop.from, aim: takeOff, takeOff, drift }, gait, around);
  return outcome === "stranded" ? outcome : { refused: reason, deck: hop.deck };
}

function strand<D extends Deck>(walker: WalkState<D>, around: Surroundings<D>): StepOutcome {
  endHop(walker, around);
  return "stranded";
}

function endHop<D extends Deck>(walker: WalkState<D>, around: Surroundings<D>): void {
  walker.hop = null;
  walker.restTicks = ticksIn(around.tuning.hopRestSeconds);
}

export function enterFrame<D extends Deck>(walker: WalkState<D>, deck: D | undefined): void {
  Object.assign(walker, convertPose(walker, walker.deck, deck));
  walker.deck = deck;
}
