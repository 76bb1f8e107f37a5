import { defineComponent, defineTimer, type Entity, z } from "../../kernel/index.ts";
import { playersAboard } from "../platforms/index.ts";
import { Boat } from "./boat.ts";

const WATCH_SECONDS = 2;

/** Runs only while a drifting boat is awake, so a sleeping one costs nothing. */
const Watch = defineTimer({
  name: "drifter.watch",
  run(boat) {
    if (!boat.isAwake(Boat)) return;
    const { world } = boat;
    const watched = world.near(boat, world.tuning.boat.wakeRadius).some((entity) => entity.hasTag("player"));
    if (!watched) boat.emit("close_sails");
    watch(boat);
  },
});

/**
 * Brings an abandoned boat to rest. `buildBoat` adds it.
 *
 * The boat has the tag `drifting` from when its last player leaves until a player boards. A drifting boat closes its
 * sails when no player is within `boat.wakeRadius`.
 */
export const Drifter = defineComponent({
  name: "drifter",
  data: z.object({}),
  requires: [Boat],
  timers: [Watch],
  removed: (boat) => boat.removeTag("drifting"),
  on: {
    boat_start_moving: watch,
    // A sail may pull at a boat that a shore keeps from moving.
    tag_added(boat, tag) {
      if (tag === "doplatformcamerazoom") watch(boat);
      // A game may set a boat adrift by giving it the tag, but not with a player aboard.
      if (tag === "drifting" && playersAboard(boat).length > 0) refreshDrifting(boat);
    },
  },
});

function watch(boat: Entity): void {
  if (boat.hasTag("drifting") && boat.timeLeft(Watch) === undefined) boat.startTimer(Watch, WATCH_SECONDS);
}

/** Call when a player has come aboard or left. */
export function refreshDrifting(boat: Entity): void {
  boat.setTag("drifting", playersAboard(boat).length === 0);
  if (boat.hasTag("drifting")) watch(boat);
  else boat.stopTimer(Watch);
}
