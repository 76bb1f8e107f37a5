import { wrapAngle } from "../../../shared/geometry.ts";
import type { EntityState } from "../../../shared/schema.ts";
import {
  isMoving,
  poseAt,
  RATE_FIELDS,
  SINCE_TICKS,
  STEPS_PER_RADIAN,
  STEPS_PER_U,
} from "../../../shared/steady-motion.ts";
import { TICK_HZ } from "../../../shared/time.ts";
import type { Entity } from "../../sim/kernel/entities/entity.ts";

/** How far from the truth a client may have a moving entity's centre, and how much further its turning may put its edge. */
const TOLERANCE_U = 0.002;
const EDGE_TOLERANCE_U = 0.001;

const MAX_STEPS = 2 ** 15 - 1;

const POSE_FIELDS = ["platform", "x", "z", "deckX", "deckZ", "rotation", "radius", "cuts"] as const;
export const MOTION_FIELDS = [...POSE_FIELDS, "since", ...RATE_FIELDS] as const;
export type MotionField = (typeof MOTION_FIELDS)[number];

/** A rate that is too great for the wire counts as none. */
function inSteps(rate: number, stepsPerUnit: number): number {
  const steps = Math.round(rate * stepsPerUnit);
  return Math.abs(steps) <= MAX_STEPS ? steps : 0;
}

/** Follows one entity from patch to patch for the clients that asked for steady motion, and says when they must be told more. */
export class MotionTracker {
  /** What those clients have. */
  readonly sent: Record<MotionField, number>;
  /** Whether it moved in the last patch. If so it must be looked at in the next, changed or not. */
  moved = false;
  /** Whether it was ever sent a rate. */
  hadRates = false;
  #sentAt = 0;
  // The truth at the last patch, and how it changed from the one before, per second.
  #x: number;
  #z: number;
  #rotation: number;
  #velocityX = 0;
  #velocityZ = 0;
  #accelerationX = 0;
  #accelerationZ = 0;
  #spin = 0;
  /** Whether the patch before showed the same acceleration, and the same spin. A walker's sudden turn does neither. */
  #steady = true;
  #spinning = false;

  /** `state` has the entity's present pose. */
  constructor(entity: Entity, { platform, x, z, deckX, deckZ, rotation, radius, cuts }: EntityState) {
    const rates = { since: 0, velocityX: 0, velocityZ: 0, accelerationX: 0, accelerationZ: 0, spin: 0 };
    this.sent = { platform, x, z, deckX, deckZ, rotation, radius, cuts, ...rates };
    this.#x = entity.x;
    this.#z = entity.z;
    this.#rotation = entity.rotation;
  }

  /** Looks at the entity for the patch at `tick`, `ticks` after the last. Says whether what was sent still holds. */
  holds(entity: Entity, tick: number, ticks: number): boolean {
    const { sent } = this;
    const jumped = (entity.platform?.id ?? 0) !== sent.platform || entity.teleports !== sent.cuts;
    this.moved = jumped || entity.x !== this.#x || entity.z !== this.#z || entity.rotation !== this.#rotation;
    this.#measure(entity, jumped ? 0 : TICK_HZ / ticks);
    if (jumped || Math.fround(entity.radius) !== sent.radius) return false;
    // What has come to rest is sent exactly.
    if (!this.moved) return !isMoving(sent);
    if (!isMoving(sent) || tick - this.#sentAt >= SINCE_TICKS) return false;
    const { x, z, rotation } = poseAt(sent, tick);
    return (
      (x - entity.x) ** 2 + (z - entity.z) ** 2 <= TOLERANCE_U ** 2 &&
      Math.abs(wrapAngle(rotation - entity.rotation)) * Math.max(1, entity.radius) <= EDGE_TOLERANCE_U
    );
  }

  /** Starts a new motion from the pose in `state`, and returns the fields that differ from the old. */
  restart(state: EntityState, tick: number, ticks: number): MotionField[] {
    const changed: MotionField[] = [];
    const set = (field: MotionField, value: number): void => {
      if (this.sent[field] === value) return;
      this.sent[field] = value;
      changed.push(field);
    };
    for (const field of POSE_FIELDS) set(field, state[field]);
    // Until its motion steadies, an entity is sent bare poses, which are shorter.
    const carriesOn = this.moved && this.#steady;
    const [accelerationX, accelerationZ] = carriesOn ? [this.#accelerationX, this.#accelerationZ] : [0, 0];
    // The velocity that was measured is that of half a patch ago.
    const half = ticks / TICK_HZ / 2;
    set("velocityX", carriesOn ? inSteps(this.#velocityX + accelerationX * half, STEPS_PER_U) : 0);
    set("velocityZ", carriesOn ? inSteps(this.#velocityZ + accelerationZ * half, STEPS_PER_U) : 0);
    set("accelerationX", inSteps(accelerationX, STEPS_PER_U));
    set("accelerationZ", inSteps(accelerationZ, STEPS_PER_U));
    set("spin", carriesOn && this.#spinning ? inSteps(this.#spin, STEPS_PER_RADIAN) : 0);
    if (isMoving(this.sent)) {
      set("since", tick % SINCE_TICKS);
      this.hadRates = true;
    }
    this.#sentAt = tick;
    return changed;
  }

  /** `perSecond` is the patch rate, or 0 across a jump, which has no rate. */
  #measure({ x, z, rotation }: Entity, perSecond: number): void {
    const velocityX = (x - this.#x) * perSecond;
    const velocityZ = (z - this.#z) * perSecond;
    const accelerationX = (velocityX - this.#velocityX) * perSecond;
    const accelerationZ = (velocityZ - this.#velocityZ) * perSecond;
    const spin = wrapAngle(rotation - this.#rotation) * perSecond;
    // An error of acceleration below this stays within the tolerance for a patch.
    const slight = (TOLERANCE_U * perSecond ** 2) ** 2;
    this.#steady =
      accelerationX ** 2 + accelerationZ ** 2 <= slight ||
      (accelerationX - this.#accelerationX) ** 2 + (accelerationZ - this.#accelerationZ) ** 2 <= slight;
    this.#spinning = Math.abs(spin - this.#spin) < Math.abs(spin) / 2;
    this.#x = x;
    this.#z = z;
    this.#rotation = rotation;
    this.#velocityX = velocityX;
    this.#velocityZ = velocityZ;
    this.#accelerationX = accelerationX;
    this.#accelerationZ = accelerationZ;
    this.#spin = spin;
  }
}
