import type { Component, Entity, Point, Pose } from "../../kernel/index.ts";
import { declaredVelocity, defineComponent, TICK_HZ, wrapAngle, z } from "../../kernel/index.ts";
import { Spin, WalkablePlatform } from "../platforms/index.ts";

const AT_REST: Readonly<Pose> = Object.freeze({ x: 0, z: 0, rotation: 0 });

const pose = z.object({ x: z.number(), z: z.number(), rotation: z.number() });

const data = z.object({
  /** The platform's pose when it last settled. */
  last: pose,
  /** How its pose changed in the tick before that, for each second. */
  rate: pose,
});

/** Measures how a game moves a platform, by whatever means. One that keeps its own `velocity` has none. */
export const Travel: Component<z.output<typeof data>> = defineComponent({
  name: "walking.travel",
  data,
  requires: [WalkablePlatform],
  tick: {
    // Platforms have had their turn by now, so one that has not moved has stopped.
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
 * How a platform really moves, in u/s: a boat whether it sails, is pushed or is held, and a game's own platform by its
 * last tick of travel. Anything else gives zero.
 */
export function velocityOf(entity: Entity): Point {
  const { x, z } = motionOf(entity);
  return { x, z };
}

/** A platform's `velocityOf`, with the radians that it turns in a second as `rotation`. Anything else is at rest. */
export function motionOf(platform: Entity): Readonly<Pose> {
  const own = declaredVelocity(platform);
  if (own)
    return { x: own.x, z: own.z, rotation: platform.find(Spin)?.radiansPerSecond ?? own.rotation ?? 0 };
  const travel = platform.find(Travel);
  if (!travel || !hasMoved(platform)) return travel?.rate ?? AT_REST;
  return {
    x: (platform.x - travel.last.x) * TICK_HZ,
    z: (platform.z - travel.last.z) * TICK_HZ,
    rotation: wrapAngle(platform.rotation - travel.last.rotation) * TICK_HZ,
  };
}

/** Call when an entity has settled, which a platform does in every tick in which it moves. */
export function measureTravel(entity: Entity): void {
  if (!entity.has(WalkablePlatform)) return;
  if (declaredVelocity(entity)) {
    entity.drop(Travel);
  } else if (!entity.has(Travel)) {
    entity.add(Travel, { last: poseOf(entity), rate: AT_REST });
    entity.sleep(Travel);
  } else if (hasMoved(entity)) {
    const rate = motionOf(entity);
    Object.assign(entity.edit(Travel), { last: poseOf(entity), rate });
    entity.wake(Travel);
  }
}
