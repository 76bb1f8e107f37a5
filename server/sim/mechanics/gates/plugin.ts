import { definePlugin, definePrefab, z } from "../../kernel/index.ts";
import { areaProperties, buildZone, whyNotArea } from "../zones/plugin.ts";
import { landingText, worldName } from "./destination.ts";
import { Gate, spareArrival, spareDisembarking } from "./gate.ts";

/** @prefab gate A zone that sends the boats and walkers that enter it to another world. A boat takes all that is aboard. */
const gate = definePrefab({
  name: "keelson:gate",
  properties: z.strictObject({
    to: worldName.describe("The world to go to: a name, or a wildcard such as `sea-*` for a quick match"),
    at: landingText
      .optional()
      .describe("Where to arrive: the name of an entity in that world, or a point as `x,z`"),
    ...areaProperties,
  }),
  whyNot: (properties) => whyNotArea(properties),
  build(entity, _, { to, at = null, ...area }) {
    buildZone(entity, area);
    entity.add(Gate, { to, at });
  },
});

export const gates = definePlugin({
  name: "keelson:gates",
  needs: ["keelson:zones"],
  components: [Gate],
  prefabs: [gate],
  reservedTags: ["keelson:gate"],
  events: { "keelson:gate_refused": "crew" },
  on: {
    "keelson:traveller_entered": spareArrival,
    // A player who left in a gate comes back there.
    exitlimbo: spareArrival,
    player_joined: spareArrival,
    frame_changed: spareDisembarking,
  },
});
