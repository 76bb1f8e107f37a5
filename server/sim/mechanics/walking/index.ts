import type { Component } from "../../kernel/index.ts";
import { Walker as WholeWalker } from "./walker.ts";

export { disembark, disembarkPosition, embark, embarkPosition, hopTo } from "./embarker.ts";
export {
  canStand,
  findFooting,
  groundNear,
  pointsAround,
  pointsBeside,
  shoreNear,
  stepAside,
} from "./footing.ts";
export { Leap, leapTo } from "./leap.ts";
export { cancelHop, holdDirection } from "./walker.ts";

// Games get this component under a type that leaves out its working state, so that does not become a promise.
/**
 * Makes an entity a character, which can walk, hop between decks and occupy places.
 *
 * A character is stopped by shores, by the rim of its deck, by the obstacles on its own deck or ground, and by walls
 * that overhang from elsewhere. Characters pass through each other. Outlines that touch act as one, so a character
 * slides past a seam at full speed, and comes to rest when it is pressed into a corner.
 *
 * - `speedMultiplier`, from 0 to 2, scales the walking speed. It also changes a player's hop range and hop speed.
 * - `hopSpeed` is the character's own hop speed, from 0.5 to 100 u/s, or null for the usual speed.
 * - `embarkInset` is how much further inside a deck's rim than usual the character lands, in u.
 */
export const Walker: Component<{ speedMultiplier: number; embarkInset: number; hopSpeed: number | null }> =
  WholeWalker;
