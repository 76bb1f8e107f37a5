import { defineAction, definePlugin, definePrefab, targetArgs, z } from "../../kernel/index.ts";
import { buildFitting } from "../fittings/index.ts";
import { defineKit, Item, sinkToBottom } from "../items/index.ts";
import { Claw, Hanging, whyNotDive, whyNotUnload } from "./claw.ts";
import { tuning } from "./tuning.ts";
import { startLowering, unloadWinch, Winch } from "./winch.ts";

/** @prefab winch A winch with a claw, which dives from a boat for salvage. */
const winchPrefab = definePrefab({
  name: "winch",
  build(entity, tuning) {
    buildFitting(entity, 0.6, tuning.burnSeconds.winch, true);
    entity.add(Winch);
    entity.add(Claw);
  },
});

/** @prefab sunken_chest A heavy item. In the water it sinks, and becomes salvage for a winch's claw. */
const sunkenChest = definePrefab({
  name: "sunken_chest",
  properties: z.strictObject({
    hangsAtDepth: z
      .number()
      .min(0)
      .optional()
      .describe("The depth at which the chest hangs in mid-water. If unset, it lies on the bottom"),
  }),
  build(chest, _, { hangsAtDepth }) {
    chest.radius = 0.5;
    chest.add(Item, { floats: false });
    if (chest.world.terrain.isLand(chest.position)) return;
    sinkToBottom(chest);
    if (hangsAtDepth !== undefined) chest.add(Hanging, { depth: hangsAtDepth });
  },
});

const use = defineAction({
  name: "use_winch",
  args: targetArgs,
  target: { whyNot: whyNotDive },
  run: ({ target }) => startLowering(target),
});

const unload = defineAction({
  name: "unload_winch",
  args: targetArgs,
  target: { whyNot: whyNotUnload },
  run: ({ target }) => unloadWinch(target),
});

/** @prefab winch_kit An item that the action `place` turns into a `winch`. */
export const winch = definePlugin({
  name: "winch",
  needs: ["boats", "fittings"],
  tuning,
  // The claw comes before the winch, so that it looks for a catch before the line runs further.
  components: [Claw, Winch, Hanging],
  prefabs: [winchPrefab, sunkenChest, defineKit("winch")],
  actions: [use, unload],
  tags: ["winch_ready"],
  events: {
    start_lowering_winch: "viewers",
    winch_fully_lowered: "viewers",
    start_raising_winch: "viewers",
    winch_fully_raised: "viewers",
    salvage_caught: "viewers",
  },
});
