import { angleOf, distance, length, ORIGIN, type Point, rotate, towards, wrapAngle } from "./geometry.ts";
import { beginHop, findLanding, stepHop } from "./hop.ts";
import { TICK_S } from "./time.ts";
import type { Circle, Deck, Gait, Surroundings, WalkState } from "./walker.ts";

/** Enough to settle into a corner between two things. */
const PUSH_OUT_PASSES = 3;

export type StepOutcome<D extends Deck> = "hop_began" | "took_off" | "landed" | { refusedBy: D } | undefined;

/**
 * One tick of walking and hopping, with `direction` held in world axes. The server runs this for every
 * character, and a client runs it for its own, which is how it knows its platform early.
 */
export function stepWalker<D extends Deck>(
  walker: WalkState<D>,
  gait: Gait,
  direction: Point,
  around: Surroundings<D>,
): StepOutcome<D> {
  if (walker.hop) return stepHop(walker, walker.hop, gait, around);
  if (walker.restTicks > 0) walker.restTicks--;

  const atEdge = (direction.x !== 0 || direction.z !== 0) && walk(walker, gait, direction, around);
  const landing = atEdge ? findLanding(walker, gait, angleOf(direction.x, direction.z), around) : undefined;
  if (!landing) {
    walker.pushTicks = 0;
    return undefined;
  }

  const betweenStillDecks =
    walker.deck && landing.deck && !around.isMoving(walker.deck) && !around.isMoving(landing.deck);
  const needed = betweenStillDecks ? 1 : Math.max(1, gait.hesitation);
  if (walker.pushTicks < needed - 1) {
    walker.pushTicks++;
    return undefined;
  }
  if (walker.restTicks > 0) return undefined;
  if (landing.deck && around.isFull(landing.deck)) {
    // The count stops one higher, so that one long push is refused once.
    const told = walker.pushTicks >= needed;
    walker.pushTicks = needed;
    return told ? undefined : { refusedBy: landing.deck };
  }
  beginHop(walker, landing, around);
  return "hop_began";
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
  const obstacles = around.obstaclesNear(deck, walker, gait.radius + stride);
  const hulls = deck ? [] : around.decksNear(walker, gait.radius + stride);
  const keptAshore = !deck && !gait.swims && around.terrain.isLand(walker);

  let point: Point = { x: walker.x + along.x * stride, z: walker.z + along.z * stride };
  let atEdge = false;
  for (let pass = 0; pass < PUSH_OUT_PASSES; pass++) {
    const free = outside(obstacles, point, gait.radius);
    const held = deck
      ? insideRim(free, deck.radius + around.tuning.rimMargin - gait.radius)
      : offShore(outside(hulls, free, gait.radius), keptAshore ? gait.radius : 0, around);
    atEdge ||= held !== free;
    if (held === point) break;
    point = held;
  }

  // Something that starts inside an obstacle walks out of it, and does not jump.
  const reach = stride * length(along.x, along.z);
  if (distance(walker, point) > reach + 1e-9) point = towards(walker, point, reach);
  if (!keptAshore || around.terrain.isLand(point)) {
    walker.x = point.x;
    walker.z = point.z;
  }
  walker.rotation = wrapAngle(angleOf(along.x, along.z));
  return atEdge;
}

// These three return the very point that they were given when it needs no change.

function outside(circles: readonly Circle[], from: Point, radius: number): Point {
  let point = from;
  for (const circle of circles) {
    const clearance = circle.radius + radius;
    if (distance(circle, point) < clearance) point = towards(circle, point, clearance);
  }
  return point;
}

function insideRim(point: Point, limit: number): Point {
  return length(point.x, point.z) > limit ? towards(ORIGIN, point, Math.max(0, limit)) : point;
}

/** With radius 0, only the world's edge holds. */
function offShore<D extends Deck>(point: Point, radius: number, around: Surroundings<D>): Point {
  const overlap = around.terrain.overlap(point, radius, "land");
  if (!overlap) return point;
  return { x: point.x + overlap.normal.x * overlap.depth, z: point.z + overlap.normal.z * overlap.depth };
}
