import { z } from "zod";
import type { PlainNames } from "./names.ts";

// A built-in number's description gives its unit at the end of a sentence, as in "How far a hop reaches, in u". After
// changing one, run `npx tsx scripts/config-schema.ts` and `npm run docs:tables`.

/** Schemas for the numbers in a plugin's `tuning`. Each takes the default, a description, and then its bounds. */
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
  /** Several numbers under one name. A config file may leave out any of them. */
  group<Shape extends z.ZodRawShape>(shape: Shape) {
    const object = z.strictObject(shape);
    return object.prefault({} as z.input<typeof object>);
  },
};

const { amount, positive, whole, share } = tunable;

/** The numbers of the kernel, and of the walk step that clients run too. Each mechanic keeps its own. */
export const sharedTuning = {
  depth: {
    land: amount(0, "The depth that an anchor or a winch finds on land, in line units"),
    shallow: amount(2, "The depth of shallow water, in line units"),
    basic: amount(6, "The depth of basic water, in line units"),
    deep: amount(8, "The depth of deep water, in line units"),
    very_deep: amount(10, "The depth of very deep water, in line units"),
  },
  walking: {
    walkSpeed: positive(4, "The speed of a character that is not a player, in u/s", 12),
    runSpeed: positive(6, "The speed of a player at full input, in u/s", 12),
    rimMargin: share(0.1, "How far beyond a deck's rim a walker's body can go, in u"),
    edgePushTicks: whole(8, "How long a player pushes at an edge before it hops, in ticks", 0, 255),
    windUpTicks: whole(4, "The time from the start of a hop to take-off, in ticks", 0, 255),
    hopRestSeconds: amount(0.2, "The least time from a landing to the next hop, in seconds"),
    hopRange: positive(4, "How far a player can hop, in u", 16),
    slowHopRange: positive(2.5, "How far a player can hop when its speed multiplier is below 0.8, in u", 16),
    fastHopRange: positive(6, "How far a player can hop when its speed multiplier is 1.2 or more, in u", 16),
    creatureHopRange: positive(6, "How far a character that is not a player can hop, in u", 16),
    hopSpeedBonus: amount(1.5, "How much faster a player hops than it runs, in u/s"),
    minHopSpeed: positive(4, "The lowest speed at which a player hops, in u/s"),
    maxHopSpeed: positive(
      10,
      "The highest speed at which a player hops, in u/s. Other characters always hop at this speed",
    ),
    overshoot: positive(1.5, "A hop that has not landed comes down this many hop ranges from take-off", 8),
    embarkInset: share(0.5, "How far inside a deck's rim a hop lands, in u"),
  },
  reach: {
    default: positive(2.5, "How near a character must be to the target of most actions, in u", 64),
    mast: positive(1.25, "How near a character must be to a mast to open or close its sail, in u", 64),
  },
  limits: {
    entities: whole(50_000, "The most entities in a world, including those that are carried", 1),
    queuedCommands: whole(16_384, "The most commands that may wait for a world's next tick", 1),
    commandKeys: whole(
      10_000,
      "How many keys of the backend's commands a world remembers. The oldest are forgotten first",
      1,
      100_000,
    ),
    reports: whole(
      10_000,
      "The most reports that a world keeps while the backend has not taken them",
      1,
      100_000,
    ),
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

type Declared = Intersection<Tunings[keyof Tunings]>;

type WithPlainNames<Table> = Table & PlainNames<Table>;

type Groups = { [Group in keyof WithPlainNames<Declared>]: WithPlainNames<WithPlainNames<Declared>[Group]> };

/** Only a type: each world builds the schema from its plugins. */
declare const tuningSchema: z.ZodType<
  { [Group in keyof Groups]: { [Key in keyof Groups[Group]]: z.output<Groups[Group][Key]> } },
  { [Group in keyof Groups]?: { [Key in keyof Groups[Group]]?: z.input<Groups[Group][Key]> } }
>;

/** Every number of a world's rules, by group. */
export type Tuning = z.output<typeof tuningSchema>;

/** Any part of the tuning. What it leaves out keeps its default. */
export type TuningOverrides = z.input<typeof tuningSchema>;
