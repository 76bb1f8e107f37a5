import { distance, length, towards } from "../../../shared/geometry.ts";
import type { Tag } from "../../../shared/tags.ts";
import type { Entity } from "../kernel/entity.ts";
import { changeFrame } from "../kernel/frames.ts";
import type { World } from "../kernel/world.ts";

/** An entity with any of these rides no platform. */
export const IGNORE_TAGS: readonly Tag[] = [
  "ignorewalkableplatforms",
  "activeprojectile",
  "flying",
  "FX",
  "DECOR",
  "INLIMBO",
  "herd",
  "airborne",
  "drowning",
];

/** How far clear of a hull flotsam is pushed. */
const BOW_WAVE_U = 0.3;

/** Settling can move other things, such as flotsam. What still moves after this many rounds waits a tick. */
const MAX_PASSES = 8;

export const ignoresPlatforms = (entity: Entity): boolean => IGNORE_TAGS.some((tag) => entity.hasTag(tag));

/**
 * Membership is right after every tick, but only what has moved is looked at: a platform takes in
 * whatever it has come under, and anything else finds what is beneath it.
 */
export function updateMembership(world: World): void {
  for (let pass = 0; pass < MAX_PASSES; pass++) {
    const moved = world.takeUnsettled();
    if (moved.length === 0) return;
    for (const entity of moved) settle(entity, false);
  }
}

/** `arrived` says that the entity is new to its spot, so that `settled` fires even on the same deck. */
export function settle(entity: Entity, arrived: boolean): void {
  if (entity.removed || entity.inLimbo) return;
  if (entity.hasTag("walkableplatform")) {
    takeAboard(entity);
  } else {
    // Those who hold a place, or are leaping off one, stay in its frame even beyond the rim.
    if (entity.occupying || entity.hasTag("leaping")) return;
    if (ignoresPlatforms(entity)) {
      changeFrame(entity, undefined);
      return;
    }
    // Its present deck comes first, so that two decks cannot take turns with it.
    const stays = entity.platform && length(entity.x, entity.z) <= entity.platform.radius;
    if (!stays) changeFrame(entity, entity.world.platformAt(entity.position));
    else if (!arrived) return;
  }
  const ground = entity.world.terrain.isLand(entity) ? "land" : "water";
  entity.emit("settled", { on: entity.platform ? "deck" : ground });
}

function takeAboard(platform: Entity): void {
  const { solids, others } = platform.world.space;
  for (const index of [solids, others]) {
    for (const entity of index.near(platform, platform.radius)) {
      if (entity.platform || distance(entity, platform) > platform.radius || ignoresPlatforms(entity))
        continue;
      if (entity.hasTag("floating")) entity.moveTo(towards(platform, entity, platform.radius + BOW_WAVE_U));
      else settle(entity, true);
    }
  }
}
