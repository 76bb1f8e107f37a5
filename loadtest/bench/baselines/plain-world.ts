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
import { TICK_S } from "../../../shared/time.ts";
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
  /** A boat lies still until its first order, as Keelson's do until their sail is set. */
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

  steerAt(point: Point): void {
    // On the point itself there is no bearing to it.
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
    // As in Keelson, a turn at full speed costs none.
    if (slowed + SAIL_FORCE * TICK_S > TOP_SPEED) resize(velocity, TOP_SPEED);
    this.thing.x = at.x += velocity.x * TICK_S;
    this.thing.z = at.z += velocity.z * TICK_S;
    for (const { thing, offset } of this.riders) {
      thing.x = at.x + offset.x;
      thing.z = at.z + offset.z;
    }
  }
}

export function walk({ thing, offset }: Rider, direction: Point): void {
  const size = length(direction.x, direction.z);
  if (!(size > 0)) return;
  const stride = (RUN_SPEED * TICK_S) / Math.max(1, size);
  offset.x += direction.x * stride;
  offset.z += direction.z * stride;
  if (length(offset.x, offset.z) > WALKABLE_U) resize(offset, WALKABLE_U);
  thing.rotation = Math.atan2(direction.z, direction.x);
}
