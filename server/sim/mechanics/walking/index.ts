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
 * Makes an entity a character. `embarkInset` is how much further inside a rim than usual it lands. `hopSpeed` is its own
 * hop speed, from 0.5 to 100 u/s, or null for the usual one.
 */
export const Walker: Component<{ speedMultiplier: number; embarkInset: number; hopSpeed: number | null }> =
  WholeWalker;
