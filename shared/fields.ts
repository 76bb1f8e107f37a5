import type { OccupyPose } from "./actions.ts";

export const LEAK_STATES = [
  "small_leak",
  "med_leak",
  "small_leak_plugged",
  "med_leak_plugged",
  "repaired",
  "repaired_tape",
  "repaired_kelp",
  "repaired_treegrowth",
] as const;
export type LeakState = (typeof LEAK_STATES)[number];

/**
 * The synced numbers and texts of an entity. Each is there only on the entities that it concerns.
 * A plugin adds its own by declaration merging.
 */
export interface Fields {
  name: string;
  health: number;
  maxHealth: number;
  wetness: number;

  /** The kind of place held: `seat`, `pool`, `wheel`, `anchor`, `mast` or a plugin's. */
  occupying: string;
  /** The id of the entity that the place is on. */
  host: number;
  socket: string;
  pose: OccupyPose;
  /** The sockets of a seat, as JSON. */
  sockets: string;

  /** What is carried, as `prefab:count` pairs between commas. */
  inventory: string;
  /** The prefab of the tool in hand. */
  hand: string;
  count: number;
  uses: number;

  capacity: number;
  /** The rudder's direction, in whole degrees. */
  rudder: number;
  /** The ordered heading, which the rudder is turning towards, in whole degrees. */
  rudderTarget: number;
  /** 0 for a closed sail, 1 for an open one. */
  openness: number;
  anchorLine: number;
  anchorDepth: number;
  winchLine: number;
  winchMotion: "still" | "lowering" | "raising";
  /** The prefab of what a claw holds. */
  winchLoad: string;
  leak: LeakState;
  /** The prefab of what a cage holds. */
  caged: string;
  /** The prefab that a berth restocks. */
  supplies: string;

  // The state of the walk step, for a client that predicts it.
  speedMultiplier: number;
  pushTicks: number;
  restTicks: number;
  hopWindUp: number;
  hopDeck: number;
  hopX: number;
  hopZ: number;
  hopFromX: number;
  hopFromZ: number;
}
