import { z } from "zod";

// Lengths are in u, speeds in u/s and health in HP; other units are in the names.

/** Schemas for a plugin's `tuning`. Each takes the default, a description, and then its bounds. */
export const tunable = {
  /** A number from 0. */
  amount: (value: number, about: string, max = 1e6) =>
    z.number().min(0).max(max).default(value).describe(about),
  /** A number above 0. */
  positive: (value: number, about: string, max = 1e6) =>
    z.number().positive().max(max).default(value).describe(about),
  /** A whole number. */
  whole: (value: number, about: string, min = 0, max = 1e6) =>
    z.int().min(min).max(max).default(value).describe(about),
  /** A number from 0 to 1. */
  share: (value: number, about: string) => z.number().min(0).max(1).default(value).describe(about),
  /** Several under one name, any of which may be left out. */
  group<Shape extends z.ZodRawShape>(shape: Shape) {
    const object = z.strictObject(shape);
    return object.prefault({} as z.input<typeof object>);
  },
};

const { amount, positive, whole, share } = tunable;

/** The numbers of the kernel, and of the walk step that clients run too. Each mechanic keeps its own. */
export const sharedTuning = {
  depth: {
    land: amount(0, "Depth on land, in line units"),
    shallow: amount(2, "Depth of shallow water"),
    basic: amount(6, "Depth of basic water"),
    deep: amount(8, "Depth of deep water"),
    very_deep: amount(10, "Depth of very deep water"),
  },
  walking: {
    walkSpeed: positive(4, "Speed of a creature", 12),
    runSpeed: positive(6, "Speed of a player at full input", 12),
    rimMargin: share(0.1, "How far beyond a deck's radius the wall that holds walkers stands"),
    edgePushTicks: whole(8, "Ticks of pushing at an edge before a hop", 0, 255),
    windUpTicks: whole(4, "Ticks from the start of a hop to take-off", 0, 255),
    hopRestSeconds: amount(0.2, "Least time from a landing to the next hop"),
    hopRange: positive(4, "A player's hop range", 16),
    slowHopRange: positive(2.5, "Hop range when the speed multiplier is below 0.8", 16),
    fastHopRange: positive(6, "Hop range when the speed multiplier is 1.2 or more", 16),
    creatureHopRange: positive(6, "A creature's hop range", 16),
    hopSpeedBonus: amount(1.5, "What a player's hop speed adds to its running speed"),
    minHopSpeed: positive(4, "Least hop speed"),
    maxHopSpeed: positive(10, "Greatest hop speed, and that of creatures"),
    overshoot: positive(1.5, "A flight ends at this many hop ranges from take-off", 8),
    embarkInset: share(0.5, "How far inside the rim a hop lands"),
  },
  reach: {
    default: positive(2.5, "Reach of every action that has no other", 64),
    mast: positive(1.25, "Reach of a mast", 64),
  },
  limits: {
    entities: whole(50_000, "Entities in a world, carried ones included", 1),
    queuedCommands: whole(16_384, "Commands waiting for a world's next tick", 1),
    commandKeys: whole(
      10_000,
      "Keys of the backend's commands that a world remembers; the oldest go first",
      1,
      100_000,
    ),
    reports: whole(10_000, "Reports that a world keeps until the backend has taken them", 1, 100_000),
  },
};

/** The type of each plugin's `tuning`, under its name. A plugin adds its own by declaration merging. */
export interface Tunings {
  /** The kernel's own. */
  shared: typeof sharedTuning;
}

type Intersection<Union> = (Union extends unknown ? (each: Union) => void : never) extends (
  all: infer All,
) => void
  ? All
  : never;

type Groups = Intersection<Tunings[keyof Tunings]>;

/** Only a type: each world builds the schema from its plugins. */
declare const tuningSchema: z.ZodType<
  { [Group in keyof Groups]: { [Key in keyof Groups[Group]]: z.output<Groups[Group][Key]> } },
  { [Group in keyof Groups]?: { [Key in keyof Groups[Group]]?: z.input<Groups[Group][Key]> } }
>;

/** Every number of a world's rules, by group. */
export type Tuning = z.output<typeof tuningSchema>;

/** Any part of the tuning. What it leaves out keeps its default. */
export type TuningOverrides = z.input<typeof tuningSchema>;
