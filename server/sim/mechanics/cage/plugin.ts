import type { Entity, Request } from "../../kernel/index.ts";
import { defineAction, definePlugin, definePrefab, targetArgs, z } from "../../kernel/index.ts";
import { Fitting } from "../fittings/index.ts";
import { defineItem, give, hasRoomFor, Item } from "../items/index.ts";
import { carriedOf } from "../items/inventory.ts";
import { Solid } from "../platforms/index.ts";
import { cagedIn, harvest, Occupiable, Occupier, putInCage, whyNotCage } from "./cage.ts";
import { tuning } from "./tuning.ts";

const MAX_TYPE_LENGTH = 64;

/** @prefab cage A cage that stows one creature. */
const cagePrefab = definePrefab({
  name: "cage",
  properties: z.strictObject({
    type: z
      .string()
      .min(1)
      .max(MAX_TYPE_LENGTH)
      .default("bird")
      .describe("The tag that a creature needs to be put in the cage"),
  }),
  build(entity, _, { type }) {
    entity.radius = 0.6;
    entity.add(Solid);
    entity.add(Fitting);
    entity.add(Occupiable, { type });
  },
});

/** @prefab bird A creature that can be carried and caged. It dies after `cage.perishSeconds` in a cage. */
const bird = defineItem({
  name: "bird",
  build(entity, tuning) {
    entity.addTag("bird");
    entity.add(Occupier, { perishSeconds: tuning.cage.perishSeconds });
  },
});

const creatureFor = ({ actor, args, target }: Request<"cage">): Entity | undefined =>
  carriedOf(actor, args.item).find((item) => !whyNotCage(target, item));

const putIn = defineAction({
  name: "cage",
  args: targetArgs.extend({ item: z.string().optional() }),
  target: {
    whyNot(target) {
      if (!target.has(Occupiable)) return "wrong_target";
      return cagedIn(target) ? "occupied" : undefined;
    },
  },
  whyNot: (request) => (creatureFor(request) ? undefined : "missing_item"),
  run(request) {
    const creature = creatureFor(request);
    return creature ? putInCage(request.target, creature) : "missing_item";
  },
});

const takeOut = defineAction({
  name: "harvest",
  args: targetArgs,
  target: {
    whyNot(target) {
      if (!target.has(Occupiable)) return "wrong_target";
      if (!cagedIn(target)) return "empty";
      return cagedIn(target)?.has(Item) ? undefined : "unsuitable";
    },
  },
  whyNot({ actor, target }) {
    const creature = cagedIn(target);
    return creature && hasRoomFor(actor, creature) ? undefined : "inventory_full";
  },
  run({ actor, target }) {
    const creature = harvest(target);
    if (creature) give(actor, creature);
  },
});

/**
 * @tag *_occupiable The cage is empty. The star stands for the type of creature that it takes, as in `bird_occupiable`.
 */
export const cage = definePlugin({
  name: "cage",
  needs: ["fittings"],
  tuning,
  components: [Occupiable, Occupier],
  prefabs: [cagePrefab, bird],
  actions: [putIn, takeOut],
  tags: ["*_occupiable"],
  events: { perished: "viewers" },
});
