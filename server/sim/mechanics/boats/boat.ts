import { type Component, defineComponent, type Entity, length, overhangs, z } from "../../kernel/index.ts";
import { Solid, WalkablePlatform } from "../platforms/index.ts";
import { makeRoom, refit } from "./clearance.ts";
import { type Drive, driveOf, nextMotion } from "./drive.ts";
import { isOnHeading, isRudderSettled, rateLimit, swingNeeded, turnRudder } from "./rudder.ts";

declare module "../../kernel/index.ts" {
  interface ServerEvents {
    /** A boat wants all its sails shut at once. */
    close_sails: undefined;
  }
}

const speed = z.number().min(-100).max(100).default(0);
const angle = z.number().min(-7).max(7).default(0);

// Adding 0 turns -0 into 0.
const wholeDegrees = (radians: number): number => Math.round((radians * 180) / Math.PI) + 0;

const data = z.object({
  vx: speed,
  vz: speed,
  /** The way that sails push, in the world's frame. Steering turns this. A shaped deck follows it, and a round one does not. */
  rudder: angle,
  rudderTarget: angle,
  /** Radians a second. */
  turnRate: z.number().min(0).default(0),
  /** The radians a second at which a shaped deck last turned. */
  swing: z.number().min(-30).max(30).optional(),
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
    boat.addTag("boat");
    // At a new size, an obstacle on deck may have come to cross the rim, or ceased to.
    if (refit(boat)) boat.wake(Boat);
    else wakeIfRestless(boat);
  },
  removed(boat) {
    for (const tag of ["boat", "boat_moving", "boat_turning", "halted", "doplatformcamerazoom"])
      boat.removeTag(tag);
  },
  velocity: ({ vx, vz, swing }) => ({ x: vx, z: vz, rotation: swing }),
  tick: {
    components(boat) {
      const turning = steer(boat);
      const underWay = drive(boat, checkHalt(boat));
      if (!turning && !underWay && !boat.hasTag("boat_moving") && !isSwinging(boat)) boat.sleep(Boat);
    },
  },
  on: { teleported: (boat) => makeRoom(boat) },
  fields: {
    rudder: ({ rudder }) => wholeDegrees(rudder),
    rudderTarget: ({ rudderTarget }) => wholeDegrees(rudderTarget),
  },
});

// A boat has no list of its sails and anchors. It reads them off whatever is aboard, so one that is
// removed or carried away cannot go on pushing or dragging.

function wakeBoatOf(rider: Entity): void {
  rider.platform?.wake(Boat);
}

/** Pushes the boat that it stands on along the rudder. */
export const Sail = defineComponent({
  name: "sail",
  data: z.object({
    force: z.number().min(0).max(1e6),
    topSpeed: z.number().min(0).max(1e6),
    openness: z.number().min(0).max(1).default(0),
  }),
  changed: (sail) => wakeIfRestless(sail.platform),
  on: { frame_changed: wakeBoatOf },
});

/** Holds back the boat that it stands on, as one biting anchor does. */
export const Drag = defineComponent({ name: "drag", data: z.object({}), removed: wakeBoatOf });

/** Wakes a sleeping boat that an edit has given something to do. */
export function wakeIfRestless(boat: Entity | undefined): void {
  if (!boat?.has(Boat) || boat.isAwake(Boat)) return;
  const mistagged =
    boat.hasTag("boat_moving") ||
    boat.hasTag("boat_turning") ||
    boat.hasTag("halted") !== (boat.get(Boat).brakes.length > 0 || isSnagged(boat));
  // A hull that a game has just turned is looked at when it settles, which is the same after a load.
  const turning = !isRudderSettled(boat.get(Boat)) || (!boat.unsettled && isSwinging(boat));
  if (mistagged || speedOf(boat) > 0 || turning || driveAboard(boat).force > 0) boat.wake(Boat);
}

const isSwinging = (boat: Entity): boolean =>
  !!boat.get(Boat).swing || swingNeeded(boat, boat.get(Boat)) !== 0;

const driveAboard = (boat: Entity): Drive =>
  driveOf(
    boat.ridersWith(Sail).map((sail) => sail.get(Sail)),
    boat.ridersWith(Drag).length,
    boat.world.tuning,
  );

/** One tick of the rudder. Says whether it is still turning. */
function steer(boat: Entity): boolean {
  const data = boat.get(Boat);
  const limit = rateLimit(boat, data, speedOf(boat));
  const turning = limit > 0 || data.turnRate > 0;
  if (turning) turnRudder(boat.edit(Boat), limit);
  // An edit of either angle starts a turn too.
  if (limit > 0 && !boat.hasTag("boat_turning") && !isOnHeading(data.rudder, data.rudderTarget))
    boat.addTag("boat_turning");
  if (boat.hasTag("boat_turning") && isOnHeading(data.rudder, data.rudderTarget)) {
    boat.removeTag("boat_turning");
    boat.emit("stopturning");
  }
  return turning;
}

/** One tick of drag and sails. Says whether the boat is moving, or has a sail that could move it. */
function drive(boat: Entity, halted: boolean): boolean {
  const data = boat.get(Boat);
  const aboard = driveAboard(boat);
  const { vx, vz, speed } = halted ? { vx: 0, vz: 0, speed: 0 } : nextMotion(data, aboard, boat.world.tuning);
  if (vx !== data.vx || vz !== data.vz) {
    const edited = boat.edit(Boat);
    edited.vx = vx;
    edited.vz = vz;
  }
  boat.setTag("doplatformcamerazoom", aboard.force > 0 && aboard.anchors === 0);
  return speed > 0 || aboard.force > 0;
}

/** Whether an obstacle on deck crosses the rim. */
const isSnagged = (boat: Entity): boolean => boat.ridersWith(Solid).some((solid) => overhangs(solid, boat));

/** Brings `halted` up to date. A halted boat loses its velocity, so it does not lurch on when freed. */
export function checkHalt(boat: Entity): boolean {
  const snagged = isSnagged(boat);
  if (snagged) boat.emit("close_sails");
  const { brakes, vx, vz } = boat.get(Boat);
  const halted = snagged || brakes.length > 0;
  boat.setTag("halted", halted);
  if (halted && (vx !== 0 || vz !== 0)) Object.assign(boat.edit(Boat), { vx: 0, vz: 0 });
  return halted;
}

export function speedOf(boat: Entity): number {
  const { vx, vz } = boat.get(Boat);
  return length(vx, vz);
}

/** The boat that an entity stands on. */
export const boatOf = (entity: Entity): Entity | undefined =>
  entity.platform?.has(Boat) ? entity.platform : undefined;
