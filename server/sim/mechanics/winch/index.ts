import "./tuning.ts";
import type { Component } from "../../kernel/index.ts";
import { Claw as WholeClaw } from "./claw.ts";

export { startLowering, startRaising, unloadWinch, Winch, winchDepth } from "./winch.ts";

/**
 * Gives a winch a claw, which dives from a boat for salvage. Add `Winch` first, and then `Claw`.
 *
 * The claw dives to the bottom, or at least to `claw.minDepth`, and takes the nearest salvage within
 * `claw.catchRadius`. It takes salvage that hangs in mid-water as the line passes. After a catch on the bottom it drags
 * like an anchor for a moment. It then rises by itself, more slowly when loaded. A `raiseRate` on the `Winch` replaces
 * both of the claw's rates, and null brings them back.
 *
 * The prefab's own `depth` and `onUnload` hooks replace the claw's, and its other hooks run after the claw's.
 * `onUnload` also runs when a loaded claw burns out or is taken off. In those cases, and when the winch is removed, the
 * claw puts on deck whatever the hook has left.
 */
export const Claw: Component<object> = WholeClaw;
