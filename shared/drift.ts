import { reframe, toLocal, toWorld, worldPose } from "./frames.ts";
import { distance, length, ORIGIN, type Point, type Pose, wrapAngle } from "./geometry.ts";
import { type Body, bodyAt } from "./shape/body.ts";
import { TICK_HZ, TICK_S } from "./time.ts";
import type { Deck, Surroundings } from "./walker.ts";

// The motion that a hop keeps from the deck that it left, and where the decks will be meanwhile.

/** Velocities that differ by less than this, in u/s, are alike. */
const ALIKE_U_PER_S = 0.1;

export const areAlike = (a: Point, b: Point): boolean => distance(a, b) < ALIKE_U_PER_S;

/** Where a point that keeps its velocity will be. */
export const drifted = (point: Point, velocity: Point, seconds: number): Point => ({
  x: point.x + velocity.x * seconds,
  z: point.z + velocity.z * seconds,
});

/** A deck as it will be some ticks from now if it carries on as it is going. */
export function deckAfter<D extends Deck>(deck: D, ticks: number, around: Surroundings<D>): Body {
  return carriedOn(deck, worldPose(deck), around.motionOf(deck), ticks);
}

/** A body some ticks after it was at a pose, if it keeps its motion. */
const carriedOn = ({ radius, geometry }: Body, pose: Pose, motion: Pose, ticks: number): Body => ({
  x: pose.x + motion.x * (ticks * TICK_S),
  z: pose.z + motion.z * (ticks * TICK_S),
  rotation: pose.rotation + motion.rotation * ticks * TICK_S,
  radius,
  geometry,
});

/** How a deck moves and turns in a second, as seen from aboard another. */
function motionSeenFrom<D extends Deck>(frame: D, deck: D, around: Surroundings<D>): Pose {
  const now = reframe(worldPose(deck), undefined, worldPose(frame));
  const before = reframe(deckAfter(deck, -1, around), undefined, deckAfter(frame, -1, around));
  return {
    x: (now.x - before.x) * TICK_HZ,
    z: (now.z - before.z) * TICK_HZ,
    rotation: wrapAngle(now.rotation - before.rotation) * TICK_HZ,
  };
}

/**
 * How a hop's target moves in the frame of the deck that it left, if the two go round a bend together as carriages do.
 * Their velocities then differ, though the target is all but still in that frame.
 */
export function motionInSharedTurn<D extends Deck>(
  source: D | undefined,
  target: D | undefined,
  around: Surroundings<D>,
): Pose | undefined {
  if (!source || !target) return undefined;
  const own = around.motionOf(source);
  const seen = motionSeenFrom(source, target, around);
  const keepsAngle = Math.abs(seen.rotation) < Math.abs(own.rotation) / 2;
  return keepsAngle && length(seen.x, seen.z) < distance(own, around.motionOf(target)) / 2 ? seen : undefined;
}

/** What carries a hopper in one tick of flight, and where that leaves the decks. */
interface Carrier<D extends Deck> {
  /** The hopper's velocity, apart from its own flying. */
  drift: Point;
  /** Where a point that is carried like the hopper is after the tick. */
  carry(point: Point): Point;
  bodyAfter(deck: D, ticks: number): Body;
}

export function carrierOf<D extends Deck>(
  here: Point,
  kept: Point,
  source: D | undefined,
  target: D | undefined,
  around: Surroundings<D>,
  ahead: number,
): Carrier<D> {
  const seen = motionInSharedTurn(source, target, around);
  if (!source || !target || !seen) {
    const drift = target && source ? nearer(around.motionOf(target), kept, around.motionOf(source)) : kept;
    return {
      drift,
      carry: (point) => drifted(point, drift, TICK_S),
      bodyAfter: (deck, ticks) => deckAfter(deck, ticks, around),
    };
  }
  const [from, to] = [deckAfter(source, ahead - 1, around), deckAfter(source, ahead, around)];
  const carry = (point: Point): Point => toWorld(to, toLocal(from, point));
  const next = carry(here);
  return {
    drift: { x: (next.x - here.x) * TICK_HZ, z: (next.z - here.z) * TICK_HZ },
    carry,
    bodyAfter(deck, ticks) {
      if (deck !== target) return deckAfter(deck, ticks, around);
      // Going straight on by their own velocities, the two would part.
      const local = carriedOn(deck, reframe(worldPose(deck), undefined, worldPose(source)), seen, ticks);
      const pose = reframe(local, deckAfter(source, ticks, around), undefined);
      return bodyAt(deck, pose, pose.rotation);
    },
  };
}

/**
 * A hopper shares a change of course that both decks make, so that it is as at rest between them even in a turn.
 * It does not share a mishap of the deck that it left.
 */
function nearer(wanted: Point, kept: Point, offered: Point): Point {
  return distance(offered, wanted) < distance(kept, wanted) ? { x: offered.x, z: offered.z } : kept;
}

/** The velocity that a hop from a deck starts with. */
export function driftFrom<D extends Deck>(deck: D | undefined, around: Surroundings<D>): Point {
  const { x, z } = deck ? around.motionOf(deck) : ORIGIN;
  return { x, z };
}
