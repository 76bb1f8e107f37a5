import "./tuning.ts";
import type { Component } from "../../kernel/index.ts";
import { type HullData, Hull as WholeHull } from "./hull.ts";
import { type LeakData, Leak as WholeLeak } from "./leak.ts";

export { damageSector, puncture } from "./damage.ts";
export { type HullData, setDecay } from "./hull.ts";
export { kelpTimeLeft, type LeakData, leakState, openLeak, setKelpTime } from "./leak.ts";
export { Patch, patchLeak, Repairer, repairHull } from "./patch.ts";
export { buildBoat, type HullKind } from "./vessels.ts";
export { type HullView, hullOf, type SectorView } from "./view.ts";

// Games get these components under types that leave out their working state, so that does not become a promise.
/** Lets a deck be damaged, leak, decay and sink. An edit takes effect by the next tick. `hullOf` reads the rest. */
export const Hull: Component<HullData> = WholeHull;
/** A hole in the deck that it stands on. An edit takes effect by the next tick. */
export const Leak: Component<LeakData> = WholeLeak;
