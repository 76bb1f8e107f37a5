import { definePlugin, type Entity } from "../../kernel/index.ts";
import { ignoresPlatforms } from "../platforms/index.ts";
import { Boat, Drag, Sail, SavedShove, speedOf, wakeIfRestless } from "./boat.ts";
import { makeRoom } from "./clearance.ts";
import { liesAground, runAground } from "./controls.ts";
import { Drifter, refreshDrifting } from "./drifting.ts";
import { BoatStatus } from "./status.ts";
import { displaceBoats, endShoves, moveBoats } from "./step.ts";
import { tuning } from "./tuning.ts";

/** An obstacle has come to a new spot: on a deck it may snag the boat, and elsewhere boats make way. */
function obstruct(entity: Entity): void {
  if (!entity.hasTag("solid") && !entity.hasTag("walkableplatform")) return;
  if (entity.platform) entity.platform.wake(Boat);
  else displaceBoats(entity);
}

/** Something that ignores platforms gets no `settled` event, but is in the way all the same. */
function obstructIfSolid(entity: Entity): void {
  if (entity.hasTag("solid") && ignoresPlatforms(entity) && !entity.inLimbo) obstruct(entity);
}

/**
 * Whether a game may have moved or turned a boat into something. A boat that is under way gets clear of hulls and shores as
 * it travels, but must not lie under an obstacle even for a tick.
 */
const mayOverlap = (boat: Entity): boolean =>
  !boat.inLimbo && (speedOf(boat) === 0 || boat.world.space.solids.count(boat, boat.radius) > 0);

function tagChanged(entity: Entity, tag: string): void {
  if (tag === "solid") entity.platform?.wake(Boat);
  if (tag === "player" && entity.platform?.has(Drifter)) refreshDrifting(entity.platform);
}

export const boats = definePlugin({
  name: "boats",
  needs: ["walking"],
  tuning,
  components: [Boat, BoatStatus, Sail, Drag, Drifter, SavedShove],
  tags: ["boat", "boat_moving", "boat_turning", "halted", "drifting", "doplatformcamerazoom"],
  events: {
    boat_start_moving: "viewers",
    boat_stop_moving: "viewers",
    on_collide: "viewers",
    grounded: "viewers",
    // The tag `boat_turning` tells everyone else the same, at no cost in messages.
    stopturning: "crew",
  },
  tick: { motion: moveBoats, walking: endShoves },
  moved(entity) {
    obstructIfSolid(entity);
    if (entity.has(Boat) && mayOverlap(entity) && !liesAground(entity)) makeRoom(entity);
  },
  on: {
    settled(entity, { on }) {
      if (entity.has(Boat)) {
        wakeIfRestless(entity);
        if (on !== "land" && !(entity.hasTag("halted") && liesAground(entity))) return;
        runAground(entity);
      }
      obstruct(entity);
    },
    spawned: obstructIfSolid,
    teleported: obstructIfSolid,
    tag_added: tagChanged,
    tag_removed: tagChanged,
    frame_changed(entity, { from }) {
      if (from?.hasTag("halted")) from.wake(Boat);
      if (!entity.hasTag("player")) return;
      for (const boat of [from, entity.platform]) if (boat?.has(Drifter)) refreshDrifting(boat);
    },
  },
});
