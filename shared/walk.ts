import { areAlike } from "./drift.ts";
import { convertPoint, convertVector, WORLD } from "./frames.ts";
import { angleOf, distance, ORIGIN, type Point, wrapAngle } from "./geometry.ts";
import { enterFrame, findLanding, type Landing, planHop, stepHop, whyNotHop } from "./hop.ts";
import { isClear, obstaclesFor, waterNear, worldEdgesNear } from "./obstacles.ts";
import { besideEdge, bodyAt, isBeyond, isNear } from "./shape/body.ts";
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
  const along = convertVector(direction, WORLD, walker.deck);
  walker.rotation = wrapAngle(angleOf(along.x, along.z));
  const radius = Math.max(gait.radius, LEAST_RADIUS_U);
  const stride = gait.speed * TICK_S;
  const edges = edgesNear(walker, gait.swims, radius, stride, around);
  let barriers = edges;
  for (const obstacle of obstaclesFor(around, walker.deck, walker, radius + stride))
    if (isNear(obstacle, walker, radius + stride)) barriers = [...barriers, outsideOf(obstacle, radius)];
  if (barriers.length === 0) {
    walker.x += along.x * stride;
    walker.z += along.z * stride;
    return false;
  }

  const held: Barrier[] = [];
  const parts = Math.ceil(stride / (radius * PART_SHARE));
  for (let part = 0; part < parts; part++) {
    const wanted = { x: walker.x + along.x * (stride / parts), z: walker.z + along.z * (stride / parts) };
    ({ x: walker.x, z: walker.z } = slide(barriers, walker, wanted, held));
  }
  return held.length > 0 && (barriers === edges || held.some((barrier) => edges.includes(barrier)));
}

const NO_EDGES: readonly Barrier[] = [];

/** At least the edges of its footing that a walker could come to in a stride. Unlike obstacles, they can be hopped over. */
function edgesNear<D extends Deck>(
  walker: WalkState<D>,
  swims: boolean,
  radius: number,
  stride: number,
  around: Surroundings<D>,
): readonly Barrier[] {
  const { deck } = walker;
  const { terrain, tuning } = around;
  if (deck) {
    const room = around.hasRim(deck) ? radius - tuning.rimMargin : BRINK_U;
    return isBeyond(deck, walker, -Math.max(room, BRINK_U) - stride)
      ? [insideOf(bodyAt(deck, ORIGIN), room)]
      : NO_EDGES;
  }
  const reach = radius + stride;
  const isAshore = !swims && terrain.isLand(walker);
  const water = isAshore ? waterNear(terrain, walker, reach) : [];
  return [
    ...[...around.decksNear(walker, reach), ...water].map((body) => outsideOf(body, radius)),
    ...worldEdgesNear(terrain, walker, reach).map((body) => outsideOf(body, isAshore ? radius : 0)),
  ];
}
