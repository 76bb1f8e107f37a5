import { convertPoint, WORLD } from "../../../../shared/frames.ts";
import { findSpot, onSideOf, pointsAround, roomFor, wallsFor } from "../../../../shared/spot.ts";
import type { Entity, Point } from "../../kernel/index.ts";
import { bearing, bodyAt, gapTo, isPoint, keepInside, ORIGIN, whyNotBoard } from "../../kernel/index.ts";
import { platformUid, platformWithUid } from "../platforms/index.ts";
import { shoreNear } from "../walking/index.ts";
import { surroundingsOf } from "../walking/surroundings.ts";
import { absentAboard, Player } from "./player.ts";

// An absent player comes back to where it would stand had it stayed, unless that is in the sea.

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
    return world.terrain.isLand(spot) || player.hasTag("amphibious")
      ? spot
      : shoreNear(player, player.position);
  const deck = platformWithUid(world, uid);
  if (deck?.hasTag("dead")) return shoreNear(player, deck.position);
  const left = deck ? convertPoint(spot, deck, WORLD) : player.position;
  // A full deck turns the player away itself, to land beside it if there is any.
  if (world.terrain.isLand(left) || world.platformAt(left)) return left;
  const aboard = deck && !deck.inLimbo ? pointAboard(player, deck, spot) : undefined;
  return aboard && (world.platformAt(aboard) || whyNotBoard(player, deck))
    ? aboard
    : shoreNear(player, (deck ?? player).position);
}

/** A world point on a deck for a player whose spot may now be beyond the rim, on the same side of any wall. */
function pointAboard({ world, radius }: Entity, deck: Entity, spot: Point): Point | undefined {
  const body = bodyAt(deck, ORIGIN);
  if (gapTo(body, spot) <= 0) return convertPoint(spot, deck, WORLD);
  const around = surroundingsOf(world);
  const rings = pointsAround(ORIGIN, [deck.radius - radius, deck.radius / 2], bearing(ORIGIN, spot));
  const middle = keepInside(body, ORIGIN, Math.min(radius, deck.radius));
  const fits = roomFor(around, { deck, radius });
  const found = findSpot({
    among: [keepInside(body, spot, radius), ...rings, middle],
    // The middle of a deck with no room is still better than the sea.
    needs: [(at) => at === middle || fits(at), onSideOf(spot, wallsFor(around, deck))],
  });
  const point = found && convertPoint(found, deck, WORLD);
  return point && isPoint(point) ? point : undefined;
}

/** Has the absent players of a platform that is being removed come back to what is under their spots, or else to the nearest shore. */
export function setDownAbsent(platform: Entity): void {
  const { world } = platform;
  for (const player of absentAboard(platform)) {
    const { away } = player.edit(Player);
    if (!away) continue;
    const point = convertPoint(away.spot, platform, WORLD);
    const under = world.space.platforms.near(point, 0).find((each) => each !== platform);
    const spot =
      under || world.terrain.isLand(point)
        ? convertPoint(point, WORLD, under)
        : shoreNear(player, platform.position);
    Object.assign(away, awaySpot(under, spot));
  }
}
