import { type Pose, wrapAngle } from "./geometry.ts";
import type { EntityState } from "./schema.ts";
import { TICK_HZ } from "./time.ts";

/** Velocities and accelerations are sent as whole thousandths of a u, and spin as ten-thousandths of a radian. */
export const STEPS_PER_U = 1000;
export const STEPS_PER_RADIAN = 10_000;

/** `since` holds a tick modulo this, so the server sends a motion again before it is that old. */
export const SINCE_TICKS = 256;

export const RATE_FIELDS = ["velocityX", "velocityZ", "accelerationX", "accelerationZ", "spin"] as const;

/** The fields of `EntityState` that say where an entity is. Those of steady motion are absent until it first has any. */
export type Motion = Pick<EntityState, "platform" | "x" | "z" | "deckX" | "deckZ" | "rotation"> & {
  [Field in "since" | (typeof RATE_FIELDS)[number]]?: number | undefined;
};

export const isMoving = (motion: Motion): boolean =>
  Boolean(
    motion.velocityX || motion.velocityZ || motion.accelerationX || motion.accelerationZ || motion.spin,
  );

/** An entity's pose in its own frame, at the tick of a patch. The server checks each patch against this, and so confirms it. */
export function poseAt(motion: Motion, tick: number): Pose {
  const { velocityX = 0, velocityZ = 0, accelerationX = 0, accelerationZ = 0, spin = 0, since = 0 } = motion;
  const seconds = ((tick - since) % SINCE_TICKS) / TICK_HZ;
  const scale = seconds / STEPS_PER_U;
  return {
    x: (motion.platform ? motion.deckX : motion.x) + (velocityX + (accelerationX * seconds) / 2) * scale,
    z: (motion.platform ? motion.deckZ : motion.z) + (velocityZ + (accelerationZ * seconds) / 2) * scale,
    rotation: wrapAngle(motion.rotation + (spin * seconds) / STEPS_PER_RADIAN),
  };
}
