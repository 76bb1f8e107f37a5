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
 * The synced values of an entity: numbers, texts, booleans or any JSON. Each is there only on the entities that it
 * concerns. A plugin adds its own by declaration merging.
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
  /** The named poses on it, in its own frame. One with a `pose` can be sat on. */
  sockets: readonly {
    readonly name: string;
    readonly x: number;
    readonly z: number;
    readonly rotation: number;
    readonly pose: OccupyPose | null;
  }[];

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
  /** Where it took off, carried along at the hop's drift. */
  hopFromX: number;
  hopFromZ: number;
  hopFromDeck: number;
  /** The velocity that a hop keeps from the deck that it left. */
  hopDriftX: number;
  hopDriftZ: number;
  /** A character's own hop speed, if it has one. */
  hopSpeed: number;
  embarkInset: number;
}
