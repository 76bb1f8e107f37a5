import type { Point } from "../../../../shared/geometry.ts";
import { checkWorld } from "../changes/integrity.ts";
import type { Entity } from "../entities/entity.ts";
import { byId } from "../entities/entity-set.ts";
import { changeFrame, checkPose } from "../space/frames.ts";
import { release, releaseAll } from "./occupancy.ts";

/**
 * Takes an entity out of the world, unseen but not gone: something carried, say, or an absent player.
 * With a holder, it is removed when the holder is. Throws if either has been removed, or if it would be inside itself.
 */
export function stow(entity: Entity, holder?: Entity): void {
  if (holder != null) checkWorld(entity.world, holder);
  const gone = [entity, holder].find((each) => each?.removed);
  if (gone) throw new Error(`Cannot stow ${entity}: ${gone} has been removed`);
  if (holder && encloses(entity, holder)) throw new Error(`Cannot stow ${entity} inside itself`);
  release(entity, "interrupted");
  releaseAll(entity, "host_removed");
  for (const rider of entity.riders) {
    changeFrame(rider, undefined);
    entity.world.unsettle(rider);
  }
  changeFrame(entity, undefined);
  const from = entity.holder;
  hold(entity, holder);
  if (!entity.inLimbo) {
    entity.addTag("INLIMBO");
    entity.emit("enterlimbo");
  }
  if (from !== holder) from?.emit("let_go", { held: entity });
}

/** Whether `inner` is `outer`, or is stowed in it at any depth. */
export function encloses(outer: Entity, inner: Entity): boolean {
  for (let each: Entity | undefined = inner; each; each = each.holder) if (each === outer) return true;
  return false;
}

/** Returns a stowed entity to the world at a world point. */
export function unstow(entity: Entity, point: Point): void {
  checkPose(entity, point, 0);
  const from = entity.holder;
  hold(entity, undefined);
  entity.removeTag("INLIMBO");
  entity.teleport(point);
  entity.emit("exitlimbo");
  from?.emit("let_go", { held: entity });
}

/** Links an entity and its holder, with no other effect. Loading needs only this. */
export function hold(entity: Entity, holder: Entity | undefined): void {
  const from = entity.holder;
  if (from === holder) return;
  from?.set("held", Object.freeze(from.held.filter((each) => each !== entity)));
  holder?.set("held", Object.freeze([...holder.held, entity].sort(byId)));
  entity.set("holder", holder);
  for (const each of [entity, from, holder]) each?.reshape();
}
