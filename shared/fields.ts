import type { OccupyPose } from "./actions.ts";
import { type KeptNames, NAME_PREFIX, type PlainNames } from "./names.ts";

const LEAK_STATES = [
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
 * The values of an entity that clients are sent: numbers, texts, booleans or any JSON. An entity has only the fields
 * that concern it. A plugin adds its own fields by declaration merging.
 */
export interface Fields {
  // Names and health
  /** What to call the entity. A player chooses its own name, so show it as text and never as markup. */
  name: string;
  /** The health that the entity has left, from 0, which is dead, to `maxHealth`. */
  health: number;
  /** The most health that the entity can have. */
  maxHealth: number;
  /** How wet a character is, from 0 to 100. */
  wetness: number;

  // Places and seats
  /**
   * The kind of place that a character holds: `seat`, `pool`, `wheel`, `anchor`, `mast`, or a kind that a plugin
   * defines.
   */
  occupying: string;
  /** The id of the entity that a character's place is on, such as the seat. */
  host: number;
  /** The slot of the place that a character holds, such as the name of a seat's socket. A socket that no sitter names is free. */
  socket: string;
  /** How a sitter is posed. */
  pose: OccupyPose;
  /**
   * The named spots on a seat or any other entity, in that entity's own frame. The action `sit` takes the `name` of a
   * socket whose `pose` is not null.
   */
  sockets: readonly {
    readonly name: string;
    readonly x: number;
    readonly z: number;
    readonly rotation: number;
    readonly pose: OccupyPose | null;
  }[];

  // Items
  /** What a character carries, as `prefab:count` pairs between commas. */
  inventory: string;
  /** The prefab of the tool in a character's hand. */
  hand: string;
  /** How many a stack of items holds. Absent for a single item. */
  count: number;
  /** How many strokes an oar has left. */
  uses: number;

  // Platforms, boats and fittings
  /** How many characters a platform holds. Absent if there is no limit. */
  capacity: number;
  /** The direction of a boat's rudder, in whole degrees. Sails push the boat this way. */
  rudder: number;
  /** The ordered heading, which a boat's rudder is turning towards, in whole degrees. */
  rudderTarget: number;
  /** How far a mast's sail is open, from 0 for closed to 1 for open. */
  openness: number;
  /** How much of an anchor's line is out. */
  anchorLine: number;
  /** How much line an anchor needs to reach the bottom where it is. */
  anchorDepth: number;
  /** How much of a winch's line is out. */
  winchLine: number;
  /** Which way a winch's line is running. */
  winchMotion: "still" | "lowering" | "raising";
  /** The prefab of what a winch's claw holds. */
  winchLoad: string;
  /** A leak's size and whether something plugs it, or else the kind of patch that seals it. */
  leak: LeakState;
  /** The prefab of what a cage holds. */
  caged: string;
  /** The prefab that a berth keeps in stock. */
  supplies: string;

  // Gates
  /** The world that a gate leads to: a name, or a wildcard such as `sea-*`. */
  "keelson:to": string;

  // For a client that predicts walking and hops
  /** The factor on a character's walking speed, from 0 to 2. */
  speedMultiplier: number;
  /** How many ticks a character has spent pushing at an edge, with somewhere to land beyond it. */
  pushTicks: number;
  /** How many ticks are left until a character may hop again. */
  restTicks: number;
  /** How many ticks are left until a hop takes off, or 0 in flight. Absent when there is no hop. */
  hopWindUp: number;
  /** The id of the deck that a hop aims at. Absent if the hop aims at a fixed point. */
  hopDeck: number;
  /** The world x of the fixed point that a hop aims at. Absent if the hop aims at a deck. */
  hopX: number;
  /** The world z of the fixed point that a hop aims at. Absent if the hop aims at a deck. */
  hopZ: number;
  /** The world x at which a hop took off. The point moves on at the velocity `hopDriftX`. */
  hopFromX: number;
  /** The world z at which a hop took off. The point moves on at the velocity `hopDriftZ`. */
  hopFromZ: number;
  /** The id of the deck that a hop left. */
  hopFromDeck: number;
  /** The x of the velocity that a hop keeps from the deck that it left, in u/s. */
  hopDriftX: number;
  /** The z of the velocity that a hop keeps from the deck that it left, in u/s. */
  hopDriftZ: number;
  /** A character's own hop speed, in u/s. Absent if the character hops at the usual speed. */
  hopSpeed: number;
  /** How much further inside a rim than usual a character lands, in u. */
  embarkInset: number;
}

/** Every field, with the plain names of the built-in ones that the game has left free. */
export interface AllFields extends Fields, PlainNames<Fields> {}

/** An entity's fields as Keelson's own client code must read them, with the built-in value under each name that the game has taken. */
export function builtInFields(fields: Partial<AllFields>, kept: KeptNames = []): Partial<AllFields> {
  if (kept.length === 0) return fields;
  const all: Record<string, unknown> = { ...fields };
  for (const [kind, name = ""] of kept.map((entry) => entry.split(" ")))
    if (kind === "field") all[name] = all[NAME_PREFIX + name];
  return all;
}
