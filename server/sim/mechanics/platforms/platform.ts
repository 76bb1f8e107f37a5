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
    /** A deck's radius has fallen, or it has a new shape. Riders beyond the new rim have not left the deck yet. */
    deck_shrank: undefined;
  }
}

const DEFAULT_RADIUS_U = 4;

const previousUid = trackPrevious<number | null>();
const previousRadius = trackPrevious<number>();
const wasResized = trackResizing();

const data = z.object({
  /** How many characters the deck holds, or null for any number. */
  capacity: z.int().min(0).nullable().default(null),
  /** Whether `setFull` has marked the deck as full, whatever its capacity. */
  closed: z.boolean().default(false),
  /** Null until `platformUid` issues one. */
  uid: z.int().min(0).nullable().default(null),
});

/**
 * Makes an entity a platform: a deck that carries whatever stands on it. The deck has the entity's shape or radius, up
 * to 32 u. An entity with neither becomes a round deck of 4 u.
 *
 * Everything whose centre is over the deck rides it, and moves and turns with it at no cost. Where two decks overlap, a
 * rider keeps its deck for as long as it is within that deck's rim. The exceptions are fixed obstacles (see `Solid`)
 * and entities with certain tags (see `ignoresPlatforms`).
 *
 * A deck that grows takes aboard what it covers, and pushes boats and floating items aside. When a deck shrinks,
 * whatever it leaves over water fares as if the deck had sunk (see `clearDeck`). A character who loses a place in this
 * way leaps back aboard, if there is room nearby.
 *
 * A platform that is not a boat collides with nothing. It pushes boats away, and carries its riders through obstacles.
 *
 * - `capacity` is how many characters the deck holds, or null for any number.
 * - `closed` makes the deck count as full whatever its capacity. Set it with `setFull`.
 * - `uid` is null until `platformUid` issues one.
 */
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
      // The entity is not a platform any more, so it may ride one.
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
  // An invalid capacity is about to be refused, and must cost nobody their place.
  if (!z.validate(data, platform.get(WalkablePlatform))) return;
  const claim = (each: Entity): number =>
    (each.unsettled ? 0 : 8) +
    (each.hasTag("place_locked") ? 4 : 0) +
    (each.occupying ? 2 : 0) +
    (each.hasTag("player") ? 1 : 0);
  for (const character of charactersAboard(platform).sort((a, b) => claim(a) - claim(b) || b.id - a.id))
    if (surplusAboard(platform) > 0 && character.platform === platform) turnAway(character, platform);
}

/** Lists the characters that ride a platform, in order of id. */
export const charactersAboard = (platform: Entity): Entity[] =>
  platform.riders.filter((rider) => rider.hasTag("character"));

/** Lists the players that ride a platform, in order of id. */
export const playersAboard = (platform: Entity): Entity[] =>
  platform.riders.filter((rider) => rider.hasTag("player"));

/**
 * Marks a platform as full, so that it refuses hops. With `false`, its capacity decides again.
 *
 * Nobody aboard is sent off, and a player who logged out aboard can still come back. Throws unless `full` is a boolean.
 */
export function setFull(platform: Entity, full: boolean): void {
  if (typeof full !== "boolean")
    throw new Error(`Cannot set ${platform} full: ${String(full)} is not a boolean`);
  platform.edit(WalkablePlatform).closed = full;
  announceTags(platform);
}
