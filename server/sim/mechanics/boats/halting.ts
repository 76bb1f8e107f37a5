import { checkArgument, type Entity, length, z } from "../../kernel/index.ts";
import { Solid } from "../platforms/index.ts";
import { Boat } from "./boat.ts";

const brakeName = z.string();

/** Holds a boat still, or lets go. It moves only while no brake of any name holds. Throws if the name is not text. */
export function setBrake(boat: Entity, name: string, holds: boolean): void {
  checkArgument(boat, "brake name", brakeName, name);
  const { brakes } = boat.get(Boat);
  if (brakes.includes(name) === holds) return;
  boat.edit(Boat).brakes = holds ? [...brakes, name] : brakes.filter((brake) => brake !== name);
  boat.wake(Boat);
  checkHalt(boat);
}

/** Whether an obstacle on deck crosses the rim. */
export const isSnagged = (boat: Entity): boolean =>
  boat.ridersWith(Solid).some((solid) => length(solid.x, solid.z) + solid.radius > boat.radius);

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

/** A boat whose centre is over land halts for good. Its hull hears `grounded`, and dies. */
export function runAground(boat: Entity): void {
  if (boat.get(Boat).brakes.includes("grounded")) return;
  setBrake(boat, "grounded", true);
  boat.emit("grounded");
}
