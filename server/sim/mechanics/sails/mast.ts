import type { Component, Entity, Occupancy, Refusal } from "../../kernel/index.ts";
import {
  announceTags,
  defineComponent,
  definePlace,
  defineTimer,
  entityId,
  occupantsOf,
  occupy,
  releaseAll,
  roundTo,
  TICK_S,
  tickNumber,
  z,
} from "../../kernel/index.ts";
import { Boat, Sail } from "../boats/index.ts";

const data = z.object({
  /** Whether hauling opens the sail. On a basic mast it closes it. */
  haulOpens: z.boolean().default(false),
  /** How far it is hauled, from 0 to 1. At 1 it is made fast; below, it falls back unless someone hauls. */
  hauled: z.number().min(0).max(1),
  /** When each hauler last began a heave, and whether that heave moved the sail in the last tick. */
  heaves: z
    .array(z.object({ hauler: entityId, tick: tickNumber, pulls: z.boolean().optional() }))
    .default([]),
});

type Heave = z.output<typeof data>["heaves"][number];

const opennessOf = (mast: Entity): number => mast.get(Sail).openness;

export const Mast: Component<z.output<typeof data>> = defineComponent({
  name: "mast",
  data,
  requires: [Sail],
  tags: {
    sail_open: (_, mast) => opennessOf(mast) === 1,
    sail_closed: (_, mast) => opennessOf(mast) === 0,
    sail_transitioning: (_, mast) => opennessOf(mast) > 0 && opennessOf(mast) < 1,
  },
  added: (mast, { hauled }) => setHauled(mast, hauled),
  changed: followSail,
  tick: { components: run },
  on: { onburnt: snapShut },
  fields: { openness: (_, mast) => roundTo(opennessOf(mast), 0.01) },
});

const Rested = defineTimer({ name: "sails.heave_rest.over", run: (hauler) => hauler.drop(HeaveRest) });

/** A hauler has this from the start of a heave until it may begin the next, even if it lets go of the rope. */
export const HeaveRest: Component<object> = defineComponent({
  name: "sails.heave_rest",
  data: z.object({}),
  timers: [Rested],
});

export const Hauling = definePlace({
  name: "mast",
  requires: Mast,
  tags: { heaving: isHeaving },
  taken: (_, { host }) => host.wake(Mast),
  released(hauler, { host }) {
    if (host.has(Mast)) host.edit(Mast).heaves = heavesBut(host, hauler);
  },
});

const heavesBut = (mast: Entity, hauler: Entity): Heave[] =>
  mast.get(Mast).heaves.filter((heave) => heave.hauler !== hauler.id);

function setHauled(mast: Entity, hauled: number): void {
  const data = mast.edit(Mast);
  data.hauled = hauled;
  const openness = data.haulOpens ? hauled : 1 - hauled;
  mast.edit(Sail).openness = openness;
  announceTags(mast);
  mast.platform?.wake(Boat);
}

/** A sail whose openness is edited stays as it is put until someone works it. A burnt one stays shut. */
function followSail(mast: Entity): void {
  const { openness } = mast.get(Sail);
  const { haulOpens, hauled } = mast.get(Mast);
  if (Math.abs((haulOpens ? hauled : 1 - hauled) - openness) > 1e-12) {
    mast.edit(Mast).hauled = haulOpens ? openness : 1 - openness;
    releaseAll(mast, "evicted", Hauling);
    mast.sleep(Mast);
    mast.platform?.wake(Boat);
  }
  if (mast.hasTag("burnt") && openness > 0) snapShut(mast);
}

/** Until a tick has set a heave's `pulls`, which an old save lacks too, the hauler's tag keeps its last value. */
function isHeaving({ host }: Occupancy, hauler: Entity): boolean {
  const heave = host.find(Mast)?.heaves.find((each) => each.hauler === hauler.id);
  return heave !== undefined && (heave.pulls ?? hauler.hasTag("heaving"));
}

function haulRate(mast: Entity, hauler: Entity): number {
  const { sails, skills } = mast.world.tuning;
  if (!hauler.hasTag("heaving")) return sails.haulRate;
  const rate = hauler.hasTag("expert_sailor") ? skills.expertHeaveRate : sails.heaveRate;
  return rate * (hauler.hasTag("master_crewman") ? skills.masterHeaveFactor : 1);
}

function run(mast: Entity): void {
  const { travel, fallRate, snapAt, heaveTicks } = mast.world.tuning.sails;
  const { hauled } = mast.get(Mast);
  const haulers = occupantsOf(mast, Hauling);
  if (haulers.length > 0) {
    for (const heave of mast.edit(Mast).heaves) heave.pulls = mast.world.tick - heave.tick <= heaveTicks;
    haulers.forEach(announceTags);
    const next =
      hauled + (haulers.reduce((sum, hauler) => sum + haulRate(mast, hauler), 0) * TICK_S) / travel;
    setHauled(mast, next >= snapAt ? 1 : next);
    if (next >= snapAt) releaseAll(mast, "left", Hauling);
  } else if (hauled > 0 && hauled < 1) {
    setHauled(mast, Math.max(0, hauled - (fallRate * TICK_S) / travel));
  } else {
    mast.sleep(Mast);
  }
}

export function whyNotSetSail(mast: Entity, open: boolean): Refusal {
  if (!mast.has(Mast)) return "wrong_target";
  if (mast.hasTag("burnt")) return "burnt";
  const { hauled, haulOpens } = mast.get(Mast);
  if (open === haulOpens) return hauled === 1 ? "already_done" : undefined;
  if (hauled === 0) return "already_done";
  return hauled < 1 && mast.isAwake(Mast) ? "in_transit" : undefined;
}

/**
 * Opens or closes the sail of a mast. One of the two directions needs hauling, and `sailor` then takes a place at the
 * rope. In the other direction the sail falls by itself. Hauling closes a `mast`, and opens a `malbatross_mast`.
 *
 * Each hauler adds to the rate, and pulls much faster during a `heave`. Near the end of its travel the sail snaps home
 * and the haulers are released. If every hauler leaves before that, the sail falls again.
 *
 * Refuses with `wrong_target`, `burnt`, `already_done` or `in_transit`, or as `occupy` does. Throws unless `open` is a
 * boolean.
 */
export function setSail(mast: Entity, open: boolean, sailor: Entity): Refusal {
  if (typeof open !== "boolean")
    throw new Error(`Cannot set the sail of ${mast}: open is ${String(open)}, not a boolean`);
  const refusal = whyNotSetSail(mast, open);
  if (refusal) return refusal;
  if (open === mast.get(Mast).haulOpens) return occupy(sailor, { kind: Hauling, host: mast });
  // Setting `hauled` just below 1 frees the sail, so that it starts to fall.
  setHauled(mast, Math.min(mast.get(Mast).hauled, 1 - 1e-9));
  mast.wake(Mast);
  return undefined;
}

export function whyNotHeave(hauler: Entity): Refusal {
  if (hauler.occupying?.kind !== Hauling) return "not_hauling";
  return hauler.has(HeaveRest) ? "too_early" : undefined;
}

/** Begins a heave, which `whyNotHeave` must have allowed. */
export function heave(hauler: Entity): void {
  const host = hauler.occupying?.host;
  if (!host) return;
  const { tick, tuning } = hauler.world;
  host.edit(Mast).heaves = [...heavesBut(host, hauler), { hauler: hauler.id, tick }];
  hauler.add(HeaveRest);
  hauler.startTimer(Rested, (tuning.sails.heaveTicks + tuning.sails.heaveRestTicks) * TICK_S);
}

/** Closes a sail at once, with no hauling. */
export function snapShut(mast: Entity): void {
  releaseAll(mast, "evicted", Hauling);
  if (!mast.hasTag("sail_closed")) setHauled(mast, mast.get(Mast).haulOpens ? 0 : 1);
}
