import { wrapAngle } from "../../../shared/geometry.ts";
import {
  isMoving,
  type Motion,
  poseAt,
  RATE_FIELDS,
  SINCE_TICKS,
  STEPS_PER_RADIAN,
  STEPS_PER_U,
} from "../../../shared/steady-motion.ts";
import { TICK_HZ } from "../../../shared/time.ts";
import type { Entity } from "../../sim/kernel/entities/entity.ts";
import { indexesOf, roundingOf } from "./entity-fields.ts";

/** How far from the truth a client may have a moving entity's centre, and how much further its turning may put its edge. */
const TOLERANCE_U = 0.002;
const EDGE_TOLERANCE_U = 0.001;

const MAX_STEPS = 2 ** 15 - 1;

export const POSE_FIELDS = ["platform", "x", "z", "deckX", "deckZ", "rotation", "radius", "cuts"] as const;
const MOTION_FIELDS = [...POSE_FIELDS, "since", ...RATE_FIELDS] as const;

/** Where each of those fields is in the schema. */
export const MOTION_INDEXES = indexesOf(MOTION_FIELDS);

const [roundDeckX, roundDeckZ, roundRotation] = [
  roundingOf("deckX"),
  roundingOf("deckZ"),
  roundingOf("rotation"),
];

// A tracker keeps its numbers side by side in one list, since an object would keep each fraction in a box of its own
// and a patch is mostly a wait for memory. The list starts with `MOTION_FIELDS` as clients of steady motion have them.
const [PLATFORM, X, Z, DECK_X, DECK_Z, ROTATION, RADIUS, CUTS] = [0, 1, 2, 3, 4, 5, 6, 7];
const [SINCE, VELOCITY_X, VELOCITY_Z, ACCELERATION_X, ACCELERATION_Z, SPIN] = [8, 9, 10, 11, 12, 13];
/** Then come `POSE_FIELDS` as the other clients have them. */
export const PLAIN = MOTION_FIELDS.length;
/** Then comes the truth at the last patch, and how it had changed from the one before, per second. */
const TRUE = PLAIN + POSE_FIELDS.length;
const [TRUE_X, TRUE_Z, TRUE_ROTATION, TRUE_SPIN] = [TRUE, TRUE + 1, TRUE + 2, TRUE + 3];
const [TRUE_VX, TRUE_VZ, TRUE_AX, TRUE_AZ] = [TRUE + 4, TRUE + 5, TRUE + 6, TRUE + 7];

/** A tracker's first numbers. The list is made from fractions, so that V8 stores it as doubles and never has to convert it. */
const BLANK: readonly number[] = Array.from({ length: TRUE_AZ + 1 }, () => 0.5).fill(0);

/** What `poseAt` is given. Every tracker reuses it. */
const motion = Object.fromEntries(MOTION_FIELDS.map((field) => [field, 0])) as Motion;

/** A rate that is too great for the wire counts as none. */
function inSteps(rate: number, stepsPerUnit: number): number {
  const steps = Math.round(rate * stepsPerUnit);
  return Math.abs(steps) <= MAX_STEPS ? steps | 0 : 0;
}

/** Follows one entity's pose from patch to patch, and says which fields of it each kind of client must be sent. */
export class MotionTracker {
  readonly numbers = BLANK.slice();
  /** The fields that the last `update` changed for clients of steady motion and for the others, as a bit for each. */
  changedSteady = 0;
  changedPlain = 0;
  /** Whether it moved in the last patch. If so it must be looked at in the next, changed or not. */
  moved = false;
  /** Whether it was ever sent a rate. */
  hadRates = false;
  #hasRates = false;
  #sentAt = 0;
  /** Whether the patch before showed the same acceleration, and the same spin. A walker's sudden turn does neither. */
  #steady = true;
  #spinning = false;

  constructor(entity: Entity) {
    const { numbers } = this;
    this.#copyPose(entity);
    numbers.copyWithin(0, PLAIN, TRUE);
    numbers[TRUE_X] = entity.x;
    numbers[TRUE_Z] = entity.z;
    numbers[TRUE_ROTATION] = entity.rotation;
  }

  /** Looks at the entity for the patch at `tick`, `ticks` after the last. While its motion holds, only `anyPlain` needs its pose. */
  update(entity: Entity, tick: number, ticks: number, anyPlain: boolean): void {
    const holds = this.#holds(entity, tick, ticks);
    this.changedSteady = this.changedPlain = 0;
    if (anyPlain || !holds) this.#copyPose(entity);
    if (!holds) this.#restart(tick, ticks);
  }

  /** The fields that a client of steady motion must be sent on top of the plain pose, when it first sees the entity. */
  get steadyFields(): number {
    let fields = 0;
    for (let at = 0; at < PLAIN; at++) {
      // An SDK that reconnects by itself decodes into the objects that it has, so a rate that is 0 by now must be said too.
      const known = at < SINCE ? this.numbers[PLAIN + at] : this.hadRates ? undefined : 0;
      if (this.numbers[at] !== known) fields |= 1 << at;
    }
    return fields;
  }

  #holds(entity: Entity, tick: number, ticks: number): boolean {
    const { numbers } = this;
    const { x, z, rotation, radius } = entity;
    const jumped = (entity.platform?.id ?? 0) !== numbers[PLATFORM] || entity.teleports !== numbers[CUTS];
    this.moved =
      jumped || x !== numbers[TRUE_X] || z !== numbers[TRUE_Z] || rotation !== numbers[TRUE_ROTATION];
    this.#measure(entity, jumped ? 0 : TICK_HZ / ticks);
    if (jumped || Math.fround(radius) !== numbers[RADIUS]) return false;
    // What has come to rest is sent exactly.
    if (!this.moved) return !this.#hasRates;
    if (!this.#hasRates || tick - this.#sentAt >= SINCE_TICKS) return false;
    const known = poseAt(this.#sentMotion(), tick);
    return (
      (known.x - x) ** 2 + (known.z - z) ** 2 <= TOLERANCE_U ** 2 &&
      Math.abs(wrapAngle(known.rotation - rotation)) * Math.max(1, radius) <= EDGE_TOLERANCE_U
    );
  }

  #sentMotion(): Motion {
    const { numbers } = this;
    motion.platform = numbers[PLATFORM] as number;
    motion.x = numbers[X] as number;
    motion.z = numbers[Z] as number;
    motion.deckX = numbers[DECK_X] as number;
    motion.deckZ = numbers[DECK_Z] as number;
    motion.rotation = numbers[ROTATION] as number;
    motion.since = numbers[SINCE];
    motion.velocityX = numbers[VELOCITY_X];
    motion.velocityZ = numbers[VELOCITY_Z];
    motion.accelerationX = numbers[ACCELERATION_X];
    motion.accelerationZ = numbers[ACCELERATION_Z];
    motion.spin = numbers[SPIN];
    return motion;
  }

  #copyPose(entity: Entity): void {
    const { platform } = entity;
    this.#setPlain(PLATFORM, platform?.id ?? 0);
    if (platform) {
      this.#setPlain(DECK_X, roundDeckX(entity.x));
      this.#setPlain(DECK_Z, roundDeckZ(entity.z));
    } else {
      this.#setPlain(X, Math.fround(entity.x));
      this.#setPlain(Z, Math.fround(entity.z));
    }
    this.#setPlain(ROTATION, roundRotation(entity.rotation));
    this.#setPlain(RADIUS, Math.fround(entity.radius));
    this.#setPlain(CUTS, entity.teleports);
  }

  /** Starts a new motion from the plain pose. */
  #restart(tick: number, ticks: number): void {
    const { numbers } = this;
    for (let at = 0; at < SINCE; at++) this.#setSteady(at, numbers[PLAIN + at] as number);
    // Until its motion steadies, an entity is sent bare poses, which are shorter.
    const carriesOn = this.moved && this.#steady;
    const accelerationX = carriesOn ? (numbers[TRUE_AX] as number) : 0;
    const accelerationZ = carriesOn ? (numbers[TRUE_AZ] as number) : 0;
    // The velocity that was measured is that of half a patch ago.
    const half = ticks / TICK_HZ / 2;
    const velocityX = carriesOn ? (numbers[TRUE_VX] as number) + accelerationX * half : 0;
    const velocityZ = carriesOn ? (numbers[TRUE_VZ] as number) + accelerationZ * half : 0;
    this.#setSteady(VELOCITY_X, inSteps(velocityX, STEPS_PER_U));
    this.#setSteady(VELOCITY_Z, inSteps(velocityZ, STEPS_PER_U));
    this.#setSteady(ACCELERATION_X, inSteps(accelerationX, STEPS_PER_U));
    this.#setSteady(ACCELERATION_Z, inSteps(accelerationZ, STEPS_PER_U));
    const spin = carriesOn && this.#spinning ? (numbers[TRUE_SPIN] as number) : 0;
    this.#setSteady(SPIN, inSteps(spin, STEPS_PER_RADIAN));
    this.#hasRates = carriesOn && isMoving(this.#sentMotion());
    if (this.#hasRates) this.#setSteady(SINCE, tick % SINCE_TICKS);
    this.hadRates ||= this.#hasRates;
    this.#sentAt = tick;
  }

  #setSteady(field: number, value: number): void {
    if (this.numbers[field] === value) return;
    this.numbers[field] = value;
    this.changedSteady |= 1 << field;
  }

  #setPlain(field: number, value: number): void {
    if (this.numbers[PLAIN + field] === value) return;
    this.numbers[PLAIN + field] = value;
    this.changedPlain |= 1 << field;
  }

  /** `perSecond` is the patch rate, or 0 across a jump, which has no rate. */
  #measure({ x, z, rotation }: Entity, perSecond: number): void {
    const { numbers } = this;
    const velocityX = (x - (numbers[TRUE_X] as number)) * perSecond;
    const velocityZ = (z - (numbers[TRUE_Z] as number)) * perSecond;
    const accelerationX = (velocityX - (numbers[TRUE_VX] as number)) * perSecond;
    const accelerationZ = (velocityZ - (numbers[TRUE_VZ] as number)) * perSecond;
    const spin = wrapAngle(rotation - (numbers[TRUE_ROTATION] as number)) * perSecond;
    // An error of acceleration below this stays within the tolerance for a patch.
    const slight = (TOLERANCE_U * perSecond ** 2) ** 2;
    const jerkX = accelerationX - (numbers[TRUE_AX] as number);
    const jerkZ = accelerationZ - (numbers[TRUE_AZ] as number);
    this.#steady = accelerationX ** 2 + accelerationZ ** 2 <= slight || jerkX ** 2 + jerkZ ** 2 <= slight;
    this.#spinning = Math.abs(spin - (numbers[TRUE_SPIN] as number)) < Math.abs(spin) / 2;
    numbers[TRUE_X] = x;
    numbers[TRUE_Z] = z;
    numbers[TRUE_ROTATION] = rotation;
    numbers[TRUE_VX] = velocityX;
    numbers[TRUE_VZ] = velocityZ;
    numbers[TRUE_AX] = accelerationX;
    numbers[TRUE_AZ] = accelerationZ;
    numbers[TRUE_SPIN] = spin;
  }
}
