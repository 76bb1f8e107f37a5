import { areAlike } from "./drift.ts";
import { convertPoint, convertVector, WORLD } from "./frames.ts";
import { angleOf, distance, ORIGIN, type Point, wrapAngle } from "./geometry.ts";
import { enterFrame, findLanding, type Landing, planHop, stepHop, whyNotHop } from "./hop.ts";
import { isClear, obstaclesFor, waterNear, worldEdgesNear } from "./obstacles.ts";
import { type Body, besideEdge, bodyAt, isBeyondAt, isNearAt } from "./shape/body.ts";
import { slide } from "./shape/slide.ts";
import { type Barrier, insideOf, outsideOf } from "./shape/sweep.ts";
import { TICK_S } from "./time.ts";
import type { Deck, Gait, StepOutcome, Surroundings, WalkState } from "./walker.ts";

/** A stride is taken in parts no longer than this share of the body's radius, so that its centre never enters an obstacle. */
const PART_SHARE = 0.45;

/** A smaller body walks as one of this radius, which limits the number of those parts. */
const LEAST_RADIUS_U = 0.01;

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
  if (atEdge) return meetEdge(walker, gait, direction, around);
  walker.pushTicks = 0;
  return undefined;
}

function meetEdge<D extends Deck>(
  walker: WalkState<D>,
  gait: Gait,
  direction: Point,
  around: Surroundings<D>,
): StepOutcome {
  const landing = findLanding(walker, gait, angleOf(direction.x, direction.z), around);
  const { deck } = walker;
  const stepped = deck && !around.hasRim(deck) && stepOff(walker, deck, gait, landing, around);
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
  const point = convertPoint(local, deck, WORLD);
  const [next] = around.decksNear(point, 0);
  if (!around.terrain.contains(point)) return false;
  if (next ? around.isFull(next, walker.id) : landing && !around.terrain.isLand(point)) return false;
  const there = convertPoint(point, WORLD, next);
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
  const { x, z } = convertVector(direction, WORLD, deck);
  walker.rotation = wrapAngle(angleOf(x, z));
  const radius = Math.max(gait.radius, LEAST_RADIUS_U);
  const stride = gait.speed * TICK_S;
  const edges = deck
    ? rimNear(walker, deck, radius, stride, around)
    : shoresNear(walker, gait, radius, stride, around);
  const obstacles = obstaclesFor(around, deck, walker, radius + stride);
  let barriers = edges;
  for (let at = 0; at < obstacles.length; at++) {
    const obstacle = obstacles[at] as Body;
    if (isNearAt(obstacle, walker.x, walker.z, radius + stride))
      barriers = [...barriers, outsideOf(obstacle, radius)];
  }
  if (barriers.length > 0) {
    const parts = Math.ceil(stride / (radius * PART_SHARE));
    return slideAmong(barriers, edges, walker, { x: x * (stride / parts), z: z * (stride / parts) }, parts);
  }
  walker.x += x * stride;
  walker.z += z * stride;
  return false;
}

/** Takes a stride in equal parts, and says whether one of the `edges` among the barriers held the walker back. */
function slideAmong(
  barriers: readonly Barrier[],
  edges: readonly Barrier[],
  walker: Point,
  part: Point,
  parts: number,
): boolean {
  const held: Barrier[] = [];
  let point = { x: walker.x, z: walker.z };
  for (let left = parts; left > 0; left--)
    point = slide(barriers, point, { x: point.x + part.x, z: point.z + part.z }, held);
  walker.x = point.x;
  walker.z = point.z;
  return held.length > 0 && (barriers === edges || held.some((barrier) => edges.includes(barrier)));
}

// Unlike obstacles, the edges of a walker's footing can be hopped over. The next two functions give at least the edges within a stride.

const NO_EDGES: readonly Barrier[] = [];

function rimNear<D extends Deck>(
  walker: WalkState<D>,
  deck: D,
  radius: number,
  stride: number,
  around: Surroundings<D>,
): readonly Barrier[] {
  const room = around.hasRim(deck) ? radius - around.tuning.rimMargin : BRINK_U;
  const isClose = isBeyondAt(deck, walker.x, walker.z, -Math.max(room, BRINK_U) - stride);
  return isClose ? [insideOf(bodyAt(deck, ORIGIN), room)] : NO_EDGES;
}

function shoresNear<D extends Deck>(
  walker: WalkState<D>,
  gait: Gait,
  radius: number,
  stride: number,
  around: Surroundings<D>,
): readonly Barrier[] {
  const { terrain } = around;
  const reach = radius + stride;
  const isAshore = !gait.swims && terrain.isLand(walker);
  const edges: Barrier[] = [];
  for (const deck of around.decksNear(walker, reach)) edges.push(outsideOf(deck, radius));
  if (isAshore) for (const tile of waterNear(terrain, walker, reach)) edges.push(outsideOf(tile, radius));
  for (const edge of worldEdgesNear(terrain, walker, reach))
    edges.push(outsideOf(edge, isAshore ? radius : 0));
  return edges;
}
