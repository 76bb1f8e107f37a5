import { bodyAt, type Entity, TICK_HZ, TICK_S, type World } from "../../kernel/index.ts";
import { Spin } from "../platforms/index.ts";
import { Boat } from "./boat.ts";
import { deepestContact } from "./clearance.ts";
import { swingNeeded } from "./rudder.ts";

// A hull turns only where there is room. It does not shove what is in its way, nor itself off that.

const fitsAt = (boat: Entity, rotation: number): boolean =>
  !deepestContact(boat, bodyAt(boat, boat, rotation));

/** One tick of a hull's turning after its rudder. With `seaRoom`, it is known that nothing is within its enclosing circle. */
export function swing(boat: Entity, seaRoom: boolean): void {
  const data = boat.get(Boat);
  const needed = swingNeeded(boat, data);
  const turn = needed !== 0 && (seaRoom || fitsAt(boat, boat.rotation + needed)) ? needed : 0;
  if (turn !== 0) boat.moveTo(boat, boat.rotation + turn);
  if (turn * TICK_HZ !== (data.swing ?? 0)) boat.edit(Boat).swing = turn * TICK_HZ;
}

/** Takes back this tick's turn from each spinning boat that it has brought into something. */
export function holdSpinning(world: World): void {
  for (const boat of world.entitiesAwake(Spin)) {
    if (!boat.has(Boat) || boat.inLimbo || fitsAt(boat, boat.rotation)) continue;
    const before = boat.rotation - boat.get(Spin).radiansPerSecond * TICK_S;
    if (fitsAt(boat, before)) boat.moveTo(boat, before);
  }
}
