import { definePlugin } from "../../kernel/plugin.ts";
import { Hull } from "../hull/hull.ts";
import { WalkablePlatform } from "../platforms/platform.ts";
import { Drownable } from "./drowning.ts";
import { loseRiders, Sinking } from "./sinking.ts";
import { putOff } from "./turning-away.ts";

export const sinking = definePlugin({
  name: "sinking",
  components: [Sinking, Drownable],
  tags: ["drowning", "washed_ashore", "swimming"],
  events: { abandon_ship: "viewers", onpresink: "self", onsink: "viewers", on_washed_ashore: "viewers" },
  on: {
    death(entity) {
      if (entity.has(Hull) && !entity.has(Sinking)) entity.add(Sinking);
    },
    turned_away: putOff,
    onremove(entity) {
      if (entity.has(WalkablePlatform)) loseRiders(entity);
    },
    settled(entity, { on }) {
      if (entity.hasTag("amphibious")) entity.setTag("swimming", on === "water");
    },
    frame_changed(entity) {
      if (entity.platform) entity.removeTag("swimming");
    },
  },
});
