import type { Component, Entity, Prefab, Timer, Tuning } from "../../kernel/index.ts";
import { announceTags, defineComponent, definePrefab, defineTimer, z } from "../../kernel/index.ts";
import { isInSight } from "./sight.ts";

const ITEM_RADIUS_U = 0.25;
const STACK_SIZE = 40;

/** How long litter that a player can see is spared before it is looked at again. */
const SPARED_SECONDS = 30;

/** Removes litter that no player can see. Past half the entity limit it is removed even in sight, or one watcher could fill the world. */
function clearAway(item: Entity, timer: Timer): void {
  const { world } = item;
  if (world.entities.size < world.tuning.limits.entities / 2 && isInSight(item))
    item.startTimer(timer, SPARED_SECONDS);
  else world.remove(item);
}

const WashAway: Timer = defineTimer({
  name: "item.wash_away",
  skippable: true,
  run: (item) => clearAway(item, WashAway),
});

const Rot: Timer = defineTimer({ name: "item.rot", skippable: true, run: (item) => clearAway(item, Rot) });

const data = z.object({
  count: z.int().min(1).default(1),
  stackSize: z.int().min(1).default(1),
  /** An item that does not float lies on the bottom as salvage. */
  floats: z.boolean().default(true),
});

/**
 * Makes an entity an item that can be carried. `defineItem` adds it.
 *
 * A dropped item lasts for `items.litterSeconds`, unless it is on a deck, and a floating item lasts for
 * `sinking.flotsamSeconds`. When its time is up, an item in sight of a player is spared for 30 s at a time, unless the
 * world is past half its entity limit.
 *
 * - `count` is how many items the stack holds, and `stackSize` is the most that it can hold.
 * - `floats` says whether the item floats. An item that does not float lies on the bottom as salvage.
 */
export const Item: Component<z.output<typeof data>> = defineComponent({
  name: "item",
  data,
  timers: [WashAway, Rot],
  tags: { item: true, floating: (_, item) => item.timeLeft(WashAway) !== undefined },
  changed(item) {
    if (item.platform || item.inLimbo) dryOff(item);
  },
  removed: dryOff,
  on: {
    settled(item, { on }) {
      if (on === "deck") item.stopTimer(Rot);
      if (on !== "water") dryOff(item);
      else if (!item.get(Item).floats) sinkToBottom(item);
      else if (!item.hasTag("floating")) item.startTimer(WashAway, item.world.tuning.sinking.flotsamSeconds);
      announceTags(item);
    },
    enterlimbo(item) {
      dryOff(item);
      item.stopTimer(Rot);
    },
    exitlimbo: markAsLitter,
    teleported(item) {
      if (!isAtSea(item)) dryOff(item);
    },
  },
  fields: { count: ({ count }) => (count > 1 ? count : undefined) },
});

/** Whether there is neither land nor a deck under an entity. */
export const isAtSea = ({ world, position }: Entity): boolean =>
  !world.terrain.isLand(position) && !world.platformAt(position);

/**
 * Has an item removed after `items.litterSeconds`, as if it had been dropped, so that litter cannot fill the world.
 * Does nothing to an item on a deck.
 */
export function markAsLitter(item: Entity): void {
  const seconds = item.world.tuning.items.litterSeconds;
  if (seconds > 0 && item.has(Item) && !item.platform) item.startTimer(Rot, seconds);
}

/** Takes back `markAsLitter`. */
export const spareFromRot = (item: Entity): void => item.stopTimer(Rot);

/** Makes an item salvage, which decks pass over and a winch can raise. */
export function sinkToBottom(item: Entity): void {
  item.addTag("salvage");
  item.addTag("ignorewalkableplatforms");
}

function dryOff(item: Entity): void {
  item.stopTimer(WashAway);
  announceTags(item);
  if (!item.hasTag("salvage")) return;
  item.removeTag("salvage");
  item.removeTag("ignorewalkableplatforms");
}

/** Uses up one item of a stack. The entity is removed with the last one. */
export function consume(item: Entity): void {
  if (item.removed) return;
  if (item.get(Item).count > 1) item.edit(Item).count--;
  else item.world.remove(item);
}

export interface ItemDefinition {
  /** The name of the item's prefab, which `give` and actions take. */
  name: string;
  /** Whether up to 40 of the item share a slot. The default is false. */
  stacks?: boolean;
  /** With false, the item sinks as salvage when it is dropped in the sea. The default is true. */
  floats?: boolean;
  /** Adds what the item is good for. */
  build?(item: Entity, tuning: Tuning): void;
}

/**
 * Defines the prefab of an item, from `{ name, stacks, floats, build }`.
 *
 * With `stacks: true`, the item stacks up to 40 and takes the property `count`. With `floats: false`, it sinks as
 * salvage. `build(item, tuning)` adds what the item is good for, such as `Oar` or `Patch`.
 */
export function defineItem({ name, stacks = false, floats = true, build }: ItemDefinition): Prefab {
  const stackSize = stacks ? STACK_SIZE : 1;
  function buildItem(item: Entity, tuning: Tuning, { count }: { count: number }): unknown {
    item.radius = ITEM_RADIUS_U;
    item.add(Item, { count, stackSize, floats });
    return build?.(item, tuning);
  }
  return definePrefab({
    name,
    properties: z.strictObject({
      count: z.int().min(1).max(stackSize).default(1).describe("How many the stack holds"),
    }),
    // `wraps` makes a log point at the game's own `build`, and not at this wrapper.
    build: Object.assign(buildItem, { wraps: build }),
  });
}
