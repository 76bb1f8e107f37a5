import { convertPoint, WORLD } from "../../../../shared/frames.ts";
import type { Component, Entity, Tag } from "../../kernel/index.ts";
import { defineComponent, encloses, entityId, stow, unstow, z } from "../../kernel/index.ts";
import { keepOnDeck } from "../walking/footing.ts";
import { Item } from "./item.ts";

const RIM_MARGIN_U = 0.1;

/**
 * Lets a character carry items, which are stowed in it. `slots` is how many stacks it can carry, and `hand` is the id
 * of the tool that it last used, or null.
 */
export const Inventory: Component<{ slots: number; hand: number | null }> = defineComponent({
  name: "inventory",
  data: z.object({
    slots: z.int().min(0),
    /** The tool last used. */
    hand: entityId.nullable().default(null),
  }),
  changed(carrier, { hand }) {
    if (hand !== null && !inHand(carrier)) carrier.edit(Inventory).hand = null;
  },
  on: {
    let_go(carrier, { held }) {
      if (carrier.get(Inventory).hand === held.id) carrier.edit(Inventory).hand = null;
    },
  },
  fields: {
    inventory: (_, carrier) =>
      carried(carrier)
        .map((item) => `${item.prefab}:${item.get(Item).count}`)
        .join(","),
    hand: (_, carrier) => inHand(carrier)?.prefab,
  },
});

/** Lists the items that an entity carries, in order of id. Each stack is one entity. */
export const carried = (carrier: Entity): Entity[] => carrier.held.filter((each) => each.has(Item));

/** The carried items of a prefab, or all of them if none is named. */
export const carriedOf = (carrier: Entity, prefab: string | undefined): Entity[] =>
  carried(carrier).filter((item) => (prefab ?? item.prefab) === item.prefab);

/** Counts the items of one prefab that an entity carries, over all its stacks. */
export const countCarried = (carrier: Entity, prefab: string): number =>
  carried(carrier).reduce((total, item) => total + (item.prefab === prefab ? item.get(Item).count : 0), 0);

/** Returns the item that a carrier last took in hand, or undefined if that item is not carried any more. */
export function inHand(carrier: Entity): Entity | undefined {
  const hand = carrier.find(Inventory)?.hand;
  return carrier.held.find((item) => item.id === hand);
}

/** Shows a carried item in a carrier's hand. It does nothing to an entity with no `Inventory`. */
export function takeInHand(carrier: Entity, tool: Entity): void {
  if (carrier.has(Inventory)) carrier.edit(Inventory).hand = tool.id;
}

/**
 * Finds the first carried item that has a component or a tag. If `prefab` is given, the item must also be of that
 * prefab.
 */
export function findCarried(
  carrier: Entity,
  kind: Component<unknown> | Tag,
  prefab?: string,
): Entity | undefined {
  const isOfKind = (item: Entity): boolean => (typeof kind === "string" ? item.hasTag(kind) : item.has(kind));
  return carriedOf(carrier, prefab).find(isOfKind);
}

function stackFor(carrier: Entity, item: Entity): Entity | undefined {
  // Joining a stack removes the item, and would take along what is stowed in it or rides it.
  if (item.held.length > 0 || item.riders.length > 0) return undefined;
  const { count, stackSize } = item.get(Item);
  return carriedOf(carrier, item.prefab).find((stack) => stack.get(Item).count + count <= stackSize);
}

/** Says whether a carrier has room for an item: a free slot, or a stack that the item can join. */
export const hasRoomFor = (carrier: Entity, item: Entity): boolean =>
  carried(carrier).length < (carrier.find(Inventory)?.slots ?? 0) || stackFor(carrier, item) !== undefined;

/**
 * Moves an item into a carrier's inventory from wherever it is, and says whether that worked. If the item joins a
 * stack, the item's own entity is removed.
 *
 * Returns false and changes nothing if there is no room, the entity is not an item, either entity has been removed, the
 * carrier is inside the item, or `stow` refuses.
 */
export function give(carrier: Entity, item: Entity): boolean {
  if (carrier.removed || item.removed || !item.has(Item) || encloses(item, carrier)) return false;
  if (item.holder === carrier) return true;
  if (!hasRoomFor(carrier, item)) return false;
  const stack = stackFor(carrier, item);
  if (!stack) return !stow(item, carrier);
  stack.edit(Item).count += item.get(Item).count;
  item.world.remove(item);
  return true;
}

/**
 * Drops a carried item at its carrier's feet. On a deck the item lands inside the rim, even from a seat over the side.
 * Does nothing if the item is not carried.
 */
export function putDown(item: Entity): void {
  const { holder: carrier } = item;
  if (!carrier) return;
  const deck = carrier.platform;
  const spot = deck ? keepOnDeck(deck, carrier, RIM_MARGIN_U) : carrier;
  unstow(item, convertPoint(spot, deck, WORLD));
}
