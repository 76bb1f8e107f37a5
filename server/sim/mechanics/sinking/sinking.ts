import { z } from "zod";
import { polar, TAU } from "../../../../shared/geometry.ts";
import { type Component, defineComponent } from "../../kernel/component.ts";
import type { Entity } from "../../kernel/entity.ts";
import { changeFrame } from "../../kernel/frames.ts";
import { release } from "../../kernel/occupancy.ts";
import { defineTimer } from "../../kernel/timers.ts";
import { Hull } from "../hull/hull.ts";
import { Item, litter } from "../items/item.ts";
import { settle } from "../platforms/membership.ts";
import { playersAboard, WalkablePlatform } from "../platforms/platform.ts";
import { Leap } from "../walking/leap.ts";
import { Drownable, drown } from "./drowning.ts";
import { pickShore } from "./shore.ts";

const WRECKAGE: Readonly<Record<string, { prefab: string; count: number }>> = {
  wood: { prefab: "boards", count: 3 },
  grass: { prefab: "cut_grass", count: 6 },
};

const Warn = defineTimer({
  name: "sinking.warn",
  run(boat) {
    for (const player of playersAboard(boat)) player.emit("onpresink");
    boat.startTimer(GoUnder, boat.world.tuning.sinking.sinkSeconds);
  },
});

const GoUnder = defineTimer({
  name: "sinking.go_under",
  run(boat) {
    const { world, radius, position } = boat;
    const wreckage = WRECKAGE[boat.find(Hull)?.material ?? ""];
    world.remove(boat);
    for (let piece = 0; wreckage && piece < wreckage.count; piece++) {
      const point = polar(position, world.random.between(0, TAU), world.random.between(0, radius / 2));
      litter(world.spawn(wreckage.prefab, point));
    }
  },
});

/** On a boat from its death until it is gone. */
export const Sinking: Component<object> = defineComponent({
  name: "sinking",
  data: z.object({}),
  timers: [Warn, GoUnder],
  added(boat) {
    for (const rider of boat.riders) rider.emit("abandon_ship");
    boat.startTimer(Warn, boat.world.tuning.sinking.warnSeconds);
  },
});

const survivesTheSea = (rider: Entity): boolean =>
  rider.has(Drownable) ||
  rider.has(Item) ||
  ["player", "amphibious", "ignorewalkableplatformdrowning"].some((tag) => rider.hasTag(tag));

/**
 * Destroys all that sinking would, but what is in `spare`, and leaves the deck with its people, amphibians and items.
 * Returns what it destroyed. Throws if the entity is no platform.
 */
export function clearDeck(platform: Entity, spare: Iterable<Entity> = []): Entity[] {
  if (!platform.has(WalkablePlatform))
    throw new Error(`${platform} is no platform, so it has no deck to clear`);
  const spared = new Set(spare);
  const lost = platform.riders.filter((rider) => !spared.has(rider) && !survivesTheSea(rider));
  for (const rider of lost) platform.world.remove(rider);
  return lost;
}

/** A platform is being removed, whatever the cause. */
export function loseRiders(platform: Entity): void {
  const { world, id: boat, riders } = platform;
  const shore = riders.some((rider) => rider.has(Drownable)) ? pickShore(world, platform) : undefined;
  platform.emit("onsink", { boat, shore_pt: null });
  for (const rider of riders) release(rider, "host_removed");
  for (const rider of riders) {
    rider.drop(Leap);
    rider.emit("onsink", { boat, shore_pt: (rider.has(Drownable) && shore) || null });
  }
  for (const rider of riders) {
    if (rider.removed) continue;
    changeFrame(rider, undefined);
    const atSea = !world.terrain.isLand(rider) && !world.platformAt(rider);
    if (atSea && !survivesTheSea(rider)) world.remove(rider);
    else if (atSea && rider.has(Drownable)) drown(rider, shore);
    settle(rider, true);
  }
}
