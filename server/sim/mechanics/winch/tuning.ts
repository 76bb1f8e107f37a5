import { tunable } from "../../kernel/index.ts";

const { amount, positive } = tunable;

export const tuning = {
  winch: {
    lowerRate: positive(0.5, "Line units a second, down"),
    raiseRate: positive(1, "Line units a second, up"),
  },
  claw: {
    lowerRate: positive(2, "Line units a second, down"),
    emptyRaiseRate: positive(1.8, "Line units a second, up and empty"),
    loadedRaiseRate: positive(1.1, "Line units a second, up and loaded"),
    minDepth: amount(2.8, "Least depth of a dive"),
    catchRadius: amount(2.5, "How near salvage must be", 64),
    dragSeconds: positive(1, "How long a catch on the bottom drags"),
    loadedPauseSeconds: positive(0.45, "Pause at the bottom with a catch"),
    emptyPauseSeconds: positive(0.3, "Pause at the bottom without one"),
  },
  burnSeconds: { winch: positive(30, "Burn time of a winch") },
};

declare module "../../kernel/index.ts" {
  interface Tunings {
    /** The tuning of the mechanic "winch". */
    winch: typeof tuning;
  }
}
