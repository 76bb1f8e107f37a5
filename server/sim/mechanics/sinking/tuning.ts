import { tunable } from "../../kernel/index.ts";

const { amount, positive, share, whole } = tunable;

export const tuning = {
  sinking: {
    drownSeconds: positive(
      3,
      "How long a drowning character is in the water before it washes ashore, in seconds",
    ),
    wakeSeconds: positive(4, "How long a drowned character lies ashore before it wakes, in seconds"),
    wetness: amount(100, "The wetness that drowning adds"),
    healthLoss: amount(25, "The health that drowning costs"),
    healthFloor: positive(30, "Drowning never takes health below this"),
    shallowFactor: share(
      1 / 3,
      "Drowning in shallow water multiplies the wetness and the loss of health by this",
    ),
    stacksPerLoss: whole(5, "A drowning character loses one carried stack in this many", 1),
    shallowStacksPerLoss: whole(
      7,
      "In shallow water, a drowning character loses one carried stack in this many",
      1,
    ),
  },
};

declare module "../../kernel/index.ts" {
  interface Tunings {
    /** The tuning of the mechanic "sinking". */
    sinking: typeof tuning;
  }
}
