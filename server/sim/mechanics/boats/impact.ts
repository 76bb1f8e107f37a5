import type { Component, Entity, Point } from "../../kernel/index.ts";
import {
  type Contact,
  contactOf,
  defineComponent,
  distance,
  length,
  shapeOf,
  TICK_HZ,
  TICK_S,
  z,
} from "../../kernel/index.ts";
import { Solid } from "../platforms/index.ts";
import { motionOf, velocityOf } from "../walking/index.ts";
import { Boat } from "./boat.ts";
import { makeRoom, SKIN_U } from "./clearance.ts";
import { isAground, pushBoat, refreshMoving, setVelocity } from "./controls.ts";

/** The share of the push-back that is left when the hit destroys the obstacle. */
const BREAKTHROUGH_FACTOR = 0.35;

/** Bodies are further apart than this only if they cannot meet in a tick. */
export const NEAR_U = 2;

/** The radians a second at which a body's outline sweeps round. A circle's stays put, and a hull afloat turns only where there is room. */
function sweepOf(body: Entity): number {
  const isAfloat = body.has(Boat) && !isAground(body);
  return shapeOf(body) && !isAfloat ? motionOf(body).rotation : 0;
}

/** The speed of the fastest part of a body's outline, at most. */
export function outlineSpeed(body: Entity): number {
  const { x, z } = velocityOf(body);
  return length(x, z) + Math.abs(sweepOf(body)) * body.radius;
}

/** The velocity of a body's outline, at `arm` from its centre. */
function outlineVelocity(body: Entity, arm: Point): Point {
  const [{ x, z }, sweep] = [velocityOf(body), sweepOf(body)];
  return sweep === 0 ? { x, z } : { x: x - sweep * arm.z, z: z + sweep * arm.x };
}

/**
 * A boat hits another body, or the shore if there is none.
 * Two boats both feel the closing speed from before the hit, so it does not matter which moved first.
 * Says whether it was a hit: bodies that are already parting have none.
 */
export function collide(
  boat: Entity,
  other: Entity | undefined,
  { normal, arm, otherArm }: Contact,
): boolean {
  const own = velocityOf(boat);
  const theirs = other ? outlineVelocity(other, otherArm) : { x: 0, z: 0 };
  const relative = { x: own.x - theirs.x, z: own.z - theirs.z };
  const speed = -(relative.x * normal.x + relative.z * normal.z);
  if (speed <= 0) return false;
  const alignment = Math.min(1, speed / length(relative.x, relative.z));

  const solid = other?.find(Solid);
  const breaks = speed >= (solid?.breaksAtSpeed ?? Number.POSITIVE_INFINITY);
  const restitution = solid?.restitution ?? boat.world.tuning.boat.restitution;
  const kick = restitution * speed * (breaks ? BREAKTHROUGH_FACTOR : 1);

  const strike = (struck: Entity, by: Entity | undefined, side: number, at: Point): void => {
    if (!struck.has(Boat)) return;
    pushBoat(struck, { x: normal.x * side * kick, z: normal.z * side * kick });
    struck.emit("on_collide", {
      x: struck.x + at.x,
      z: struck.z + at.z,
      speed,
      alignment,
      other: by?.id ?? null,
    });
  };
  strike(boat, other, 1, arm);
  if (other) strike(other, boat, -1, otherArm);
  if (other && breaks) boat.world.remove(other);
  return true;
}

/** Notes a touch, and says whether it is new: a body touched within the last few ticks is still the same hit. */
export function noteContact(boat: Entity, other: Entity | undefined): boolean {
  const { tick, tuning } = boat.world;
  const body = other?.id ?? 0;
  const data = boat.edit(Boat);
  const recent = data.contacts.filter((contact) => tick - contact.tick <= tuning.boat.contactTicks);
  data.contacts = [...recent.filter((contact) => contact.body !== body), { body, tick }];
  return !recent.some((contact) => contact.body === body);
}

/** A rock, a ferry or a wreck aground gives way to nothing, so the boats that it has come upon move. */
export function displaceBoats(body: Entity): void {
  const stride = outlineSpeed(body) * TICK_S;
  for (const boat of body.world.space.platforms.near(body, body.radius)) {
    if (boat === body || !boat.has(Boat)) continue;
    const from = boat.position;
    makeRoom(boat);
    const moved = distance(from, boat);
    // A boat that had to go much further than the body came was set down elsewhere, and not pushed.
    if (moved > 0 && moved <= 2 * stride) pushedBy(boat, body, from);
  }
}

/** The velocity of a boat that a platform pushes against a brake or beyond the speed cap. It lasts only while the push does. */
export const Shoved: Component<Point & { tick: number }> = defineComponent({
  name: "boats.shoved",
  data: z.object({ x: z.number(), z: z.number(), tick: z.int() }),
  requires: [Boat],
  velocity: (velocity) => velocity,
  tick: {
    // Hops have had their turn by now, and platforms have yet to push the boats that are at rest.
    walking(boat) {
      if (boat.get(Shoved).tick < boat.world.tick) boat.drop(Shoved);
    },
  },
});

/** Gives a boat the velocity at which it was just made to travel, cut to `most`. */
export function followTravel(boat: Entity, velocity: Point, most = Number.POSITIVE_INFINITY): void {
  const { tick, tuning } = boat.world;
  const halted = boat.hasTag("halted");
  const speed = length(velocity.x, velocity.z);
  if (!halted) setVelocity(boat, velocity, most);
  if (halted || (speed > tuning.boat.speedCap + SKIN_U * TICK_HZ && speed <= most))
    boat.add(Shoved, { ...velocity, tick });
}

/** A moving platform has just pushed a boat on from a point. That is a collision, and part of the boat's velocity. */
function pushedBy(boat: Entity, body: Entity, from: Point): void {
  const own = velocityOf(boat);
  const velocity = { x: own.x + (boat.x - from.x) * TICK_HZ, z: own.z + (boat.z - from.z) * TICK_HZ };
  const contact = contactOf(boat, body, distance(from, boat) + NEAR_U);
  if (noteContact(boat, body) && contact) collide(boat, body, contact);
  if (!boat.has(Boat)) return;
  followTravel(boat, velocity);
  refreshMoving(boat);
}
