import { defineAction, definePlugin, targetArgs } from "../../kernel/index.ts";
import { defineItem, findCarried, takeInHand } from "../items/index.ts";
import { Burnable, extinguish, ignite, whyNotIgnite } from "./burnable.ts";
import { DeckFire, deckFire, FlammableDeck, igniteDeck, unlitFirePoints } from "./deck-fire.ts";

const light = defineAction({
  name: "light",
  args: targetArgs,
  target: {
    whyNot: (target) => (target.has(FlammableDeck) ? undefined : whyNotIgnite(target)),
    reach: (target) => target.world.tuning.reach.default + (target.has(FlammableDeck) ? target.radius : 0),
    acrossFrames: true,
  },
  whyNot({ actor, target }) {
    if (!findCarried(actor, "torch")) return "missing_item";
    if (!target.has(FlammableDeck)) return undefined;
    if (unlitFirePoints(target).length === 0) return "burning";
    return actor.world.full ? "entity_limit" : undefined;
  },
  run({ actor, target }) {
    const torch = findCarried(actor, "torch");
    if (torch) takeInHand(actor, torch);
    return target.has(FlammableDeck) ? igniteDeck(target, actor.position) : ignite(target);
  },
});

const putOut = defineAction({
  name: "extinguish",
  args: targetArgs,
  target: { whyNot: (target) => (target.hasTag("fire") ? undefined : "wrong_target"), acrossFrames: true },
  run({ target }) {
    extinguish(target);
  },
});

/** @prefab torch The tool that the action `light` needs. */
export const fire = definePlugin({
  name: "fire",
  needs: ["items", "vitals"],
  components: [Burnable, FlammableDeck, DeckFire],
  prefabs: [deckFire, defineItem({ name: "torch", build: (torch) => torch.addTag("torch") })],
  actions: [light, putOut],
  tags: ["fire", "burnt"],
  events: { onignite: "viewers", onextinguish: "viewers", onburnt: "viewers" },
});
