import { definePlugin } from "../../kernel/plugin.ts";
import { Health } from "./health.ts";
import { Wetness } from "./wetness.ts";

export const vitals = definePlugin({
  name: "vitals",
  components: [Health, Wetness],
  tags: ["dead"],
  events: { death: "viewers" },
});
