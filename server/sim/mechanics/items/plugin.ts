import { defineAction, definePlugin, targetArgs, z } from "../../kernel/index.ts";
import { findCarried, give, hasRoomFor, Inventory, putDown } from "./inventory.ts";
import { Item } from "./item.ts";
import { Kit, place } from "./kit.ts";
import { tuning } from "./tuning.ts";

const pickUp = defineAction({
  name: "pick_up",
  args: targetArgs,
  target: {
    whyNot: (item) => (item.has(Item) && !item.hasTag("salvage") ? undefined : "wrong_target"),
    acrossFrames: true,
  },
  whyNot: ({ actor, target }) => (hasRoomFor(actor, target) ? undefined : "inventory_full"),
  run: ({ actor, target }) => (give(actor, target) ? undefined : "inventory_full"),
});

const drop = defineAction({
  name: "drop",
  args: z.strictObject({ item: z.string() }),
  whyNot: ({ actor, args }) => (findCarried(actor, Item, args.item) ? undefined : "missing_item"),
  run({ actor, args }) {
    const item = findCarried(actor, Item, args.item);
    if (item) putDown(item);
  },
});

export const items = definePlugin({
  name: "items",
  needs: ["walking"],
  tuning,
  components: [Item, Inventory, Kit],
  actions: [pickUp, drop, place],
  tags: ["item", "floating", "salvage"],
});
