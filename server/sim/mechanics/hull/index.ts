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
/**
 * Lets a deck take damage, leak, decay and sink. An edit takes effect by the next tick, and `hullOf` reads what the
 * data does not hold.
 *
 * With the default tuning, a collision does damage if it is within 75° of head-on and its closing speed v is over
 * 0.8 u/s. It costs `crashDamage` × min(v/10, 1) health, rounded down. A bumper within 22.5° of the hit takes all of
 * that, even if the bumper dies. Otherwise the hull takes it, and the nearest sector gains v − 2 damage, up to 1, which
 * may open a leak.
 *
 * An item tagged `boat_health_buffer`, on deck or carried by someone aboard, halves the hull's crash damage and its
 * rate of decay.
 *
 * When the hull's health reaches 0, it fires `death` and everything aboard gets `abandon_ship`. The players aboard get
 * `onpresink` after `sinking.warnSeconds`. After `sinking.sinkSeconds` more, the boat is removed, and leaves 3 boards
 * if it was wood or 6 cut grass if it was grass. Nothing can restore its health meanwhile, not even an edit.
 */
export const Hull: Component<HullData> = WholeHull;
/**
 * Makes an entity a hole in the deck that it stands on. An edit takes effect by the next tick.
 *
 * An open leak drains the hull's health once a second, unless it is plugged or the boat is stowed. A character or an
 * item within `leaks.plugRadius` plugs it. Such a character gains 1 wetness a second. Such an item is thrown off after
 * `leaks.throwOffSeconds` or a little more, and lasts longer if it does not float.
 */
export const Leak: Component<LeakData> = WholeLeak;
