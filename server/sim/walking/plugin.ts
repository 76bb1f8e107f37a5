import { z } from "zod";
import { defineAction, isBusy } from "../kernel/action.ts";
import type { Entity } from "../kernel/entity.ts";
import { askToLeave } from "../kernel/occupancy.ts";
import { definePlugin } from "../kernel/plugin.ts";
import { canStand, findFooting } from "./footing.ts";
import { Leap, leapTo } from "./leap.ts";
import { cancelHop, Walker } from "./walker.ts";

const isWindingUp = (character: Entity): boolean => (character.find(Walker)?.hop?.windUp ?? 0) > 0;

/** Gives up the place held, or calls off a hop that has not left the ground. */
const releaseAction = defineAction({
  name: "release",
  args: z.strictObject({}),
  keepsPlace: true,
  whileBusy: true,
  whyNot: ({ actor }) => (isBusy(actor) && !isWindingUp(actor) ? "busy" : undefined),
  run({ actor }) {
    if (!isWindingUp(actor)) return askToLeave(actor);
    cancelHop(actor);
    return undefined;
  },
});

/** However a place is lost, nobody is left over the rim or inside a pool's wall. */
function stepClear(character: Entity): void {
  const leap = character.find(Leap);
  if (character.removed || leap?.leaving === false) return;
  // A leap off a seat goes on to its safe spot, and must not end the next place when it lands.
  if (leap) character.edit(Leap).leaving = false;
  else if (!canStand(character.world, character.platform, character, character.radius)) {
    const spot = findFooting(character, character, character.radius, character.rotation);
    if (spot) leapTo(character, spot, character.world.tuning.seats.hopTicks);
  }
}

export const walking = definePlugin({
  name: "walking",
  components: [Leap, Walker],
  actions: [releaseAction],
  tags: ["character", "walking", "hopping", "airborne", "leaping"],
  events: { start_embark_movement: "viewers", done_embark_movement: "viewers", hop_refused: "self" },
  on: { released: stepClear },
});
