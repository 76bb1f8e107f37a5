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
/** A leak's size and whether something plugs it, or else the kind of patch that seals it. */
export type LeakState = (typeof LEAK_STATES)[number];

/**
 * The synced values of an entity: numbers, texts, booleans or any JSON. Each is there only on the entities that it
 * concerns. A plugin adds its own by declaration merging.
 */
export interface Fields {
  /** What to call the entity. A player chooses its own, so show it as text and never as markup. */
  name: string;
  /** From 0, which is dead, to `maxHealth`. */
  health: number;
  /** The most health that it can have. */
  maxHealth: number;
  /** How wet a character is, from 0 to 100. */
  wetness: number;

  /** The kind of place held: `seat`, `pool`, `wheel`, `anchor`, `mast` or a plugin's. */
  occupying: string;
  /** The id of the entity that the place is on. */
  host: number;
  /** The name of the socket that a sitter holds. */
  socket: string;
  /** How a sitter is posed. */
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
  /** The size of a stack, if it is more than 1. */
  count: number;
  /** The uses that an oar has left. */
  uses: number;

  /** How many characters it takes, if there is a limit. */
  capacity: number;
  /** The rudder's direction, in whole degrees. */
  rudder: number;
  /** The ordered heading, which the rudder is turning towards, in whole degrees. */
  rudderTarget: number;
  /** 0 for a closed sail, 1 for an open one. */
  openness: number;
  /** How much of an anchor's line is out. */
  anchorLine: number;
  /** How much line an anchor needs to reach the bottom where it is. */
  anchorDepth: number;
  /** How much of a winch's line is out. */
  winchLine: number;
  /** Which way a winch's line is running. */
  winchMotion: "still" | "lowering" | "raising";
  /** The prefab of what a claw holds. */
  winchLoad: string;
  /** The state of a leak. */
  leak: LeakState;
  /** The prefab of what a cage holds. */
  caged: string;
  /** The prefab that a berth restocks. */
  supplies: string;

  // The state of the walk step, for a client that predicts it.
  /** Scales a character's walking speed, from 0 to 2. */
  speedMultiplier: number;
  /** The ticks that a walker has spent pushing at an edge with somewhere to land. */
  pushTicks: number;
  /** The ticks until a walker may hop again. */
  restTicks: number;
  /** The ticks until a hop takes off, or 0 in flight. Absent when there is no hop. */
  hopWindUp: number;
  /** The id of the deck that a hop aims at. Absent for a fixed point. */
  hopDeck: number;
  /** The world x at which a hop will land. */
  hopX: number;
  /** The world z at which a hop will land. */
  hopZ: number;
  /** The world x at which a hop took off, carried along at its drift. */
  hopFromX: number;
  /** The world z at which a hop took off, carried along at its drift. */
  hopFromZ: number;
  /** The id of the deck that a hop left. */
  hopFromDeck: number;
  /** The x of the velocity that a hop keeps from the deck that it left, in u/s. */
  hopDriftX: number;
  /** The z of that velocity. */
  hopDriftZ: number;
  /** A character's own hop speed, if it has one. */
  hopSpeed: number;
  /** How much further inside a rim than usual a character lands, in u. */
  embarkInset: number;
}
