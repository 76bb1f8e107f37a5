import { besideEdge, changeFrame, type Entity, keepInside, whyNotBoard } from "../../kernel/index.ts";
import { Fixed, fixIfObstacle, isFixed } from "./fixed.ts";
import { recordTravel } from "./motion.ts";
import { surplusAboard, turnAway } from "./platform.ts";
import {
  aroundPlatform,
  ignoresPlatforms,
  isOver,
  isOverboard,
  keepsFrame,
  platformUnder,
} from "./riders.ts";

/** How far clear of a hull flotsam is pushed. */
const BOW_WAVE_U = 0.3;

/**
 * Works out at once what an entity stands on, or what a platform carries, and fires `settled`. The end of each tick
 * does the same for everything that has moved.
 *
 * If `arrived` is false, an entity that is still on the same deck fires no event.
 */
export function updateMembership(entity: Entity, arrived = true): void {
  if (entity.removed || entity.inLimbo) return;
  if (entity.hasTag("walkableplatform")) {
    recordTravel(entity);
    takeAboard(entity);
  } else {
    const deck = entity.platform;
    // A character can overfill a deck without asking first: by landing there, or on a seat that is carried aboard.
    if (deck && entity.hasTag("character") && surplusAboard(deck) > 0 && turnAway(entity, deck)) return;
    if (keepsFrame(entity)) return;
    if (ignoresPlatforms(entity)) {
      entity.drop(Fixed);
      changeFrame(entity, undefined);
      return;
    }
    // Its present deck comes first, so that two decks cannot take turns with it.
    if (!deck || isOverboard(entity)) {
      const under = isFixed(entity) ? undefined : platformUnder(entity);
      if (under && whyNotBoard(entity, under) && turnAway(entity, under)) return;
      changeFrame(entity, under);
      fixIfObstacle(entity);
    } else if (!arrived) return;
  }
  entity.emit("settled", { on: entity.platform ? "deck" : isOverLand(entity) ? "land" : "water" });
}

/** An entity has been put somewhere, so it boards any deck there even if it was fixed. */
export function putDown(entity: Entity): void {
  entity.drop(Fixed);
  updateMembership(entity);
}

/** Whether something that rides nothing has its centre over land. A shape that has a hole or a notch there goes by its nearest part. */
export function isOverLand(entity: Entity): boolean {
  const { terrain } = entity.world;
  return terrain.isLand(entity) && terrain.isLand(keepInside(entity, entity, 0));
}

function takeAboard(platform: Entity): void {
  for (const entity of aroundPlatform(platform)) {
    // An obstacle stays where it is, unless it has itself just been moved.
    if (entity.hasTag("solid") && !entity.unsettled) {
      // An obstacle from an older save, or one that became solid in place, is fixed when the first deck comes near.
      if (entity.has(Fixed) || ignoresPlatforms(entity) || platformUnder(entity)) continue;
      fixIfObstacle(entity);
      entity.sleep(Fixed);
      continue;
    }
    if (!isOver(entity, platform)) continue;
    if (entity.hasTag("floating")) entity.moveTo(besideEdge(platform, entity, BOW_WAVE_U));
    // At the furthest point of a world, flotsam may have nowhere to be pushed to.
    if (isOver(entity, platform)) updateMembership(entity);
  }
}

/**
 * Works out at once who is aboard a platform, without waiting for the end of the tick. Throws if the entity is not a
 * platform.
 */
export function updateRiders(platform: Entity): void {
  if (!platform.hasTag("walkableplatform"))
    throw new Error(`${platform} is not a platform, so has no riders`);
  for (const rider of platform.riders) updateMembership(rider, false);
  if (!platform.inLimbo) takeAboard(platform);
}
