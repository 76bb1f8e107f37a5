import { definePlugin } from "../kernel/plugin.ts";
import { Boat } from "./boat.ts";
import { displaceBoats } from "./collision.ts";
import { Drifter, refreshDrifting } from "./drifting.ts";
import { runAground } from "./halting.ts";
import { Drag, Sail } from "./rigging.ts";

export const boats = definePlugin({
  name: "boats",
  components: [Boat, Sail, Drag, Drifter],
  tags: ["boat", "boat_moving", "boat_turning", "halted", "drifting", "doplatformcamerazoom"],
  events: {
    boat_start_moving: "viewers",
    boat_stop_moving: "viewers",
    on_collide: "viewers",
    grounded: "viewers",
    // The tag `boat_turning` tells everyone else the same, at no cost in messages.
    stopturning: "crew",
  },
  on: {
    settled(entity, { on }) {
      if (entity.has(Boat)) {
        if (on === "land") runAground(entity);
      } else if (entity.hasTag("solid") || entity.hasTag("walkableplatform")) {
        if (entity.platform) entity.platform.wake(Boat);
        else displaceBoats(entity);
      }
    },
    frame_changed(entity, { from }) {
      if (from?.hasTag("halted")) from.wake(Boat);
      if (!entity.hasTag("player")) return;
      for (const boat of [from, entity.platform]) if (boat?.has(Drifter)) refreshDrifting(boat);
    },
  },
});
