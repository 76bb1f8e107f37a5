import { defineAction, targetArgs } from "../../kernel/action.ts";
import { definePlugin } from "../../kernel/plugin.ts";
import { findTool, takeInHand } from "../items/inventory.ts";
import { defineItem } from "../items/item.ts";
import { Fitting, strike } from "./fitting.ts";

const hammer = defineAction({
  name: "hammer",
  args: targetArgs,
  target: { whyNot: (target) => (target.has(Fitting) ? undefined : "wrong_target") },
  whyNot: ({ actor }) => (findTool(actor, "hammer") ? undefined : "missing_item"),
  run({ actor, target }) {
    const tool = findTool(actor, "hammer");
    if (tool) takeInHand(actor, tool);
    strike(target, actor);
  },
});

export const fittings = definePlugin({
  name: "fittings",
  components: [Fitting],
  prefabs: [defineItem({ name: "hammer", floats: false, build: (tool) => tool.addTag("hammer") })],
  actions: [hammer],
  tags: ["fitting", "occupied"],
  events: { hammered: "viewers" },
});
