import { type SchemaType, schema, t } from "@colyseus/schema";
import {
  bearing,
  clamp,
  distance,
  length,
  type Point,
  type Pose,
  wrapAngle,
} from "../../../shared/geometry.ts";
import { TICK_S, ticksIn } from "../../../shared/time.ts";
import { aboard } from "../../regatta/course.ts";

// The regatta's motion, written the ordinary way: every entity has its world position in the schema. There is no
// collision, hopping, ownership or saving, all of which Keelson pays for in the same scene.

export const Thing = schema(
  { kind: t.string(), x: t.float32(), z: t.float32(), rotation: t.float32() },
  "Thing",
);
export type Thing = SchemaType<typeof Thing>;

export const PlainState = schema({ things: t.map(Thing).view() }, "PlainState");

// Keelson's default tuning.
const SAIL_FORCE = 0.6;
const DRAG = 0.2;
const TOP_SPEED = 2.5;
const RUDDER_RATE = { slow: 0.6, fast: 0.48, changesAtSpeed: 1.5 };
const RUN_SPEED = 6;
const WALKABLE_U = 3.6;
export const INPUT_LAPSE_SECONDS = 2;

export interface PlainJoinOptions {
  /** A bot's name says which boat it crews, and as what. */
  name: string;
  /** Where that boat is launched. */
  start: Pose;
}

export interface Rider {
  thing: Thing;
  offset: Point;
}

function resize(vector: Point, size: number): void {
  const scale = size / (length(vector.x, vector.z) || 1);
  vector.x *= scale;
  vector.z *= scale;
}

export class PlainBoat {
  readonly thing: Thing;
  readonly riders = new Set<Rider>();
  readonly #at: Point;
  readonly #velocity: Point = { x: 0, z: 0 };
  #rudder: number;
  /** A boat lies still until its crew's first order or step, as Keelson's do until their sail is set. */
  #heading: number | undefined;

  constructor(start: Pose) {
    this.thing = new Thing({ kind: "boat", ...start });
    this.#at = { x: start.x, z: start.z };
    this.#rudder = start.rotation;
  }

  take(kind: string, { x, z }: Point): Rider {
    const rider = {
      thing: new Thing({ kind, rotation: 0, ...aboard(this.#at, { x, z }) }),
      offset: { x, z },
    };
    this.riders.add(rider);
    return rider;
  }

  setSail(): void {
    this.#heading ??= this.#rudder;
  }

  steerAt(point: Point): void {
    // A boat that is exactly on its target has no bearing to it.
    this.#heading = distance(this.#at, point) > 0 ? bearing(this.#at, point) : this.#rudder;
  }

  step(): void {
    if (this.#heading === undefined) return;
    const [at, velocity] = [this.#at, this.#velocity];
    const before = length(velocity.x, velocity.z);
    const turn = (before <= RUDDER_RATE.changesAtSpeed ? RUDDER_RATE.slow : RUDDER_RATE.fast) * TICK_S;
    this.#rudder += clamp(wrapAngle(this.#heading - this.#rudder), -turn, turn);
    const slowed = Math.max(0, before - DRAG * TICK_S);
    resize(velocity, slowed);
    velocity.x += Math.cos(this.#rudder) * SAIL_FORCE * TICK_S;
    velocity.z += Math.sin(this.#rudder) * SAIL_FORCE * TICK_S;
    // As in Keelson, a boat at full speed loses no speed in a turn.
    if (slowed + SAIL_FORCE * TICK_S > TOP_SPEED) resize(velocity, TOP_SPEED);
    this.thing.x = at.x += velocity.x * TICK_S;
    this.thing.z = at.z += velocity.z * TICK_S;
    for (const { thing, offset } of this.riders) {
      thing.x = at.x + offset.x;
      thing.z = at.z + offset.z;
    }
  }
}

/** Walks a rider in the direction that it was last sent, until that lapses. */
export class PlainWalker {
  readonly #rider: Rider;
  readonly #stride: Point = { x: 0, z: 0 };
  #ticksLeft = 0;

  constructor(rider: Rider) {
    this.#rider = rider;
  }

  hold({ x, z }: Point): void {
    const size = length(x, z);
    this.#ticksLeft = size > 0 ? ticksIn(INPUT_LAPSE_SECONDS) : 0;
    if (this.#ticksLeft === 0) return;
    const scale = (RUN_SPEED * TICK_S) / Math.max(1, size);
    this.#stride.x = x * scale;
    this.#stride.z = z * scale;
    this.#rider.thing.rotation = Math.atan2(z, x);
  }

  step(): void {
    if (this.#ticksLeft === 0) return;
    this.#ticksLeft--;
    const { offset } = this.#rider;
    offset.x += this.#stride.x;
    offset.z += this.#stride.z;
    if (length(offset.x, offset.z) > WALKABLE_U) resize(offset, WALKABLE_U);
  }
}
