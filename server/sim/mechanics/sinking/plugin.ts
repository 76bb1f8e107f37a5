import { definePlugin } from "../../kernel/index.ts";
import { WalkablePlatform } from "../platforms/index.ts";
import { Drownable } from "./drowning.ts";
import { loseRiders } from "./riders.ts";
import { tuning } from "./tuning.ts";

export const sinking = definePlugin({
  name: "sinking",
  needs: ["walking"],
  tuning,
  components: [Drownable],
  tags: ["drowning", "washed_ashore", "swimming"],
  busyTags: ["drowning"],
  events: { onsink: "viewers", on_washed_ashore: "viewers" },
  on: {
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
