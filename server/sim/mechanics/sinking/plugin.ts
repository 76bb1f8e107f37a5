import { definePlugin } from "../../kernel/index.ts";
import { WalkablePlatform } from "../platforms/index.ts";
import { Drownable } from "./drowning.ts";
import { loseOverhang, loseRiders } from "./riders.ts";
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
    deck_shrank: loseOverhang,
    settled: (entity, { on }) => entity.setTag("swimming", on === "water" && entity.hasTag("amphibious")),
    tag_added(entity, tag) {
      if (tag === "amphibious") entity.world.unsettle(entity);
    },
    tag_removed(entity, tag) {
      if (tag === "amphibious") entity.removeTag("swimming");
    },
    frame_changed(entity) {
      if (entity.platform) entity.removeTag("swimming");
    },
  },
});
