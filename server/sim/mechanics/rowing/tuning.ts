import { tunable } from "../../kernel/index.ts";

const { amount, group, positive, whole } = tunable;

const oar = (force: number, topSpeed: number, uses: number, failWear: number) =>
  group({
    force: amount(force, "Speed gained from one stroke"),
    topSpeed: positive(topSpeed, "Speed at which strokes stop helping"),
    uses: positive(uses, "Strokes until it breaks"),
    failWear: amount(failWear, "Uses lost to a stroke taken too early"),
  });

export const tuning = {
  rowing: {
    basic: oar(0.3, 2, 500, 25),
    driftwood: oar(0.5, 3.5, 400, 25),
    monkey: oar(0.6, 3, 500, 25),
    malbatross: oar(0.8, 5, 1500, 6),
    landTicks: whole(8, "Ticks into the action at which a stroke lands", 1),
    strokeTicks: whole(13, "Least ticks from one stroke to the next", 1),
    splashWetness: amount(9, "Wetness from a failed stroke"),
    splashRadius: amount(2, "How far that splash reaches", 64),
  },
  skills: {
    expertStrokeFactor: positive(1.33, "An expert sailor's stroke"),
    expertOarSpeedBonus: amount(0.5, "What an expert sailor adds to an oar's top speed"),
    masterOarWearFactor: amount(0.5, "A master crewman's oar wear"),
  },
};

declare module "../../kernel/index.ts" {
  interface Tunings {
    /** The tuning of the mechanic "rowing". */
    rowing: typeof tuning;
  }
}
