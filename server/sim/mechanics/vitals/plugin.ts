import { definePlugin } from "../../kernel/index.ts";
import { Health } from "./health.ts";
import { Wetness } from "./wetness.ts";

export const vitals = definePlugin({
  name: "vitals",
  components: [Health, Wetness],
  tags: ["dead"],
  events: { death: "viewers" },
});
