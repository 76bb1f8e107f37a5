import { z } from "zod";
import { degrees, length, type Point } from "../../../shared/geometry.ts";
import { type Component, defineComponent } from "../kernel/component.ts";
import type { Entity } from "../kernel/entity.ts";
import { WalkablePlatform } from "../platforms/platform.ts";
import { makeRoom, moveBoat } from "./collision.ts";
import { driveBoat } from "./drive.ts";
import { checkHalt } from "./halting.ts";
import { turnRudder } from "./rudder.ts";

const speed = z.number().min(-100).max(100).default(0);
const angle = z.number().min(-7).max(7).default(0);

// Adding 0 turns -0 into 0.
const wholeDegrees = (radians: number): number => Math.round(degrees(radians)) + 0;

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
    makeRoom(boat);
  },
  removed(boat) {
    for (const tag of ["boat", "boat_moving", "boat_turning", "halted", "doplatformcamerazoom"])
      boat.removeTag(tag);
  },
  tick: {
    components(boat) {
      const turning = turnRudder(boat);
      const underWay = driveBoat(boat, checkHalt(boat));
      if (!turning && !underWay) boat.sleep(Boat);
    },
    motion: (boat) => moveBoat(boat),
  },
  on: { teleported: (boat) => makeRoom(boat) },
  fields: {
    rudder: ({ rudder }) => wholeDegrees(rudder),
    rudderTarget: ({ rudderTarget }) => wholeDegrees(rudderTarget),
  },
});

export function velocityOf(entity: Entity): Point {
  const boat = entity.find(Boat);
  return { x: boat?.vx ?? 0, z: boat?.vz ?? 0 };
}

export function speedOf(boat: Entity): number {
  const { vx, vz } = boat.get(Boat);
  return length(vx, vz);
}

/** Adds to a boat's velocity, up to the speed cap. A halted boat takes nothing. */
export function pushBoat(boat: Entity, by: Point): void {
  if (boat.hasTag("halted")) return;
  const data = boat.edit(Boat);
  const x = data.vx + by.x;
  const z = data.vz + by.z;
  const scale = Math.min(1, boat.world.tuning.boat.speedCap / length(x, z));
  data.vx = x * scale;
  data.vz = z * scale;
  boat.wake(Boat);
}

/** The boat that an entity stands on. */
export const boatOf = (entity: Entity): Entity | undefined =>
  entity.platform?.has(Boat) ? entity.platform : undefined;
