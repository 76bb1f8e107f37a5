import { definePlugin } from "../../kernel/index.ts";
import { freezeLocationsOn, KnownLocations } from "./locations.ts";
import { tuning } from "./tuning.ts";

export const locations = definePlugin({
  name: "locations",
  needs: ["platforms"],
  tuning,
  components: [KnownLocations],
  on: {
    tag_removed(entity, tag) {
      if (tag === "walkableplatform") freezeLocationsOn(entity);
    },
  },
});
