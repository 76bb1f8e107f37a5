export { puncture } from "./damage.ts";
export { setDecay } from "./hull.ts";
export { kelpTimeLeft, leakState, openLeak, setKelpTime } from "./leak.ts";
export { Patch, patchLeak, Repairer, repairHull } from "./patch.ts";
export { buildBoat } from "./vessels.ts";
