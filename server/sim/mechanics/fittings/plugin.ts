import { defineAction, definePlugin, type Point, pointArgs, targetArgs } from "../../kernel/index.ts";
import { defineItem, findCarried, takeInHand } from "../items/index.ts";
import { Fitting, Hammerable, strike } from "./fitting.ts";

const aimOf = ({ x, z }: Partial<Point>): Point | undefined =>
  x === undefined || z === undefined ? undefined : { x, z };

const hammer = defineAction({
  name: "hammer",
  args: targetArgs
    .extend(pointArgs.partial().shape)
    .refine(({ x, z }) => (x === undefined) === (z === undefined)),
  target: {
    whyNot: (target) => (target.has(Fitting) || target.has(Hammerable) ? undefined : "wrong_target"),
  },
  whyNot({ actor, args, target }) {
    if (!findCarried(actor, "hammer")) return "missing_item";
    return target.has(Hammerable) ? target.hooks(Hammerable).whyNot?.(target, actor, aimOf(args)) : undefined;
  },
  run({ actor, args, target }) {
    const tool = findCarried(actor, "hammer");
    if (tool) takeInHand(actor, tool);
    if (!target.has(Hammerable)) return strike(target, actor);
    target.emit("hammered", { by: actor.id });
    if (target.has(Hammerable)) target.hooks(Hammerable).strike?.(target, actor, aimOf(args));
  },
});

/** @prefab hammer The tool that takes fittings down. It does not float. */
export const fittings = definePlugin({
  name: "fittings",
  needs: ["items"],
  components: [Fitting, Hammerable],
  prefabs: [defineItem({ name: "hammer", floats: false, build: (tool) => tool.addTag("hammer") })],
  actions: [hammer],
  tags: ["fitting", "occupied"],
  events: { hammered: "viewers" },
});
