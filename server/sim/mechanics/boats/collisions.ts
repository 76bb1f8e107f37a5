import { convertPoint, WORLD } from "../../../../shared/frames.ts";
import type { Contact, Entity, GameEvents, Point } from "../../kernel/index.ts";
import { length, ORIGIN, shapeOf } from "../../kernel/index.ts";
import { motionOf, Solid, velocityOf } from "../platforms/index.ts";
import { Boat } from "./boat.ts";
import { isAground, pushBoat } from "./controls.ts";

/** The share of the push-back that is left when the hit destroys the obstacle. */
const BREAKTHROUGH_FACTOR = 0.35;

type Hit = GameEvents["on_collide"];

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

const struckSpots = new WeakMap<Hit, Point>();

/** Where a hit fell, in its boat's frame. The boat has moved on by the time that listeners hear of the hit. */
export const struckSpot = (boat: Entity, hit: Hit): Point =>
  struckSpots.get(hit) ?? convertPoint(hit, WORLD, boat);

/** Notes a touch, and says whether it is new: a body touched within the last few ticks is still the same hit. */
export function noteContact(boat: Entity, other: Entity | undefined): boolean {
  const { tick, tuning } = boat.world;
  const body = other?.id ?? 0;
  const data = boat.edit(Boat);
  const recent = data.contacts.filter((contact) => tick - contact.tick <= tuning.boat.contactTicks);
  data.contacts = [...recent.filter((contact) => contact.body !== body), { body, tick }];
  return !recent.some((contact) => contact.body === body);
}

/** The collisions of one step. Each changes velocities at once, and listeners hear of them only in `announce`. */
export class Collisions {
  /** The obstacles that have been destroyed. They stop nothing more, and `announce` removes them. */
  readonly broken = new Set<Entity>();
  readonly #news: (() => void)[] = [];

  /**
   * A boat hits another body, or the shore if there is none. Two boats both feel the closing speed from before the hit,
   * so it does not matter which moved first. Says whether it was a hit, which it is not if they are already parting.
   */
  add(boat: Entity, other: Entity | undefined, { normal, arm, otherArm }: Contact): boolean {
    const own = velocityOf(boat);
    const [theirs, sweep] = other ? [velocityOf(other), sweepOf(other)] : [ORIGIN, 0];
    // A body that turns strikes at the velocity of the part that touches.
    const relative = {
      x: own.x - (theirs.x - sweep * otherArm.z),
      z: own.z - (theirs.z + sweep * otherArm.x),
    };
    const speed = -(relative.x * normal.x + relative.z * normal.z);
    if (speed <= 0) return false;
    const alignment = Math.min(1, speed / length(relative.x, relative.z));

    const solid = other?.find(Solid);
    const breaks = speed >= (solid?.breaksAtSpeed ?? Number.POSITIVE_INFINITY);
    const restitution = solid?.restitution ?? boat.world.tuning.boat.restitution;
    const kick = restitution * speed * (breaks ? BREAKTHROUGH_FACTOR : 1);

    const strike = (struck: Entity, by: Entity | undefined, side: number, at: Point): void => {
      pushBoat(struck, { x: normal.x * side * kick, z: normal.z * side * kick });
      const hit = { x: struck.x + at.x, z: struck.z + at.z, speed, alignment, other: by?.id ?? null };
      struckSpots.set(hit, convertPoint(hit, WORLD, struck));
      this.#news.push(() => struck.has(Boat) && struck.emit("on_collide", hit));
    };
    strike(boat, other, 1, arm);
    if (other?.has(Boat)) strike(other, boat, -1, otherArm);
    if (other && breaks) {
      this.broken.add(other);
      this.#news.push(() => boat.world.remove(other));
    }
    return true;
  }

  /** Tells listeners of each collision in turn. A boat that an earlier listener has removed hears no more. */
  announce(): void {
    for (const tell of this.#news) tell();
  }
}
