import type { Point } from "../../../../shared/geometry.ts";
import { checkWorld } from "../changes/integrity.ts";
import { CHANGE } from "../changes/record.ts";
import type { Entity } from "../entities/entity.ts";
import { byId } from "../entities/entity-set.ts";
import { changeFrame, checkPose } from "../space/frames.ts";
import { release, releaseAll } from "./occupancy.ts";

/** A reason for refusing, or undefined. Its type is loose so that a game may also return it from a `void` function. */
// biome-ignore lint/suspicious/noExplicitAny: released programs use the result of `stow` as `void`
type StowResult = any;

/**
 * Takes an entity out of the world without removing it, as happens to an item in a pocket. Clients no longer see it.
 *
 * - An entity that has a holder is removed when the holder is. It keeps the position at which it was stowed, so ask its
 *   `holder` where it is now.
 * - A platform takes all that is aboard with it, and those riders keep their `platform`, poses and places. `unstow` or
 *   `teleport` takes one rider off by itself. While a player or the holder is aboard, the call returns `occupied`.
 * - Timers and tick work go on, so a burning mast burns out and an anchor goes on falling.
 *
 * Throws if the entity or the holder has been removed, or if the entity would be inside itself.
 */
export function stow(entity: Entity, holder?: Entity): StowResult {
  if (holder != null) checkWorld(entity.world, holder);
  const gone = [entity, holder].find((each) => each?.removed);
  if (gone) throw new Error(`Cannot stow ${entity}: ${gone} has been removed`);
  if (holder && encloses(entity, holder)) throw new Error(`Cannot stow ${entity} inside itself`);
  const aboard = allAboard(entity);
  if (aboard.some((rider) => rider.hasTag("player") || (holder && encloses(rider, holder))))
    return "occupied";
  release(entity, "interrupted");
  if (!entity.hasTag("walkableplatform")) releaseAll(entity, "host_removed");
  const from = entity.holder;
  hold(entity, holder);
  changeFrame(entity, undefined);
  const entering = setLimbo(entity, true);
  for (const each of entering) if (each.inLimbo) each.emit("enterlimbo");
  if (from !== holder) from?.emit("let_go", { held: entity });
  return undefined;
}

/** Whether `inner` is `outer`, or is stowed in it at any depth. What is aboard a stowed platform counts as stowed in it. */
export function encloses(outer: Entity, inner: Entity): boolean {
  for (
    let each: Entity | undefined = inner;
    each;
    each = each.holder ?? (each.inLimbo ? each.platform : undefined)
  )
    if (each === outer) return true;
  return false;
}

/** Returns a stowed entity to the world at a world point. A platform brings back all that was aboard. */
export function unstow(entity: Entity, point: Point): void {
  checkPose(entity, point, 0);
  const from = entity.holder;
  hold(entity, undefined);
  // One that leaves a stowed platform by itself leaves the others there.
  if (entity.platform?.inLimbo) {
    release(entity, "interrupted");
    releaseAll(entity, "evicted");
  }
  const riders = setLimbo(entity, false).filter((each) => each !== entity);
  entity.teleport(point);
  for (const each of [entity, ...riders]) each.emit("exitlimbo");
  from?.emit("let_go", { held: entity });
}

/** All that rides a platform, at any depth. */
const allAboard = (platform: Entity): Entity[] =>
  platform.riders.flatMap((rider) => [rider, ...allAboard(rider)]);

/** Tags an entity and all aboard it before any listener hears, so that none meets half a stowed ship. Returns those that changed. */
function setLimbo(entity: Entity, inLimbo: boolean): Entity[] {
  const changing = [entity, ...allAboard(entity)].filter((each) => each.inLimbo !== inLimbo);
  for (const each of changing) each.toggleTag("INLIMBO");
  for (const each of changing) each.emit(inLimbo ? "tag_added" : "tag_removed", "INLIMBO");
  return changing;
}

/** Does what `hold` does for entities that have no holder, at the cost of one. */
export function holdAll(entities: readonly Entity[], holder: Entity): void {
  holder.set("held", Object.freeze([...holder.held, ...entities].sort(byId)));
  for (const entity of entities) entity.set("holder", holder);
  for (const each of [holder, ...entities]) each.mark(CHANGE.structure);
}

/** Links an entity and its holder, with no other effect. */
export function hold(entity: Entity, holder: Entity | undefined): void {
  const from = entity.holder;
  if (from === holder) return;
  from?.set("held", Object.freeze(from.held.filter((each) => each !== entity)));
  holder?.set("held", Object.freeze([...holder.held, entity].sort(byId)));
  entity.set("holder", holder);
  for (const each of [entity, from, holder]) each?.mark(CHANGE.structure);
}
