import type { Action, Prefab } from "../../kernel/index.ts";
import { defineAction, definePlugin, definePrefab, giveUpPlace, targetArgs, z } from "../../kernel/index.ts";
import { Sail } from "../boats/index.ts";
import { buildFitting } from "../fittings/index.ts";
import { defineKit } from "../items/index.ts";
import { Solid } from "../platforms/index.ts";
import { Hauling, HeaveRest, heave, Mast, setSail, snapShut, whyNotHeave, whyNotSetSail } from "./mast.ts";
import { tuning } from "./tuning.ts";

const mastPrefab = (name: string, kind: "basic" | "malbatross"): Prefab =>
  definePrefab({
    name,
    properties: z.strictObject({ open: z.boolean().default(false).describe("Whether the sail starts open") }),
    build(mast, tuning, { open }) {
      const haulOpens = kind === "malbatross";
      buildFitting(mast, 0.2, tuning.burnSeconds.mast);
      mast.add(Solid);
      mast.add(Sail, tuning.sails[kind]);
      mast.add(Mast, { haulOpens, hauled: open === haulOpens ? 1 : 0 });
    },
  });

const sailAction = (name: "open_sail" | "close_sail"): Action<typeof name> =>
  defineAction({
    name,
    args: targetArgs,
    target: {
      whyNot: (mast) => whyNotSetSail(mast, name === "open_sail"),
      reach: (mast) => mast.world.tuning.reach.mast,
    },
    keepsPlace: true,
    run({ actor, target }) {
      const open = name === "open_sail";
      // Hauling ends the old place by taking a new one. Letting a sail fall takes none.
      const hauls = open === target.get(Mast).haulOpens;
      return (hauls ? undefined : giveUpPlace(actor)) ?? setSail(target, open, actor);
    },
  });

const heaveAction = defineAction({
  name: "heave",
  args: z.strictObject({}),
  keepsPlace: true,
  whyNot: ({ actor }) => whyNotHeave(actor),
  run: ({ actor }) => heave(actor),
});

/**
 * @prefab mast A mast whose sail falls open by itself, and must be hauled to close it.
 * @prefab malbatross_mast A mast with a stronger sail, which must be hauled open and falls closed by itself.
 * @prefab mast_kit An item that the action `place` turns into a `mast`.
 * @prefab malbatross_mast_kit An item that the action `place` turns into a `malbatross_mast`.
 */
export const sails = definePlugin({
  name: "sails",
  needs: ["boats", "fittings"],
  tuning,
  components: [Mast, HeaveRest],
  places: [Hauling],
  prefabs: [
    mastPrefab("mast", "basic"),
    mastPrefab("malbatross_mast", "malbatross"),
    defineKit("mast"),
    defineKit("malbatross_mast"),
  ],
  actions: [sailAction("open_sail"), sailAction("close_sail"), heaveAction],
  tags: ["sail_open", "sail_closed", "sail_transitioning"],
  reservedTags: ["heaving"],
  on: {
    close_sails(boat) {
      for (const mast of boat.ridersWith(Mast)) snapShut(mast);
    },
  },
});
