import { checkArgument, type Entity, length, type Point, TAU, wrapAngle, z } from "../../kernel/index.ts";
import { isOverLand } from "../platforms/membership.ts";
import { Boat, checkHalt } from "./boat.ts";
import { isOnHeading, shortTurn } from "./rudder.ts";
import { setStatus } from "./status.ts";

const brakeName = z.string();
const vector = z.object({ x: z.number(), z: z.number() });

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
  const data = boat.editQuietly(Boat);
  data.vx = x * scale;
  data.vz = z * scale;
  boat.wake(Boat);
}

/** The radians that a boat's rudder must turn to a heading, the short way: negative is to the left. 0 if it is near enough. */
export function turnNeeded(boat: Entity, heading: number): number {
  const { rudder } = boat.get(Boat);
  return isOnHeading(rudder, heading) ? 0 : shortTurn(rudder, heading);
}

const anyAngle = z.number();

/** Orders a heading, in radians in the world's frame. The rudder turns to it at its own rate. Throws if it is not finite. */
export function setRudderTarget(boat: Entity, heading: number): void {
  checkArgument(boat, "heading", anyAngle, heading);
  const data = boat.edit(Boat);
  data.rudderTarget = wrapAngle(heading % TAU);
  if (!isOnHeading(data.rudder, heading)) setStatus(boat, "turning", true);
  boat.wake(Boat);
}

/** Holds a boat still, or lets go. It moves only while no brake of any name holds. Throws if the name is not text. */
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
