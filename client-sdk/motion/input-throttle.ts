import {
  angleOf,
  clamp,
  length,
  ORIGIN,
  type Point,
  radians,
  rotate,
  wrapAngle,
} from "../../shared/geometry.ts";
import { ticksIn } from "../../shared/time.ts";
import { heldDirection } from "../../shared/walker.ts";
import { bounded } from "../bounds.ts";

/** A held direction is sent again after this share of the time in which the server would let it lapse. */
const RESEND_SHARE = 0.6;

/** A timer that is set for over 24 days fires at once. */
const MAX_LAPSE_SECONDS = 3600;

/** An input stamped further than this past the clock was stamped before the clock was set back, and is sent again. */
const OVERSHOOT_TICKS = 8;

/** The most by which the held direction differs from the wanted one: in angle, and as a share of full speed. */
const MAX_ANGLE_ERROR = radians(12);
const MAX_PACE_ERROR = 0.1;

/** A smaller error is put right once it has added up to this share of a tick's stride, which is 0.08 u by default. */
const MAX_DRIFT_STRIDES = 0.4;

/** A hand that has not moved for this long is at rest. A game that draws 15 frames a second moves it more often. */
const REST_TICKS = 3;

/** Short of `MAX_ANGLE_ERROR`, so that a tremor in a sweep does not undo the lead at once. */
const MAX_LEAD = radians(10);

/** A direction, and the tick from which the server holds it. */
export interface Input {
  tick: number;
  direction: Point;
}

export const isStill = ({ x, z }: Point): boolean => x === 0 && z === 0;
export const isSame = (a: Point, b: Point): boolean => a.x === b.x && a.z === b.z;

/** Rounds to float32 as the wire does, so that the prediction and the server start from the same numbers. */
export function wireDirection(dx: number, dz: number): Point {
  const { x, z } = heldDirection(dx, dz);
  return { x: Math.fround(x), z: Math.fround(z) };
}

/**
 * Decides which directions are worth a message, since each costs the server a socket read and an analog stick gives a
 * new one on every tick. A key, or any other hand that moves from rest to rest, is sent exactly and at once.
 *
 * With the seeded hands of test/client-sdk/motion/input-throttle.test.ts, a tremor of 2° costs under 2 inputs a second
 * in place of 30. A slow sweep costs under 3, and a full circle every 2 s at most 7.5. The path strays from that of the
 * raw stick by under 0.35 u in any second, and by 1.2 u in ten if the player never corrects it. A stick that is pushed
 * evenly from rest to full over 10 s is not led, and falls 1.8 u short in 30.
 */
export class InputThrottle {
  readonly #resendTicks: number;
  #sent: Input = { tick: 0, direction: ORIGIN };
  /** What the hand last wanted, and since which tick. */
  #hand: Input = { tick: 0, direction: ORIGIN };
  /** What it wanted at the last input, and how far it had turned since the one before. */
  #sweep = { from: ORIGIN as Point, turn: 0 };
  /** The wanted path less the walked one, in strides, from the last input up to a tick. */
  #drift = { x: 0, z: 0, tick: 0 };

  constructor(lapseSeconds: number) {
    this.#resendTicks = Math.ceil(ticksIn(bounded(lapseSeconds, 0, MAX_LAPSE_SECONDS)) * RESEND_SHARE);
  }

  /** The next tick at which `wanted` must be offered, if it does not change first. It may have passed. */
  dueAt(wanted: Point): number {
    if (this.differsFrom(wanted)) return this.#sent.tick + 1;
    return isStill(wanted) ? Number.POSITIVE_INFINITY : this.#sent.tick + this.#resendTicks;
  }

  differsFrom(wanted: Point): boolean {
    return !isSame(wanted, this.#sent.direction);
  }

  /** The input to send now, if any: one a tick at most. With `urgent`, as before an action, any change goes exactly. */
  offer(wanted: Point, tick: number, urgent = false): Input | undefined {
    if (this.#sent.tick > tick + OVERSHOOT_TICKS) return this.#send(wanted, tick);
    if (tick <= this.#sent.tick && !urgent) return undefined;
    const held = this.#sent.direction;
    const exact = this.#follow(wanted, tick) || urgent;
    const due = Math.max(tick, this.#sent.tick + 1);
    if (this.differsFrom(wanted)) {
      if (exact) return this.#send(wanted, due);
      if (isFar(held, wanted) || length(this.#drift.x, this.#drift.z) > MAX_DRIFT_STRIDES)
        return this.#send(wanted, due, turnBetween(this.#sweep.from, wanted));
    }
    const lapsing = !isStill(wanted) && tick - this.#sent.tick >= this.#resendTicks;
    return lapsing ? this.#send(wanted, due) : undefined;
  }

  /** Notes the hand, and says whether it is deliberate: it is at rest, has just left rest, or has jumped. */
  #follow(wanted: Point, tick: number): boolean {
    const { direction: before, tick: since } = this.#hand;
    const [drift, held] = [this.#drift, this.#sent.direction];
    const ticks = Math.max(0, tick - drift.tick);
    drift.x += (before.x - held.x) * ticks;
    drift.z += (before.z - held.z) * ticks;
    drift.tick += ticks;
    if (!isSame(wanted, before)) this.#hand = { tick, direction: wanted };
    return tick - since >= REST_TICKS || isFar(before, wanted);
  }

  /**
   * A hand that has twice turned the same way is sweeping, and the input leads it by half a step. The error then falls
   * on both sides, so a step can be twice as long, and the path does not trail.
   */
  #send(wanted: Point, tick: number, turn = 0): Input {
    const last = this.#sweep.turn;
    const step = turn * last > 0 ? Math.sign(turn) * Math.min(Math.abs(turn), Math.abs(last)) : 0;
    const led = rotate(wanted, clamp(step / 2, -MAX_LEAD, MAX_LEAD));
    this.#sent = { tick, direction: { x: Math.fround(led.x), z: Math.fround(led.z) } };
    this.#hand = { tick: Math.min(tick, this.#hand.tick), direction: wanted };
    this.#sweep = { from: wanted, turn };
    this.#drift = { x: 0, z: 0, tick };
    return this.#sent;
  }
}

const turnBetween = (from: Point, to: Point): number =>
  wrapAngle(angleOf(to.x, to.z) - angleOf(from.x, from.z));

const isFar = (a: Point, b: Point): boolean =>
  isStill(a) !== isStill(b) ||
  Math.abs(turnBetween(a, b)) > MAX_ANGLE_ERROR ||
  Math.abs(length(a.x, a.z) - length(b.x, b.z)) > MAX_PACE_ERROR;
