import type { Component, Entity, Point, Pose } from "../../kernel/index.ts";
import { declaredVelocity, defineComponent, TICK_HZ, TICK_S, wrapAngle, z } from "../../kernel/index.ts";
import { BoatStatus } from "../boats/status.ts";
import { WalkablePlatform } from "./platform.ts";

// Each platform has one record of its velocity. A boat's is in `Boat`, where boats/step.ts writes it, and a game may
// declare its own. Every other platform goes wherever it is moved, and `Travel` records that.

/**
 * Turns an entity about its centre at `radiansPerSecond`, from -30 to 30.
 *
 * A boat with a shape turns only where there is room, and `motionOf` reports no rotation while something stops it. A
 * wreck that is aground spins freely, and pushes boats away.
 */
export const Spin = defineComponent({
  name: "spin",
  data: z.object({ radiansPerSecond: z.number().min(-30).max(30) }),
  tick: { motion: turnUnlessBoat },
});

function turnUnlessBoat(entity: Entity): void {
  if (entity.has(BoatStatus)) return;
  entity.moveTo(entity, entity.rotation + entity.get(Spin).radiansPerSecond * TICK_S);
}

const AT_REST: Readonly<Pose> = Object.freeze({ x: 0, z: 0, rotation: 0 });

const pose = z.object({ x: z.number(), z: z.number(), rotation: z.number() });

/** How a platform that declares no velocity moves: its `last` recorded pose, and the `rate` a second that brought it there. */
export const Travel: Component<{ last: Pose; rate: Pose }> = defineComponent({
  // Saves know it by the name that it had in another mechanic.
  name: "walking.travel",
  data: z.object({ last: pose, rate: pose }),
  requires: [WalkablePlatform],
  tick: {
    // The motion phase is over, so a platform that has not moved has stopped.
    walking(platform) {
      if (hasMoved(platform)) return;
      platform.edit(Travel).rate = { ...AT_REST };
      platform.sleep(Travel);
    },
  },
  on: {
    teleported(platform) {
      platform.edit(Travel).last = poseOf(platform);
    },
  },
});

const poseOf = ({ x, z, rotation }: Pose): Pose => ({ x, z, rotation });

function hasMoved(platform: Entity): boolean {
  const { last } = platform.get(Travel);
  return platform.x !== last.x || platform.z !== last.z || platform.rotation !== last.rotation;
}

/**
 * Returns a platform's velocity in u/s, in the world's frame. Any other entity has a velocity of zero.
 *
 * A boat's velocity is how it really moves, whether it sails, is pushed or slides along a shore, and crash damage
 * follows from it. There are two exceptions: the tick of a collision, and a tick in which the boat is set down in open
 * water because it had no room. For a platform that a game moves, the velocity comes from its last tick of travel.
 */
export function velocityOf(entity: Entity): Point {
  const { x, z } = motionOf(entity);
  return { x, z };
}

/**
 * Returns a platform's velocity as `velocityOf` does, with its turning rate in radians a second as `rotation`. A stowed
 * platform is at rest, and so is any entity that is not a platform.
 */
export function motionOf(platform: Entity): Readonly<Pose> {
  if (platform.inLimbo) return AT_REST;
  const own = declaredVelocity(platform);
  if (own) {
    // A boat records how fast it really turns. A velocity that a game declares knows nothing of `Spin`.
    const spin = platform.find(Spin)?.radiansPerSecond;
    const rotation = spin && platform.has(BoatStatus) ? (own.rotation ?? spin) : (spin ?? own.rotation ?? 0);
    return { x: own.x, z: own.z, rotation };
  }
  const travel = platform.find(Travel);
  if (!travel || !hasMoved(platform)) return travel?.rate ?? AT_REST;
  return {
    x: (platform.x - travel.last.x) * TICK_HZ,
    z: (platform.z - travel.last.z) * TICK_HZ,
    rotation: wrapAngle(platform.rotation - travel.last.rotation) * TICK_HZ,
  };
}

/** Records how a platform has moved. Call it in every tick in which it does. */
export function recordTravel(platform: Entity): void {
  if (platform.has(BoatStatus)) return;
  if (declaredVelocity(platform)) {
    platform.drop(Travel);
  } else if (!platform.has(Travel)) {
    platform.add(Travel, { last: poseOf(platform), rate: AT_REST });
    platform.sleep(Travel);
  } else if (hasMoved(platform)) {
    const rate = motionOf(platform);
    Object.assign(platform.edit(Travel), { last: poseOf(platform), rate });
    platform.wake(Travel);
  }
}
