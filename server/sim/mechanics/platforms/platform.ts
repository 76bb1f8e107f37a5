import type { Component, Entity } from "../../kernel/index.ts";
import {
  announceTags,
  changeFrame,
  defineComponent,
  release,
  shapeOf,
  stow,
  trackPrevious,
  trackResizing,
  z,
} from "../../kernel/index.ts";
import { aroundPlatform, isOver, isOverboard, keepsFrame } from "./riders.ts";
import { claimUid } from "./uid-index.ts";

declare module "../../kernel/index.ts" {
  interface ServerEvents {
    /**
     * The entity has come to stand somewhere new: on a deck, on land or in the water. Walking about on one deck does
     * not fire this again.
     */
    settled: { on: "deck" | "land" | "water" };
    /** The platform `deck` has no room for the character, which is then put beside it or ashore. */
    turned_away: { deck: Entity };
    /**
     * A deck's radius has fallen, or the deck has a new shape. Entities that are beyond the new rim still ride the deck
     * when this fires.
     */
    deck_shrank: undefined;
  }
}

const DEFAULT_RADIUS_U = 4;

const previousUid = trackPrevious<number | null>();
const previousRadius = trackPrevious<number>();
const wasResized = trackResizing();

const data = z.object({
  /** Characters that it holds. Null is any number. */
  capacity: z.int().min(0).nullable().default(null),
  /** Full whatever the count, because something outside said so. */
  closed: z.boolean().default(false),
  /** Issued on first need. */
  uid: z.int().min(0).nullable().default(null),
});

/** Makes an entity a deck of its shape or radius, or a round one of 4 u if it has neither. All that stands on it moves and turns with it. */
export const WalkablePlatform: Component<{ capacity: number | null; closed: boolean; uid: number | null }> =
  defineComponent({
    name: "walkableplatform",
    data,
    tags: {
      walkableplatform: true,
      walkableplatform_full: ({ capacity, closed }, platform) =>
        closed || (capacity !== null && charactersAboard(platform).length >= capacity),
    },
    added(platform) {
      previousUid(platform, null);
      release(platform, "interrupted");
      changeFrame(platform, undefined);
      if (platform.radius === 0) platform.radius = DEFAULT_RADIUS_U;
      previousRadius(platform, platform.radius);
      wasResized(platform);
      platform.world.unsettle(platform);
    },
    changed(platform, { uid }) {
      if (platform.radius === 0) platform.radius = DEFAULT_RADIUS_U;
      const edited = previousUid(platform, uid) !== uid;
      if (!claimUid(platform, uid)) {
        if (edited) throw new Error(`${platform}: uid ${uid} is another platform's, or is too large`);
        // A save held the duplicate, so this platform is issued a new one when it needs it.
        platform.edit(WalkablePlatform).uid = null;
      }
      if (!platform.inLimbo && surplusAboard(platform) > 0) shedSurplus(platform);
      followOutline(platform);
    },
    removed(platform) {
      claimUid(platform, null);
      announceTags(platform);
      // The entity is no platform any more, so it may ride one.
      if (!platform.removed) platform.world.unsettle(platform);
      for (const rider of platform.riders) {
        if (rider.inLimbo) stow(rider, platform);
        else changeFrame(rider, undefined);
        platform.world.unsettle(rider);
      }
    },
    on: {
      // It may have shrunk while it was stowed.
      exitlimbo(platform) {
        if (platform.riders.some(isOverboard)) platform.emit("deck_shrank");
      },
    },
    fields: { capacity: ({ capacity }) => capacity ?? undefined },
  });

/** Lists for the membership phase whatever a new size has left on the wrong side of the rim. */
function followOutline(platform: Entity): void {
  const { world } = platform;
  const resized = wasResized(platform);
  const shrank = previousRadius(platform, platform.radius) > platform.radius;
  if (platform.inLimbo) return;
  // A circle that was a shape has only grown.
  if (shrank || (resized && shapeOf(platform))) platform.emit("deck_shrank");
  // Boats make way for a resized deck in the membership phase. A resized boat makes room for itself.
  if (resized && !platform.hasTag("boat")) world.unsettle(platform);
  for (const rider of platform.riders) if (isOverboard(rider)) world.unsettle(rider);
  if (platform.unsettled) return;
  const isMissed = (entity: Entity): boolean =>
    isOver(entity, platform) && !entity.hasTag("solid") && !keepsFrame(entity) && !entity.unsettled;
  if (aroundPlatform(platform).some(isMissed)) world.unsettle(platform);
}

/** How many more characters are aboard than it holds. */
export function surplusAboard(platform: Entity): number {
  const capacity = platform.find(WalkablePlatform)?.capacity ?? null;
  return capacity === null ? 0 : charactersAboard(platform).length - capacity;
}

/** Sends a character off a deck that has no room for it, and says whether it went. */
export function turnAway(character: Entity, deck: Entity): boolean {
  const { teleports } = character;
  character.emit("turned_away", { deck });
  return character.teleports !== teleports || character.removed || character.inLimbo;
}

/** Turns away those who have only just come, then those with no place, then those who are not players, then the newest. */
function shedSurplus(platform: Entity): void {
  // An unsound capacity is about to be refused, and must cost nobody their place.
  if (!z.validate(data, platform.get(WalkablePlatform))) return;
  const claim = (each: Entity): number =>
    (each.unsettled ? 0 : 8) +
    (each.hasTag("place_locked") ? 4 : 0) +
    (each.occupying ? 2 : 0) +
    (each.hasTag("player") ? 1 : 0);
  for (const character of charactersAboard(platform).sort((a, b) => claim(a) - claim(b) || b.id - a.id))
    if (surplusAboard(platform) > 0 && character.platform === platform) turnAway(character, platform);
}

/** A platform's riders that have the tag `character`, by rising id. */
export const charactersAboard = (platform: Entity): Entity[] =>
  platform.riders.filter((rider) => rider.hasTag("character"));

/** The players that stand on a platform, by rising id. */
export const playersAboard = (platform: Entity): Entity[] =>
  platform.riders.filter((rider) => rider.hasTag("player"));

/** Marks a platform as full, or leaves that to its capacity again. A full platform refuses hops. */
export function setFull(platform: Entity, full: boolean): void {
  if (typeof full !== "boolean")
    throw new Error(`Cannot set ${platform} full: ${String(full)} is not a boolean`);
  platform.edit(WalkablePlatform).closed = full;
  announceTags(platform);
}
