import { checkArgument, type Entity, length, type Point, TAU, wrapAngle, z } from "../../kernel/index.ts";
import { isOverLand } from "../platforms/membership.ts";
import { Boat, checkHalt } from "./boat.ts";
import { isOnHeading, shortTurn } from "./rudder.ts";
import { setStatus } from "./status.ts";

const brakeName = z.string();
const vector = z.object({ x: z.number(), z: z.number() });

/**
 * Adds to a boat's velocity, in u/s, up to the speed cap. A halted boat is not affected. Throws if `by` is not finite.
 *
 * Use this rather than `moveTo` to move a boat. `moveTo` gives the boat no velocity, so a hop from it carries none and
 * can fall short.
 */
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
  const data = boat.editQuietly(Boat);
  data.vx = x * scale;
  data.vz = z * scale;
  boat.wake(Boat);
}

/**
 * Returns how many radians a boat's rudder must turn to reach a heading, by the shorter way. A negative result is a
 * turn to the left, and 0 means that the rudder is near enough.
 */
export function turnNeeded(boat: Entity, heading: number): number {
  const { rudder } = boat.get(Boat);
  return isOnHeading(rudder, heading) ? 0 : shortTurn(rudder, heading);
}

const anyAngle = z.number();

/**
 * Orders a boat to a heading, in radians in the world's frame. Throws if the heading is not finite.
 *
 * The rudder turns to the heading at the rate in `boat.rudderRates`, which is slower at higher speeds, and rests a few
 * degrees short. A deck with a shape follows its rudder, with its bow along its own +x, but only where there is room
 * and while it is not halted. It also swings back after `moveTo` has turned it, so edit the `rudder` of `Boat` too.
 */
export function setRudderTarget(boat: Entity, heading: number): void {
  checkArgument(boat, "heading", anyAngle, heading);
  const data = boat.edit(Boat);
  data.rudderTarget = wrapAngle(heading % TAU);
  if (!isOnHeading(data.rudder, heading)) setStatus(boat, "turning", true);
  boat.wake(Boat);
}

/**
 * Applies or releases a named brake on a boat. While any brake holds, the boat is tagged `halted` and has no velocity.
 * Throws if the name is not a string.
 */
export function setBrake(boat: Entity, name: string, holds: boolean): void {
  checkArgument(boat, "brake name", brakeName, name);
  const { brakes } = boat.get(Boat);
  if (brakes.includes(name) === holds) return;
  boat.edit(Boat).brakes = holds ? [...brakes, name] : brakes.filter((brake) => brake !== name);
  boat.wake(Boat);
  checkHalt(boat);
}

export const isAground = (boat: Entity): boolean => boat.get(Boat).brakes.includes("grounded");

/** Whether a boat lies on land. A wreck still does when it has turned so that its centre is ashore only in a hollow of its shape. */
export const liesAground = (boat: Entity): boolean =>
  boat.world.terrain.isLand(boat) && (isAground(boat) || isOverLand(boat));

/** A boat whose centre is over land halts for good. Its hull hears `grounded`, and dies. */
export function runAground(boat: Entity): void {
  if (isAground(boat)) return;
  setBrake(boat, "grounded", true);
  boat.emit("grounded");
}
