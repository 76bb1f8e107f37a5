import type { Component } from "../kernel/component.ts";
import { Walker as WholeWalker } from "./walker.ts";

export { disembark, disembarkPosition, embark, embarkPosition } from "./embarker.ts";
export { cancelHop, holdDirection } from "./walker.ts";

// Games get this component under a type that leaves out its working state, so that does not become a promise.
/** Makes an entity a character. `embarkInset` is how much further inside a rim than usual it lands. */
export const Walker: Component<{ speedMultiplier: number; embarkInset: number }> = WholeWalker;
