import type { Component, Entity, Point } from "../../kernel/index.ts";
import { checkArgument, defineComponent, length, z } from "../../kernel/index.ts";
import { WalkablePlatform } from "../platforms/index.ts";
import { makeRoom, refit } from "./collision.ts";
import { driveBoat, isDriven } from "./drive.ts";
import { checkHalt, isSnagged } from "./halting.ts";
import { isRudderSettled, turnRudder } from "./rudder.ts";

declare module "../../kernel/index.ts" {
  interface ServerEvents {
    /** A boat wants all its sails shut at once. */
    close_sails: undefined;
  }
}

const vector = z.object({ x: z.number(), z: z.number() });
const speed = z.number().min(-100).max(100).default(0);
const angle = z.number().min(-7).max(7).default(0);

// Adding 0 turns -0 into 0.
const wholeDegrees = (radians: number): number => Math.round((radians * 180) / Math.PI) + 0;

const data = z.object({
  vx: speed,
  vz: speed,
  /** The way that sails push, in the world's frame. Steering turns this, never the deck. */
  rudder: angle,
  rudderTarget: angle,
  /** Radians a second. */
  turnRate: z.number().min(0).default(0),
  /** The names of the brakes that hold it. */
  brakes: z.array(z.string()).default([]),
  /** The last tick of contact with each body lately touched. The shore is body 0. */
  contacts: z.array(z.object({ body: z.int(), tick: z.int() })).default([]),
});

/** Makes a platform float and sail. A boat at rest sleeps, and costs nothing until something wakes it. */
export const Boat: Component<z.output<typeof data>> = defineComponent({
  name: "boat",
  data,
  requires: [WalkablePlatform],
  added(boat) {
    boat.addTag("boat");
    refit(boat);
    makeRoom(boat);
  },
  changed(boat) {
    // At a new size, an obstacle on deck may have come to cross the rim, or ceased to.
    if (refit(boat)) boat.wake(Boat);
    else wakeIfRestless(boat);
  },
  removed(boat) {
    for (const tag of ["boat", "boat_moving", "boat_turning", "halted", "doplatformcamerazoom"])
      boat.removeTag(tag);
  },
  velocity: ({ vx, vz }) => ({ x: vx, z: vz }),
  tick: {
    components(boat) {
      const turning = turnRudder(boat);
      const underWay = driveBoat(boat, checkHalt(boat));
      if (!turning && !underWay && !boat.hasTag("boat_moving")) boat.sleep(Boat);
    },
  },
  on: { teleported: (boat) => makeRoom(boat) },
  fields: {
    rudder: ({ rudder }) => wholeDegrees(rudder),
    rudderTarget: ({ rudderTarget }) => wholeDegrees(rudderTarget),
  },
});

/** Wakes a sleeping boat that an edit has given something to do. */
export function wakeIfRestless(boat: Entity | undefined): void {
  if (!boat?.has(Boat) || boat.isAwake(Boat)) return;
  const mistagged =
    boat.hasTag("boat_moving") ||
    boat.hasTag("boat_turning") ||
    boat.hasTag("halted") !== (boat.get(Boat).brakes.length > 0 || isSnagged(boat));
  if (mistagged || speedOf(boat) > 0 || !isRudderSettled(boat) || isDriven(boat)) boat.wake(Boat);
}

export function speedOf(boat: Entity): number {
  const { vx, vz } = boat.get(Boat);
  return length(vx, vz);
}

/** Adds to a boat's velocity, up to the speed cap. A halted boat takes nothing. Throws if `by` is not finite. */
export function pushBoat(boat: Entity, by: Point): void {
  checkArgument(boat, "push", vector, by);
  const { vx, vz } = boat.get(Boat);
  if (!boat.hasTag("halted")) setVelocity(boat, { x: vx + by.x, z: vz + by.z });
}

/** Sets a boat's velocity, cut to the speed cap and to `most`. */
export function setVelocity(boat: Entity, { x, z }: Point, most = Number.POSITIVE_INFINITY): void {
  const limit = Math.min(most, boat.world.tuning.boat.speedCap);
  const speed = length(x, z);
  const scale = speed > limit ? limit / speed : 1;
  const data = boat.edit(Boat);
  data.vx = x * scale;
  data.vz = z * scale;
  boat.wake(Boat);
}

/** Brings `boat_moving` into line with the velocity. */
export function refreshMoving(boat: Entity): void {
  const moving = speedOf(boat) > 0;
  if (moving === boat.hasTag("boat_moving")) return;
  boat.setTag("boat_moving", moving);
  boat.emit(moving ? "boat_start_moving" : "boat_stop_moving");
}

/** The boat that an entity stands on. */
export const boatOf = (entity: Entity): Entity | undefined =>
  entity.platform?.has(Boat) ? entity.platform : undefined;
