import type { Entity, World } from "../../kernel/index.ts";
import { canReach, defineComponent, entityId, ticksIn, z } from "../../kernel/index.ts";
import { boatOf, Sail } from "../boats/index.ts";
import { findCarried, give } from "../items/index.ts";
import { Player } from "../players/index.ts";
import { Oar } from "../rowing/index.ts";
import { SteeringWheel, sailorOf } from "../wheel/index.ts";
import { Berth, suppliesBoats } from "./berth.ts";

/** On an oar that the sea has brought to a player. Each player has one at most, so they cannot be hoarded. */
export const Driftwood = defineComponent({ name: "harbour.driftwood", data: z.object({ finder: entityId }) });

/** Whether a player has no way to move its boat. An oar or a wheel that someone else holds does not count, since they may be idle. */
function isAdrift(player: Entity): boolean {
  const boat = boatOf(player);
  if (!boat || boat.hasTag("dead") || findCarried(player, Oar)) return false;
  const works = (gear: Entity): boolean => !gear.hasTag("burnt") && (sailorOf(gear) ?? player) === player;
  if (boat.ridersWith(Sail).some(works) && boat.ridersWith(SteeringWheel).some(works)) return false;
  return !boat.ridersWith(Oar).some((oar) => canReach(player, oar.position));
}

/** In a world with a harbour, brings an oar to each player who has no way to move the boat. */
export function bringDriftwood(world: World): void {
  const { driftwoodSeconds } = world.tuning.harbour;
  if (driftwoodSeconds === 0 || world.tick % Math.max(1, ticksIn(driftwoodSeconds)) !== 0) return;
  if (!world.hasPlugin("rowing") || !world.entitiesWith(Berth).some(suppliesBoats)) return;
  for (const player of world.entitiesWith(Player).filter(isAdrift)) {
    const last = world.entitiesWith(Driftwood).find((oar) => oar.get(Driftwood).finder === player.id);
    if (last) world.remove(last);
    if (world.full) continue;
    const oar = world.spawn("driftwood_oar", player.position);
    oar.add(Driftwood, { finder: player.id });
    give(player, oar);
  }
}
