import { tunable } from "../../kernel/index.ts";

const { amount, group, positive, share, whole } = tunable;

const sail = (force: number, topSpeed: number) =>
  group({ force: amount(force, "Push, in u/s²"), topSpeed: amount(topSpeed, "Top speed") });

export const tuning = {
  sails: {
    basic: sail(0.6, 2.5),
    malbatross: sail(1.3, 4),
    travel: positive(4.5, "Units from open to closed"),
    fallRate: positive(8, "Units a second that a released sail falls"),
    haulRate: positive(1, "Units a second for each hauler"),
    heaveRate: positive(10, "Units a second during a heave"),
    heaveTicks: whole(8, "Length of a heave", 1),
    heaveRestTicks: whole(16, "Ticks after a heave before the next one can start"),
    snapAt: share(0.95, "Share of the travel at which a hauled sail snaps home"),
  },
  skills: {
    expertHeaveRate: positive(18, "An expert sailor's heave, in units a second"),
    masterHeaveFactor: positive(2, "A master crewman's heave"),
  },
  burnSeconds: { mast: positive(30, "Burn time of a mast") },
};

declare module "../../kernel/index.ts" {
  interface Tunings {
    /** The tuning of the mechanic "sails". */
    sails: typeof tuning;
  }
}
