import { areAlike } from "./drift.ts";
import { toLocal, toWorld } from "./frames.ts";
import { angleOf, distance, length, ORIGIN, type Point, rotate, towards, wrapAngle } from "./geometry.ts";
import { enterFrame, findLanding, type Landing, planHop, stepHop, whyNotHop } from "./hop.ts";
import { GRAZE, isClear, obstaclesFor, outside, stepsInto } from "./obstacles.ts";
import { besideEdge, bodyAt, HAIR_U, isBeyond } from "./shape/body.ts";
import { TICK_S } from "./time.ts";
import type { Deck, Gait, StepOutcome, Surroundings, WalkState } from "./walker.ts";

/** Enough to settle into a corner between two things. */
const PUSH_OUT_PASSES = 3;

/** A stride is taken in parts no longer than this share of the body's radius, so that it cannot jump a thin obstacle. */
const PART_SHARE = 0.45;
const LEAST_PART_U = 0.04;

/** On a deck with no rim, a walker waits this far inside the edge while it looks for somewhere to hop. */
const BRINK_U = 0.01;

/**
 * One tick of walking and hopping, with `direction` held in world axes. The server runs this for every
 * character, and a client runs it for its own, which is how it knows its platform early.
 */
export function stepWalker<D extends Deck>(
  walker: WalkState<D>,
  gait: Gait,
  direction: Point,
  around: Surroundings<D>,
): StepOutcome {
  if (walker.hop) return stepHop(walker, walker.hop, gait, around);
  if (walker.restTicks > 0) walker.restTicks--;

  const atEdge = (direction.x !== 0 || direction.z !== 0) && walk(walker, gait, direction, around);
  const landing = atEdge ? findLanding(walker, gait, angleOf(direction.x, direction.z), around) : undefined;
  const { deck } = walker;
  const stepped = atEdge && deck && !around.hasRim(deck) && stepOff(walker, deck, gait, landing, around);
  if (landing && !stepped) return pushAtEdge(walker, gait, landing, around);
  walker.pushTicks = 0;
  return undefined;
}

function pushAtEdge<D extends Deck>(
  walker: WalkState<D>,
  gait: Gait,
  landing: Landing<D>,
  around: Surroundings<D>,
): StepOutcome {
  const needed = sailTogether(walker.deck, landing.deck, around) ? 1 : Math.max(1, gait.hesitation);
  if (walker.pushTicks < needed - 1) {
    walker.pushTicks++;
    return undefined;
  }
  if (walker.restTicks > 0) return undefined;
  const hop = planHop(walker, landing, around);
  const reason = whyNotHop(walker, hop, gait, around);
  if (reason) {
    // The count stops one higher, so that one long push is refused once.
    const told = walker.pushTicks >= needed;
    walker.pushTicks = needed;
    return told ? undefined : { refused: reason, deck: hop.deck };
  }
  walker.pushTicks = 0;
  walker.hop = hop;
  return "hop_began";
}

function sailTogether<D extends Deck>(a: D | undefined, b: D | undefined, around: Surroundings<D>): boolean {
  if (!a || !b || !around.isBoat(a) || !around.isBoat(b)) return false;
  return areAlike(around.motionOf(a), around.motionOf(b));
}

/**
 * Takes a walker over the edge of a deck with no rim, and says whether it did. It steps on to whatever adjoins the
 * deck, and into the sea only if there is nowhere to hop to.
 */
function stepOff<D extends Deck>(
  walker: WalkState<D>,
  deck: D,
  gait: Gait,
  landing: Landing<D> | undefined,
  around: Surroundings<D>,
): boolean {
  const local = besideEdge(bodyAt(deck, ORIGIN), walker, BRINK_U);
  // An obstacle may have kept it from the edge that it made for.
  if (distance(walker, local) > 3 * BRINK_U) return false;
  const point = toWorld(deck, local);
  const [next] = around.decksNear(point, 0);
  if (!around.terrain.contains(point)) return false;
  if (next ? around.isFull(next, walker.id) : landing && !around.terrain.isLand(point)) return false;
  const there = toLocal(next, point);
  if (!isClear(obstaclesFor(around, next, there, gait.radius), there, gait.radius)) return false;
  walker.x = local.x;
  walker.z = local.z;
  enterFrame(walker, next);
  return true;
}

/** Moves the walker as far as it can go, and says whether an edge held it back. */
function walk<D extends Deck>(
  walker: WalkState<D>,
  gait: Gait,
  direction: Point,
  around: Surroundings<D>,
): boolean {
  const { deck } = walker;
  const along = rotate(direction, -(deck?.rotation ?? 0));
  const stride = gait.speed * TICK_S;
  const obstacles = obstaclesFor(around, deck, walker, gait.radius + stride);
  const hulls = deck ? [] : around.decksNear(walker, gait.radius + stride);
  const keptAshore = !deck && !gait.swims && around.terrain.isLand(walker);
  const inset = deck && around.hasRim(deck) ? gait.radius - around.tuning.rimMargin : BRINK_U;
  const parts = Math.ceil(stride / Math.max(LEAST_PART_U, gait.radius * PART_SHARE));

  let atEdge = false;
  for (let part = 0; part < parts; part++) {
    const size = stride / parts;
    const wanted: Point = { x: walker.x + along.x * size, z: walker.z + along.z * size };
    let point = wanted;
    for (let pass = 0; pass < PUSH_OUT_PASSES; pass++) {
      const free = outside(obstacles, point, gait.radius);
      const held = deck
        ? insideRim(deck, free, inset)
        : offShore(outside(hulls, free, gait.radius), keptAshore ? gait.radius : 0, around);
      atEdge ||= held !== free;
      if (held === point) break;
      point = held;
    }

    // Something that starts inside an obstacle walks out of it, and does not jump.
    const reach = size * length(along.x, along.z);
    if (distance(walker, point) > reach + 1e-9) point = towards(walker, point, reach);
    if (keptAshore && !around.terrain.isLand(point)) break;
    // In a gap too narrow for it, each side pushes it into the other.
    const mayCross = point !== wanted || gait.radius < reach;
    if (mayCross && obstacles.some((obstacle) => stepsInto(obstacle, walker, point, gait.radius))) break;
    if (mayCross && deck && stepsOver(deck, walker, point, inset)) {
      atEdge = true;
      break;
    }
    walker.x = point.x;
    walker.z = point.z;
  }
  walker.rotation = wrapAngle(angleOf(along.x, along.z));
  return atEdge;
}

/** Whether a step takes a walker out over a shape's rim, or on to a strip of it that is too narrow. A circle has neither. */
function stepsOver({ geometry }: Deck, from: Point, to: Point, inset: number): boolean {
  if (!geometry) return false;
  const limit = Math.min(0, -inset * GRAZE);
  if (geometry.isBeyond(to, limit) && !geometry.isBeyond(from, limit)) return true;
  return geometry.isBeyond(from, -distance(from, to)) && geometry.crossings(from, to, 1).length > 0;
}

// These two return the very point that they were given when it needs no change.

function insideRim(deck: Deck, point: Point, inset: number): Point {
  if (!isBeyond(deck, point, -inset)) return point;
  return (
    deck.geometry?.beside(point, -inset - HAIR_U) ?? towards(ORIGIN, point, Math.max(0, deck.radius - inset))
  );
}

/** With radius 0, only the world's edge holds. */
function offShore<D extends Deck>(point: Point, radius: number, around: Surroundings<D>): Point {
  const overlap = around.terrain.overlap(point, radius, "land");
  if (!overlap) return point;
  return { x: point.x + overlap.normal.x * overlap.depth, z: point.z + overlap.normal.z * overlap.depth };
}
