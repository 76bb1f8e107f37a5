import { tunable } from "../../kernel/index.ts";

const { amount, positive, share } = tunable;

export const tuning = {
  anchor: {
    drag: amount(2.002, "Drag of each biting anchor, in u/s²"),
    speedFactor: share(0.15, "Top speed for each biting anchor"),
    forceFactor: share(0.8, "Sail force for each biting anchor"),
    fallRate: positive(3, "Line units a second when falling"),
    raiseRate: positive(1, "Line units a second for each raiser"),
    depthOffBoat: positive(0.1, "Depth under an anchor that is not on a boat"),
  },
  skills: {
    expertAnchorFactor: positive(2, "An expert sailor's anchor rate"),
    masterAnchorFactor: positive(2, "A master crewman's anchor rate"),
  },
  burnSeconds: { anchor: positive(20, "Burn time of an anchor") },
};

declare module "../../kernel/index.ts" {
  interface Tunings {
    /** The tuning of the mechanic "anchor". */
    anchor: typeof tuning;
  }
}
