import { bodyAt, type Entity, shapeOf, TICK_HZ, TICK_S, type World } from "../../kernel/index.ts";
import { Spin } from "../platforms/index.ts";
import { Boat } from "./boat.ts";
import { firstContact } from "./clearance.ts";
import { swingNeeded } from "./rudder.ts";

// A hull turns only where there is room. It does not shove what is in its way, nor itself off that.

const canTurn = (boat: Entity, from: number, to: number): boolean =>
  !firstContact(boat, bodyAt(boat, boat, from), bodyAt(boat, boat, to));

/** One tick of a hull's turning after its rudder. With `seaRoom`, it is known that nothing is within its enclosing circle. */
export function swing(boat: Entity, seaRoom: boolean): void {
  const data = boat.get(Boat);
  const needed = swingNeeded(boat, data);
  const turn = needed !== 0 && (seaRoom || canTurn(boat, boat.rotation, boat.rotation + needed)) ? needed : 0;
  if (turn !== 0) boat.moveTo(boat, boat.rotation + turn);
  if (turn * TICK_HZ !== (data.swing ?? 0)) boat.edit(Boat).swing = turn * TICK_HZ;
}

/** Takes back this tick's turn from each spinning boat that it has brought into something. */
export function holdSpinning(world: World): void {
  for (const boat of world.entitiesAwake(Spin)) {
    if (!boat.has(Boat) || boat.inLimbo || !shapeOf(boat)) continue;
    const before = boat.rotation - boat.get(Spin).radiansPerSecond * TICK_S;
    if (!canTurn(boat, before, boat.rotation) && canTurn(boat, before, before)) boat.moveTo(boat, before);
  }
}
