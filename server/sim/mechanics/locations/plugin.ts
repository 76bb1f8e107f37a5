import { definePlugin } from "../../kernel/index.ts";
import { freezeLocationsOn, KnownLocations } from "./locations.ts";

export const locations = definePlugin({
  name: "locations",
  components: [KnownLocations],
  on: {
    tag_removed(entity, tag) {
      if (tag === "walkableplatform") freezeLocationsOn(entity);
    },
  },
});
