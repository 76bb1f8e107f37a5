export { startLowering, startRaising, unloadWinch, Winch, winchDepth } from "./winch.ts";
