import { tunable } from "../../kernel/index.ts";

const { amount, positive, share } = tunable;

export const tuning = {
  anchor: {
    drag: amount(2.002, "The drag of each anchor that lies on the bottom, in u/s²"),
    speedFactor: share(0.15, "Each anchor on the bottom multiplies the sails' top speed by this"),
    forceFactor: share(0.8, "Each anchor on the bottom multiplies the sails' force by this"),
    fallRate: positive(3, "How fast an anchor falls, in line units/s"),
    raiseRate: positive(1, "How fast each raiser pulls an anchor up, in line units/s"),
    depthOffBoat: positive(0.1, "The depth under an anchor that is not on a boat, in line units"),
  },
  skills: {
    expertAnchorFactor: positive(2, "How many times faster an `expert_sailor` raises an anchor"),
    masterAnchorFactor: positive(2, "How many times faster a `master_crewman` raises an anchor"),
  },
  burnSeconds: { anchor: positive(20, "How long an anchor burns, in seconds") },
};

declare module "../../kernel/index.ts" {
  interface Tunings {
    /** The tuning of the mechanic "anchor". */
    anchor: typeof tuning;
  }
}
