import { Boat as WholeBoat } from "./boats/boat.ts";
import type { Component } from "./kernel/component.ts";
import { Drownable as WholeDrownable } from "./sinking/drowning.ts";
import { Walker as WholeWalker } from "./walking/walker.ts";

// These components also hold their mechanic's working state. Games get them under types that leave it out, so that it
// does not become a promise.

/** Makes a platform float and sail. Both angles are in the world's frame; change them with `setRudderTarget`. */
export const Boat: Component<{ rudder: number; rudderTarget: number }> = WholeBoat;

/** Makes an entity a character. `embarkInset` is how much further inside a rim than usual it lands. */
export const Walker: Component<{ speedMultiplier: number; embarkInset: number }> = WholeWalker;

/** Makes a character drown with open water underfoot. */
export const Drownable: Component<object> = WholeDrownable;
