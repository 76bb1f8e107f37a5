import { type Entity, ticksIn, type World } from "../../kernel/index.ts";
import { Item } from "../items/index.ts";
import { isPlaying, Player, REGULAR_SECONDS } from "./player.ts";

/** How strong an absent player's claim to be remembered is: a rank, and then a figure within that rank. */
function claimOf(player: Entity): [rank: number, within: number] {
  const { key, playedTicks, cameBack } = player.get(Player);
  if (key?.startsWith("user:")) return [3, 0];
  if (playedTicks >= ticksIn(REGULAR_SECONDS)) return [2, playedTicks];
  // Visitors lose nothing by being forgotten. The newest goes first, so a flood of visitors displaces only newcomers.
  return cameBack ? [1, -player.id] : [0, 0];
}

function isForgottenBefore(a: Entity, b: Entity): boolean {
  const [[rankA, withinA], [rankB, withinB]] = [claimOf(a), claimOf(b)];
  const since = (each: Entity): number => each.get(Player).away?.since ?? each.world.tick;
  return (rankA - rankB || withinA - withinB || since(a) - since(b)) < 0;
}

/**
 * Forgets one absent player, if more than `keep` are absent, and says whether it did. Passing guests go first, then
 * guests who came back, then those who have played for a while, and accounts last.
 */
export function forgetAbsent(world: World, keep: number): boolean {
  const absent = world.entitiesWith(Player).filter((each) => !isPlaying(each));
  if (absent.length <= keep) return false;
  world.remove(absent.reduce((first, each) => (isForgottenBefore(each, first) ? each : first)));
  return true;
}

/**
 * Brings a full world under its entity limit, and says whether it could. Pieces of starting kit that lie about go first,
 * newest first, since guest after guest can drop them for nothing. Then absent players make way.
 */
export function makeRoomForNewcomer(world: World): boolean {
  if (!world.full) return true;
  const isSpare = (item: Entity): boolean =>
    !item.inLimbo && item.held.length === 0 && Object.hasOwn(world.tuning.player.kit, item.prefab);
  const spares = world.entitiesWith(Item).filter(isSpare);
  while (world.full) {
    const spare = spares.pop();
    if (spare) world.remove(spare);
    else if (!forgetAbsent(world, 0)) return false;
  }
  return true;
}
