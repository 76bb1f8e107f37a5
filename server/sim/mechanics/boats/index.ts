import "./tuning.ts";
import type { Component } from "../../kernel/index.ts";
import { Boat as WholeBoat } from "./boat.ts";

export { boatOf, Drag, Sail } from "./boat.ts";
export { pushBoat, setBrake, setRudderTarget, turnNeeded } from "./controls.ts";
export { Drifter } from "./drifting.ts";

// Games get this component under a type that leaves out its working state, so that does not become a promise.
/** Makes a platform float and sail. Both angles are in the world's frame, in radians. */
export const Boat: Component<{ rudder: number; rudderTarget: number }> = WholeBoat;
