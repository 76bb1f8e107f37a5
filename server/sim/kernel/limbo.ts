import type { Point } from "../../../shared/geometry.ts";
import type { Entity } from "./entity.ts";
import { byId } from "./entity-set.ts";
import { changeFrame } from "./frames.ts";
import { release, releaseAll } from "./occupancy.ts";

/**
 * Takes an entity out of the world, unseen but not gone: a carried item, a caged bird, an absent player.
 * With a holder, it is removed when the holder is.
 */
export function stow(entity: Entity, holder?: Entity): void {
  release(entity, "interrupted");
  releaseAll(entity, "host_removed");
  for (const rider of entity.riders) {
    changeFrame(rider, undefined);
    entity.world.unsettle(rider);
  }
  changeFrame(entity, undefined);
  hold(entity, holder);
  if (entity.inLimbo) return;
  entity.addTag("INLIMBO");
  entity.touch("frame");
  entity.emit("enterlimbo");
}

/** Returns a stowed entity to the world at a world point. */
export function unstow(entity: Entity, point: Point): void {
  hold(entity, undefined);
  entity.removeTag("INLIMBO");
  entity.teleport(point);
  entity.emit("exitlimbo");
}

/** Links an entity and its holder, with no other effect. Loading needs only this. */
export function hold(entity: Entity, holder: Entity | undefined): void {
  const from = entity.holder;
  if (from === holder) return;
  entity.touch("data");
  if (from) (from as { held: readonly Entity[] }).held = from.held.filter((each) => each !== entity);
  if (holder) (holder as { held: readonly Entity[] }).held = [...holder.held, entity].sort(byId);
  (entity as { holder: Entity | undefined }).holder = holder;
  entity.touch("data");
}
