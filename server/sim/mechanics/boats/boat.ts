import type { Component, Entity, Frozen } from "../../kernel/index.ts";
import { defineComponent, entityId, length, overhangs, tickNumber, z } from "../../kernel/index.ts";
import { Solid, Spin, WalkablePlatform } from "../platforms/index.ts";
import { Travel } from "../platforms/motion.ts";
import { makeRoom, refit } from "./clearance.ts";
import { type Drive, driveOf, nextMotion } from "./drive.ts";
import { isOnHeading, rateLimit, swingNeeded, turnRudder } from "./rudder.ts";
import { BoatStatus, ensureStatus, type Status, setStatus } from "./status.ts";

declare module "../../kernel/index.ts" {
  interface ServerEvents {
    /** Closes every sail on a boat at once. A plugin can emit this on a boat itself. */
    close_sails: undefined;
  }
}

const speed = z.number().min(-100).max(100).default(0);
const angle = z.number().min(-7).max(7).default(0);
const shove = z.object({ x: z.number(), z: z.number(), tick: tickNumber });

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
  /** The radians a second at which the deck last turned, after its rudder or by `Spin`. */
  swing: z.number().min(-30).max(30).optional(),
  /** Its velocity while a platform pushes it against a brake or beyond the speed cap. The boat keeps none of this afterwards. */
  shove: shove.optional(),
  /** The names of the brakes that hold it. */
  brakes: z.array(z.string()).default([]),
  /** The last tick of contact with each body lately touched. The shore is body 0. */
  contacts: z.array(z.object({ body: entityId.or(z.literal(0)), tick: tickNumber })).default([]),
});

type BoatData = z.output<typeof data>;

/** Makes a platform float and sail. A boat at rest sleeps, and costs nothing until something wakes it. */
export const Boat: Component<BoatData> = defineComponent({
  name: "boat",
  data,
  requires: [WalkablePlatform],
  added(boat) {
    boat.add(BoatStatus);
    boat.drop(Travel);
    refit(boat);
    makeRoom(boat);
  },
  changed(boat) {
    ensureStatus(boat);
    // At a new size, an obstacle on deck may have come to cross the rim, or ceased to.
    if (refit(boat)) boat.wake(Boat);
    else wakeIfRestless(boat);
  },
  removed: (boat) => boat.drop(BoatStatus),
  velocity: ({ vx, vz, swing, shove }) => ({ x: shove?.x ?? vx, z: shove?.z ?? vz, rotation: swing }),
  tick: {
    components(boat) {
      const data = boat.get(Boat);
      const status = boat.find(BoatStatus);
      const turning = steer(boat, data, status);
      const underWay = drive(boat, data, status);
      if (!turning && !underWay && !isStillMoving(boat) && !isSwinging(boat)) boat.sleep(Boat);
    },
  },
  on: { teleported: (boat) => makeRoom(boat) },
  fields: {
    rudder: ({ rudder }) => wholeDegrees(rudder),
    "keelson:rudderTarget": ({ rudderTarget }) => wholeDegrees(rudderTarget),
  },
});

/** Older saves hold a boat's `shove` as a component of its own, which hands it over as they load. */
export const SavedShove: Component<z.output<typeof shove>> = defineComponent({
  name: "boats.shoved",
  data: shove,
  requires: [Boat],
  changed(boat, saved) {
    boat.edit(Boat).shove = { ...saved };
    boat.drop(SavedShove);
  },
});

// A boat has no list of its sails and anchors. It reads them off whatever is aboard, so one that is
// removed or carried away cannot go on pushing or dragging.

/**
 * Makes an entity push the boat that it stands on, in the direction of the rudder.
 *
 * The forces of a boat's sails add up. Their top speeds add up too, strongest first, and each counts
 * `boat.extraSailWeight` times as much as the one before. By default, one, two and three basic sails give 2.5, 4.25 and
 * 5.475 u/s.
 *
 * - `force` is the push when fully open, in u/s².
 * - `topSpeed` is the speed at which the fully open sail stops helping, in u/s.
 * - `openness`, from 0 to 1, scales both. On a mast, an edit sets the sail at once, and it stays there until someone
 *   works it.
 */
export const Sail = defineComponent({
  name: "sail",
  data: z.object({
    force: z.number().min(0).max(1e6),
    topSpeed: z.number().min(0).max(1e6),
    openness: z.number().min(0).max(1).default(0),
  }),
  changed: (sail) => wakeIfRestless(sail.platform),
});

/**
 * Makes an entity hold back the boat that it stands on, as one biting anchor does.
 *
 * Each such entity adds `anchor.drag`, multiplies the sails' force by `anchor.forceFactor`, and multiplies their top
 * speed by `anchor.speedFactor`. A boat with an open sail therefore still creeps forward.
 */
export const Drag = defineComponent({ name: "drag", data: z.object({}) });

/** Wakes a sleeping boat that an edit has given something to do. */
export function wakeIfRestless(boat: Entity | undefined): void {
  if (!boat || boat.isAwake(Boat) || !boat.has(Boat)) return;
  const data = boat.get(Boat);
  // A hull that a game has just turned is looked at in the membership phase, which is the same after a load.
  const swings = !boat.unsettled && isSwinging(boat);
  const steers = boat.hasTag("boat_turning") || data.turnRate > 0 || rateLimit(boat, data, 0) > 0;
  const moves = speedOf(boat) > 0 || isStillMoving(boat) || driveAboard(boat).force > 0;
  const haltChanges = boat.hasTag("halted") !== (data.brakes.length > 0 || isSnagged(boat));
  if (swings || steers || moves || haltChanges) boat.wake(Boat);
}

/** Whether the step has yet to record that a boat has stopped. */
const isStillMoving = (boat: Entity): boolean => boat.hasTag("boat_moving") || !!boat.get(Boat).shove;

/** Whether a hull is turning after its rudder. A hull with `Spin` never is: the step turns it even while it sleeps. */
const isSwinging = (boat: Entity): boolean =>
  !boat.has(Spin) && (!!boat.get(Boat).swing || swingNeeded(boat, boat.get(Boat)) !== 0);

const sailData = (sail: Entity) => sail.get(Sail);

function driveAboard(boat: Entity): Readonly<Drive> {
  // The sails of a stowed boat catch no wind, so it comes to rest.
  const sails = boat.inLimbo ? [] : boat.ridersWith(Sail);
  return driveOf(sails, sailData, boat.ridersWith(Drag).length, boat.world.tuning);
}

/** One tick of the rudder. Says whether it is still turning. */
function steer(boat: Entity, data: Frozen<BoatData>, status: Status | undefined): boolean {
  const limit = rateLimit(boat, data, length(data.vx, data.vz));
  const turning = limit > 0 || data.turnRate > 0;
  if (turning) turnRudder(boat.editQuietly(Boat), limit);
  // This also starts a turn when a game has edited either angle.
  const offHeading = limit > 0 && !isOnHeading(data.rudder, data.rudderTarget);
  if (status?.turning !== offHeading && setStatus(boat, "turning", offHeading) && !offHeading)
    boat.emit("stopturning");
  return turning;
}

const AT_REST = { vx: 0, vz: 0, speed: 0 };

/** One tick of drag and sails. Says whether the boat is moving, or has a sail that could move it. */
function drive(boat: Entity, data: Frozen<BoatData>, status: Status | undefined): boolean {
  const halted = checkHalt(boat, data, status);
  const aboard = driveAboard(boat);
  const { force, anchors } = aboard;
  const { vx, vz, speed } = halted ? AT_REST : nextMotion(data, aboard, boat.world.tuning);
  if (vx !== data.vx || vz !== data.vz) {
    const edited = boat.editQuietly(Boat);
    edited.vx = vx;
    edited.vz = vz;
  }
  const pulled = force > 0 && anchors === 0;
  if (status?.pulled !== pulled) setStatus(boat, "pulled", pulled);
  return speed > 0 || force > 0;
}

/** Whether an obstacle on deck crosses the rim. */
function isSnagged(boat: Entity): boolean {
  const solids = boat.ridersWith(Solid);
  for (let at = 0; at < solids.length; at++) if (overhangs(solids[at] as Entity, boat)) return true;
  return false;
}

/** Says whether a boat is halted, and records that. A halted boat loses its velocity, so it does not lurch on when freed. */
export function checkHalt(boat: Entity, data = boat.get(Boat), status = boat.find(BoatStatus)): boolean {
  const snagged = isSnagged(boat);
  if (snagged) boat.emit("close_sails");
  const halted = snagged || data.brakes.length > 0;
  if (halted && (data.vx !== 0 || data.vz !== 0)) Object.assign(boat.edit(Boat), { vx: 0, vz: 0 });
  if (status?.halted !== halted) setStatus(boat, "halted", halted);
  return halted;
}

/** The speed that a boat has of its own, which leaves out any shove. */
export function speedOf(boat: Entity): number {
  const { vx, vz } = boat.get(Boat);
  return length(vx, vz);
}

/** Returns the boat that an entity stands on, or undefined if it is not on a boat. */
export const boatOf = (entity: Entity): Entity | undefined =>
  entity.platform?.has(Boat) ? entity.platform : undefined;
