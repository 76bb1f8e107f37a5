import { tunable } from "../../kernel/index.ts";

const { amount, group, positive, whole } = tunable;

const oar = (force: number, topSpeed: number, uses: number, failWear: number) =>
  group({
    force: amount(force, "The speed that one stroke adds to the boat, in u/s"),
    topSpeed: positive(topSpeed, "The speed at which strokes stop making the boat faster, in u/s"),
    uses: positive(uses, "How many strokes the oar lasts"),
    failWear: amount(failWear, "How many uses the oar loses to a stroke that comes too early"),
  });

export const tuning = {
  rowing: {
    basic: oar(0.3, 2, 500, 25),
    driftwood: oar(0.5, 3.5, 400, 25),
    monkey: oar(0.6, 3, 500, 25),
    malbatross: oar(0.8, 5, 1500, 6),
    landTicks: whole(8, "The time from the action `row` until the stroke pushes the boat, in ticks", 1),
    strokeTicks: whole(13, "The least time from one stroke to the next, in ticks", 1),
    splashWetness: amount(9, "The wetness that the splash of a failed stroke adds"),
    splashRadius: amount(2, "How far the splash of a failed stroke reaches, in u", 64),
  },
  skills: {
    expertStrokeFactor: positive(1.33, "How many times stronger the stroke of an `expert_sailor` is"),
    expertOarSpeedBonus: amount(0.5, "What an `expert_sailor` adds to an oar's top speed, in u/s"),
    masterOarWearFactor: amount(0.5, "A `master_crewman` multiplies the wear on an oar by this"),
  },
};

declare module "../../kernel/index.ts" {
  interface Tunings {
    /** The tuning of the mechanic "rowing". */
    rowing: typeof tuning;
  }
}
