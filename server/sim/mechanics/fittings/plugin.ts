import { defineAction, definePlugin, targetArgs } from "../../kernel/index.ts";
import { defineItem, findCarried, takeInHand } from "../items/index.ts";
import { Fitting, strike } from "./fitting.ts";

const hammer = defineAction({
  name: "hammer",
  args: targetArgs,
  target: { whyNot: (target) => (target.has(Fitting) ? undefined : "wrong_target") },
  whyNot: ({ actor }) => (findCarried(actor, "hammer") ? undefined : "missing_item"),
  run({ actor, target }) {
    const tool = findCarried(actor, "hammer");
    if (tool) takeInHand(actor, tool);
    strike(target, actor);
  },
});

export const fittings = definePlugin({
  name: "fittings",
  needs: ["items"],
  components: [Fitting],
  prefabs: [defineItem({ name: "hammer", floats: false, build: (tool) => tool.addTag("hammer") })],
  actions: [hammer],
  tags: ["fitting", "occupied"],
  events: { hammered: "viewers" },
});
