import { distance } from "keelson/sim";
import { all, coast, playerAt } from "../../scenes.ts";

export const QUAY = { x: 4.3, z: 0 };
export const BEACH = { x: -2, z: 0 };

/** A berth on the shore, and a player who watches it. */
export function quay(supplies = "sloop", tuning = {}, at = QUAY) {
  const world = coast({ tuning });
  world.spawn("berth", { ...at, properties: { supplies } });
  const part = (prefab) => all(world, prefab)[0];
  const moored = () => all(world, supplies).filter((each) => distance(each.position, at) < 1);
  return { world, watcher: playerAt(world, BEACH), first: part(supplies), part, moored };
}
