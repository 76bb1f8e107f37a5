import { changeFrame, type Entity, towards, type World, whyNotBoard } from "../../kernel/index.ts";
import { surplusAboard, turnAway } from "./platform.ts";
import { aroundPlatform, ignoresPlatforms, isBeyondRim, isOver, keepsFrame } from "./riders.ts";

/** How far clear of a hull flotsam is pushed. */
const BOW_WAVE_U = 0.3;

/** Settling can move other things, such as flotsam. What still moves after this many rounds waits a tick. */
const MAX_PASSES = 8;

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

/**
 * Finds at once what an entity stands on, or what a platform carries, and fires `settled`. With `arrived` false, one
 * that is still on the same deck fires nothing.
 */
export function settle(entity: Entity, arrived = true): void {
  if (entity.removed || entity.inLimbo) return;
  if (entity.hasTag("walkableplatform")) {
    takeAboard(entity);
  } else {
    const deck = entity.platform;
    // A character can overfill a deck without asking first: by landing there, or on a seat that is carried aboard.
    if (deck && entity.hasTag("character") && surplusAboard(deck) > 0 && turnAway(entity, deck)) return;
    if (keepsFrame(entity)) return;
    if (ignoresPlatforms(entity)) {
      changeFrame(entity, undefined);
      return;
    }
    // Its present deck comes first, so that two decks cannot take turns with it.
    if (!deck || isBeyondRim(entity, deck)) {
      const under = entity.world.platformAt(entity.position);
      if (under && whyNotBoard(entity, under) && turnAway(entity, under)) return;
      changeFrame(entity, under);
    } else if (!arrived) return;
  }
  const ground = entity.world.terrain.isLand(entity) ? "land" : "water";
  entity.emit("settled", { on: entity.platform ? "deck" : ground });
}

function takeAboard(platform: Entity): void {
  for (const entity of aroundPlatform(platform)) {
    if (!isOver(entity, platform)) continue;
    if (entity.hasTag("floating")) entity.moveTo(towards(platform, entity, platform.radius + BOW_WAVE_U));
    else settle(entity);
  }
}

/** Has a deck work out at once who is aboard. The end of each tick does the same. Throws for what is no platform. */
export function updateRiders(platform: Entity): void {
  if (!platform.hasTag("walkableplatform"))
    throw new Error(`${platform} is not a platform, so has no riders`);
  for (const rider of platform.riders) settle(rider, false);
  if (!platform.inLimbo) takeAboard(platform);
}
