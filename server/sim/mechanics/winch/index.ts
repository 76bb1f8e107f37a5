import "./tuning.ts";
import type { Component } from "../../kernel/index.ts";
import { Claw as WholeClaw } from "./claw.ts";

export { startLowering, startRaising, unloadWinch, Winch, winchDepth } from "./winch.ts";

/**
 * Makes a winch dive for salvage. A prefab's own `depth` and `onUnload` hooks take the place of the claw's, and its
 * other hooks run after the claw's. It rises at the winch's `raiseRate`, or if that is null at the claw's tuning.
 */
export const Claw: Component<object> = WholeClaw;
