import type { Point } from "../../../../shared/geometry.ts";
import { CHANGE } from "../changes/record.ts";
import type { Entity } from "../entities/entity.ts";
import { release, whyNotBoard } from "../relations/occupancy.ts";
import { changeFrame, checkPose } from "./frames.ts";

/** See `Entity.teleport`. */
export function teleport(entity: Entity, point: Point): void {
  checkPose(entity, point, 0);
  release(entity, "interrupted");
  // A platform's occupants ride it, so they need nothing more.
  const isPlatform = entity.hasTag("walkableplatform");
  if (!isPlatform)
    for (const occupant of entity.occupants)
      if (!occupant.hasTag("place_locked") || whyNotBoard(occupant, entity.world.platformAt(point)))
        release(occupant, "evicted");
  changeFrame(entity, undefined);
  entity.moveTo(point);
  const moved = isPlatform ? [entity] : [entity, ...entity.occupants];
  for (const each of moved) {
    each.set("teleports", (each.teleports + 1) % 256);
    each.mark(CHANGE.frame);
  }
  for (const each of moved) each.emit("teleported");
}
