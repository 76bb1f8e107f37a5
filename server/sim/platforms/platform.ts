import { z } from "zod";
import { TICK_S } from "../../../shared/time.ts";
import { MAX_PLATFORM_RADIUS_U } from "../../../shared/tuning.ts";
import { defineComponent } from "../kernel/component.ts";
import type { Entity } from "../kernel/entity.ts";
import { changeFrame } from "../kernel/frames.ts";
import type { World } from "../kernel/world.ts";

const data = z.object({
  /** Characters that it holds. Null is any number. */
  capacity: z.int().min(0).nullable().default(null),
  /** Full whatever the count, because something outside said so. */
  closed: z.boolean().default(false),
  /** Issued on first need. */
  uid: z.int().min(0).nullable().default(null),
});

/** Makes an entity a round deck of its radius. All that stands on it moves and turns with it. */
export const WalkablePlatform = defineComponent({
  name: "walkableplatform",
  data,
  added(platform) {
    if (!(platform.radius > 0 && platform.radius <= MAX_PLATFORM_RADIUS_U)) {
      throw new Error(
        `${platform} needs a radius above 0 and up to ${MAX_PLATFORM_RADIUS_U} u to be a platform`,
      );
    }
    changeFrame(platform, undefined);
    platform.addTag("walkableplatform");
    platform.world.unsettle(platform);
    refreshFull(platform);
  },
  removed(platform) {
    platform.removeTag("walkableplatform_full");
    platform.removeTag("walkableplatform");
    for (const rider of platform.riders) {
      changeFrame(rider, undefined);
      platform.world.unsettle(rider);
    }
  },
  fields: { capacity: ({ capacity }) => capacity ?? undefined },
});

/** Turns an entity about its centre. */
export const Spin = defineComponent({
  name: "spin",
  data: z.object({ radiansPerSecond: z.number().min(-30).max(30) }),
  tick: { motion: turn },
});

function turn(entity: Entity): void {
  entity.moveTo(entity, entity.rotation + entity.get(Spin).radiansPerSecond * TICK_S);
}

/** The kernel goes by the tag and the mechanics by the component, so a save must have both or neither. */
export function checkLoadedPlatforms(world: World): void {
  for (const entity of world.entities.values()) {
    const sound = entity.has(WalkablePlatform)
      ? entity.hasTag("walkableplatform") && entity.radius > 0 && !entity.platform
      : !entity.hasTag("walkableplatform");
    if (!sound) throw new Error(`${entity} is only partly a platform`);
  }
}

export const charactersAboard = (platform: Entity): Entity[] =>
  platform.riders.filter((rider) => rider.hasTag("character"));

export const playersAboard = (platform: Entity): Entity[] =>
  platform.riders.filter((rider) => rider.hasTag("player"));

/** Marks a platform as full, or leaves that to its capacity again. A full platform refuses hops. */
export function setFull(platform: Entity, full: boolean): void {
  platform.edit(WalkablePlatform).closed = full;
  refreshFull(platform);
}

export function refreshFull(platform: Entity): void {
  const { capacity, closed } = platform.get(WalkablePlatform);
  platform.setTag(
    "walkableplatform_full",
    closed || (capacity !== null && charactersAboard(platform).length >= capacity),
  );
}
