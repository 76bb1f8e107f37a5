import "./tuning.ts";

export { Claw } from "./claw.ts";
export { startLowering, startRaising, unloadWinch, Winch, winchDepth } from "./winch.ts";
