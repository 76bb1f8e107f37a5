import type { Entity } from "../../sim/kernel/entities/entity.ts";
import type { Simulation } from "../../sim/simulation.ts";
import { land } from "../../sim/travel/arrival.ts";
import { announceLeaving, loosen, pack } from "../../sim/travel/departure.ts";
import { partyOf } from "../../sim/travel/party.ts";

/**
 * Moves all that has come from other worlds into the world that replaces `old`, since no map would make those things
 * again. Each lands near where it was. What is stowed in something that stays, stays with it. `old` is spoilt by this.
 */
export function carryTravellers(old: Simulation, world: Simulation): void {
  const travellers = [...old.entities.values()].filter(
    (each) => each.origin !== undefined && !each.holder && !each.hasTag("dead"),
  );
  const passengers = new Set(travellers.flatMap(passengersOf));
  for (const root of travellers.filter((each) => !passengers.has(each))) {
    announceLeaving(partyOf(root), world.name);
    if (root.removed) continue;
    loosen(root);
    old.changedHooks.runDue();
    land(world, pack(root, partyOf(root), { to: world.name, at: root.position }), world.name, false);
  }
}

const passengersOf = (root: Entity): Entity[] => partyOf(root).filter((each) => each !== root);
