import type { Entity, Point } from "../../kernel/index.ts";
import {
  bodyAt,
  gapTo,
  isPoint,
  keepInside,
  ORIGIN,
  raycast,
  toLocal,
  toWorld,
  whyNotBoard,
} from "../../kernel/index.ts";
import { isWall, platformUid, platformWithUid } from "../platforms/index.ts";
import { canStand, pointsAround, shoreNear } from "../walking/index.ts";
import { absentAboard, Player } from "./player.ts";

// Where an absent player comes back: where it would stand had it stayed, unless that is in the sea.

interface AwaySpot {
  /** The uid of the platform whose frame the spot is in, or null for the world's. */
  deck: number | null;
  spot: Point;
}

export const awaySpot = (deck: Entity | undefined, { x, z }: Point): AwaySpot => ({
  deck: deck ? platformUid(deck) : null,
  spot: { x, z },
});

/** The world point to come back to. The deck may have sunk, filled up or shrunk meanwhile. */
export function returnPoint(player: Entity, { deck: uid, spot }: AwaySpot): Point {
  const { world } = player;
  if (uid === null)
    return world.terrain.isLand(spot) || player.hasTag("amphibious") ? spot : shoreNear(player, player);
  const deck = platformWithUid(world, uid);
  if (deck?.hasTag("dead")) return shoreNear(player, deck);
  const left = deck ? toWorld(deck, spot) : player.position;
  // A full deck turns the player away itself, to land beside it if there is any.
  if (world.terrain.isLand(left) || world.platformAt(left)) return left;
  const aboard = deck && !deck.inLimbo ? pointAboard(player, deck, spot) : undefined;
  return aboard && (world.platformAt(aboard) || whyNotBoard(player, deck))
    ? aboard
    : shoreNear(player, deck ?? player);
}

/** A world point on a deck for one whose spot may now be beyond the rim, on the same side of any wall. */
function pointAboard({ world, radius }: Entity, deck: Entity, spot: Point): Point | undefined {
  const body = bodyAt(deck, ORIGIN);
  const left = toWorld(deck, spot);
  if (gapTo(body, spot) <= 0) return left;
  const rings = pointsAround(ORIGIN, [deck.radius - radius, deck.radius / 2], Math.atan2(spot.z, spot.x));
  const footing = [keepInside(body, spot, radius), ...rings].filter((at) =>
    canStand(world, deck, at, radius),
  );
  return [...footing, keepInside(body, ORIGIN, Math.min(radius, deck.radius))]
    .map((point) => toWorld(deck, point))
    .find((point) => isPoint(left) && isPoint(point) && !raycast(world, left, point, isWall));
}

/** Has the absent players of a platform that is being removed come back to what is under their spots, or else to the nearest shore. */
export function setDownAbsent(platform: Entity): void {
  const { world } = platform;
  for (const player of absentAboard(platform)) {
    const { away } = player.edit(Player);
    if (!away) continue;
    const point = toWorld(platform, away.spot);
    const under = world.space.platforms.near(point, 0).find((each) => each !== platform);
    const spot = under || world.terrain.isLand(point) ? toLocal(under, point) : shoreNear(player, platform);
    Object.assign(away, awaySpot(under, spot));
  }
}
