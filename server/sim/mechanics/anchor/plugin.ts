import { defineAction, definePlugin, definePrefab, type Entity, targetArgs, z } from "../../kernel/index.ts";
import { buildFitting } from "../fittings/index.ts";
import { defineKit } from "../items/index.ts";
import { Anchor, lowerAnchor, Raising, raiseAnchor, wakeAnchor, whyNotLower, whyNotRaise } from "./anchor.ts";
import { tuning } from "./tuning.ts";

/** @prefab anchor An anchor, which slows its boat while it lies on the bottom. */
const anchorPrefab = definePrefab({
  name: "anchor",
  properties: z.strictObject({
    lowered: z.boolean().default(false).describe("Whether the anchor starts on the bottom"),
  }),
  build(entity, tuning, { lowered }) {
    buildFitting(entity, 0.5, tuning.burnSeconds.anchor, true);
    entity.add(Anchor, lowered ? { state: "down", line: entity.world.depthAt(entity.position) } : {});
  },
});

const lower = defineAction({
  name: "lower_anchor",
  args: targetArgs,
  target: { whyNot: whyNotLower },
  run: ({ target }) => lowerAnchor(target),
});

const raise = defineAction({
  name: "raise_anchor",
  args: targetArgs,
  target: { whyNot: whyNotRaise },
  keepsPlace: true,
  run: ({ actor, target }) => raiseAnchor(target, actor),
});

function watchDepth(boat: Entity): void {
  for (const each of boat.ridersWith(Anchor)) if (each.hasTag("anchor_lowered")) wakeAnchor(each);
}

/** @prefab anchor_kit An item that the action `place` turns into an `anchor`. */
export const anchor = definePlugin({
  name: "anchor",
  needs: ["boats", "fittings"],
  tuning,
  components: [Anchor],
  places: [Raising],
  prefabs: [anchorPrefab, defineKit("anchor")],
  actions: [lower, raise],
  tags: ["anchor_raised", "anchor_lowered", "anchor_transitioning"],
  events: {
    lowering_anchor: "viewers",
    raising_anchor: "viewers",
    anchor_lowered: "viewers",
    anchor_raised: "viewers",
    stopraisinganchor: "viewers",
  },
  on: { boat_start_moving: watchDepth, teleported: watchDepth },
});
