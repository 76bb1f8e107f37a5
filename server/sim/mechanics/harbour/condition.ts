import { type Entity, overhangs } from "../../kernel/index.ts";
import { Hull } from "../hull/index.ts";
import { charactersAboard } from "../platforms/index.ts";
import { absentAboard } from "../players/index.ts";
import { Health } from "../vitals/index.ts";

/** A hull with less than this share of its health is not fit to hand out. */
const SOUND_HEALTH = 0.5;

const count = (names: readonly string[], name: string): number =>
  names.filter((each) => each === name).length;

function isBattered(thing: Entity): boolean {
  // A hull that decays will sink, and so be replaced, by itself.
  if (thing.find(Hull)?.decaySeconds !== 0) return false;
  const { value, max } = thing.get(Health);
  return value < max * SOUND_HEALTH || thing.riders.some((rider) => rider.hasTag("boat_leak"));
}

/** Whether a fitting halts a boat by crossing its rim. A brake or a wall that halts a boat is the game's own design. */
const isFouled = (thing: Entity): boolean =>
  thing.hasTag("halted") &&
  thing.riders.some((rider) => rider.hasTag("fitting") && rider.hasTag("solid") && overhangs(rider, thing));

/** Whether something is burnt, holed, badly hurt, halted by a fitting, or short of one of the `fittings` that it came with. */
export function isSpoiled(thing: Entity, fittings: readonly string[]): boolean {
  // A boat that has died is left to sink.
  if (thing.has(Hull) && thing.hasTag("dead")) return false;
  const aboard = thing.riders.map(({ prefab }) => prefab);
  return (
    [thing, ...thing.riders].some((part) => part.hasTag("burnt")) ||
    fittings.some((prefab) => count(aboard, prefab) < count(fittings, prefab)) ||
    isBattered(thing) ||
    isFouled(thing)
  );
}

/** Whether those aboard leave a newcomer no room. */
export const isTakenUp = (thing: Entity): boolean =>
  thing.hasTag("walkableplatform_full") && charactersAboard(thing).length > 0;

export const isInUse = (thing: Entity): boolean =>
  thing.platform !== undefined ||
  thing.occupants.length > 0 ||
  charactersAboard(thing).length > 0 ||
  absentAboard(thing).length > 0;
