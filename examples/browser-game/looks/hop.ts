import type { Point } from "keelson/client";
import type { Frame } from "keelson/pixi";
import { bearing, clamp, distance, ease, polar } from "../maths.ts";
import { rimNear } from "../rims.ts";
import type { Figure } from "../scene/figure.ts";

const ARC_U = 1;
const LEAP_U = 0.5;
/** A pose is drawn a little behind the tags, so a flight goes on for this long after its tag has gone. */
const LINGER_SECONDS = 0.2;

/** The server's world is flat. This gives a height above it, from how far the drawn pose is along its hop. */
export function hopHeight(figure: Figure): (frame: Frame) => number {
  const { entity, game } = figure;
  let flight: { from: Point; to: Point; until: number } | undefined;
  let height = 0;

  const wanted = (time: number): number => {
    const { hopFromX, hopFromZ = 0, hopX, hopZ = 0, hopDeck = 0 } = entity.fields;
    if (entity.hasTag("airborne") && hopFromX !== undefined) {
      // A hop names a point ashore, or a deck whose near rim it makes for.
      const from = { x: hopFromX, z: hopFromZ };
      const deck = game.entities.get(hopDeck);
      const rim = deck && rimNear(deck, game.pose(deck), from);
      const ashore = hopX === undefined ? undefined : { x: hopX, z: hopZ };
      const to = rim ? polar(rim, bearing(from, rim), game.tuning.walking.embarkInset) : ashore;
      flight = to && { from, to, until: time + LINGER_SECONDS };
    }
    if (flight && time < flight.until) {
      const span = Math.max(0.1, distance(flight.from, flight.to));
      const arc = Math.sin(Math.PI * clamp(1 - distance(figure.pose, flight.to) / span, 0, 1));
      if (arc > 0.01) return ARC_U * arc;
    }
    if (entity.hasTag("leaping")) return LEAP_U;
    // A predicted hop runs ahead of the tags, and shows as being over water with no deck.
    const predicted = entity === game.me && game.movementPrediction && !game.platform;
    const inWater = entity.hasTag("drowning") || entity.hasTag("swimming");
    return predicted && !inWater && !game.terrain.isLand(figure.pose) ? ARC_U : 0;
  };

  return ({ time, seconds }) => {
    height = ease(height, wanted(time), 18, seconds);
    return height;
  };
}
