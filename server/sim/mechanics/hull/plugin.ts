import { defineAction, definePlugin, type Entity, type Request, targetArgs, z } from "../../kernel/index.ts";
import { carriedOf, findCarried } from "../items/inventory.ts";
import { Bumper, bumperPrefabs, refitBumpers, whyNotPlaceBumper } from "./bumper.ts";
import { puncture, takeImpact } from "./damage.ts";
import { Hull, startDraining } from "./hull.ts";
import { boatLeak, Leak } from "./leak.ts";
import { mends, Patch, patchLeak, Repairer, repairHull, whyNotPatch, whyNotRepair } from "./patch.ts";
import { Sinking } from "./sinking.ts";
import { supplyPrefabs } from "./supplies.ts";
import { tuning } from "./tuning.ts";
import { vesselPrefabs } from "./vessels.ts";

const args = targetArgs.extend({ item: z.string().optional() });

const patch = defineAction({
  name: "patch",
  args,
  target: { whyNot: whyNotPatch },
  whyNot: ({ actor, args }) => (findCarried(actor, Patch, args.item) ? undefined : "missing_item"),
  run({ actor, args, target }) {
    const item = findCarried(actor, Patch, args.item);
    return item ? patchLeak(target, item) : "missing_item";
  },
});

/** Unless one is named, plain material goes before the patches that a leak would need. */
function materialFor({ actor, args, target }: Request<"repair">): Entity | undefined {
  const fit = carriedOf(actor, args.item).filter((item) => mends(item, target));
  return fit.find((item) => !item.has(Patch)) ?? fit[0];
}

const repair = defineAction({
  name: "repair",
  args,
  target: {
    whyNot: whyNotRepair,
    reach: (boat) => boat.radius + boat.world.tuning.reach.default,
    acrossFrames: true,
  },
  whyNot: (request) => (materialFor(request) ? undefined : "missing_item"),
  run(request) {
    const item = materialFor(request);
    return item ? repairHull(request.target, item) : "missing_item";
  },
});

export const hull = definePlugin({
  name: "hull",
  needs: ["boats", "items", "vitals"],
  tuning,
  components: [Hull, Leak, Bumper, Patch, Repairer, Sinking],
  prefabs: [...vesselPrefabs, boatLeak, ...bumperPrefabs, ...supplyPrefabs],
  actions: [patch, repair],
  tags: ["is_leaking", "boat_leak", "boat_repaired_patch"],
  events: {
    boatcollision: "viewers",
    on_standing_on_new_leak: "self",
    hull_debris: "viewers",
    abandon_ship: "viewers",
    onpresink: "self",
  },
  on: {
    on_collide: takeImpact,
    deck_shrank: refitBumpers,
    fitting_torn_out(boat, point) {
      if (boat.has(Hull)) puncture(boat, point, "medium");
    },
    death(entity) {
      if (entity.has(Hull) && !entity.has(Sinking)) entity.add(Sinking);
    },
    tag_added(entity, tag) {
      if (tag === "boat_leak") startDraining(entity.platform);
    },
    frame_changed(entity) {
      if (entity.hasTag("boat_leak")) startDraining(entity.platform);
    },
  },
  veto: { place: whyNotPlaceBumper },
});
