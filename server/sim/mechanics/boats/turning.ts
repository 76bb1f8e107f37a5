import { bodyAt, type Entity, shapeOf, TICK_HZ, TICK_S } from "../../kernel/index.ts";
import { Spin } from "../platforms/index.ts";
import { Boat } from "./boat.ts";
import { firstContact } from "./clearance.ts";
import { liesAground } from "./controls.ts";
import { swingNeeded } from "./rudder.ts";

// A hull turns only where there is room. It does not push away what is in its way, and is not pushed off it.

const canTurn = (boat: Entity, by: number, ignored?: ReadonlySet<Entity>): boolean =>
  !firstContact(boat, boat, bodyAt(boat, boat, boat.rotation + by), ignored);

/** One tick of a boat's `Spin`. Nothing stops a round boat, a stowed one or a wreck aground. */
export function spin(boat: Entity): void {
  const wanted = boat.isAwake(Spin) ? boat.get(Spin).radiansPerSecond : 0;
  const isFree = !shapeOf(boat) || boat.inLimbo || liesAground(boat) || canTurn(boat, wanted * TICK_S);
  const rate = isFree ? wanted : 0;
  boat.moveTo(boat, boat.rotation + rate * TICK_S);
  // A blocked boat has not moved, but gets `settled` on every tick as the others do.
  if (!isFree) boat.world.unsettle(boat);
  if (rate !== boat.get(Boat).swing) boat.edit(Boat).swing = rate;
}

/** One tick of a hull's turning after its rudder. `seaRoom` says that nothing is within its enclosing circle. */
export function swing(boat: Entity, seaRoom: boolean, ignored?: ReadonlySet<Entity>): void {
  const data = boat.get(Boat);
  const needed = swingNeeded(boat, data);
  if ((needed === 0 && !data.swing) || boat.has(Spin)) return;
  const turn = needed !== 0 && (seaRoom || canTurn(boat, needed, ignored)) ? needed : 0;
  if (turn !== 0) boat.moveTo(boat, boat.rotation + turn);
  if (turn * TICK_HZ !== (data.swing ?? 0)) boat.editQuietly(Boat).swing = turn * TICK_HZ;
}
