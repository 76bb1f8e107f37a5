import { tunable } from "../../kernel/index.ts";

const { amount, positive, share, whole } = tunable;

export const tuning = {
  sinking: {
    drownSeconds: positive(3, "Time in the water before washing ashore"),
    wakeSeconds: positive(4, "Time ashore before waking"),
    wetness: amount(100, "Wetness from drowning"),
    healthLoss: amount(25, "Health lost to drowning"),
    healthFloor: positive(30, "Drowning never takes health below this"),
    shallowFactor: share(1 / 3, "Share of those penalties in shallow water"),
    stacksPerLoss: whole(5, "One carried stack in this many is lost", 1),
    shallowStacksPerLoss: whole(7, "The same in shallow water", 1),
  },
};

declare module "../../kernel/index.ts" {
  interface Tunings {
    /** The tuning of the mechanic "sinking". */
    sinking: typeof tuning;
  }
}
