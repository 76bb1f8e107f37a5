import { tunable } from "../../kernel/index.ts";

const { amount, group, positive, share, whole } = tunable;

const sail = (force: number, topSpeed: number) =>
  group({
    force: amount(force, "How hard the open sail pushes the boat, in u/s²"),
    topSpeed: amount(topSpeed, "The speed that the sail gives a boat by itself, in u/s"),
  });

export const tuning = {
  sails: {
    basic: sail(0.6, 2.5),
    malbatross: sail(1.3, 4),
    travel: positive(4.5, "The length of a sail's travel from open to closed, in sail units"),
    fallRate: positive(8, "How fast a sail falls when nobody hauls it, in sail units/s"),
    haulRate: positive(1, "How fast each hauler pulls a sail, in sail units/s"),
    heaveRate: positive(10, "How fast a hauler pulls a sail during a heave, in sail units/s"),
    heaveTicks: whole(8, "How long a heave lasts, in ticks", 1),
    heaveRestTicks: whole(16, "The time from the end of a heave until the next can start, in ticks"),
    snapAt: share(0.95, "The share of its travel at which a hauled sail snaps the rest of the way"),
  },
  skills: {
    expertHeaveRate: positive(18, "How fast an `expert_sailor` pulls a sail during a heave, in sail units/s"),
    masterHeaveFactor: positive(2, "How many times faster the heave of a `master_crewman` is"),
  },
  burnSeconds: { mast: positive(30, "How long a mast burns, in seconds") },
};

declare module "../../kernel/index.ts" {
  interface Tunings {
    /** The tuning of the mechanic "sails". */
    sails: typeof tuning;
  }
}
