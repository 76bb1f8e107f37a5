import { tunable } from "../../kernel/index.ts";

const { amount, positive } = tunable;

export const tuning = {
  winch: {
    lowerRate: positive(0.5, "How fast the line of a winch with no claw goes down, in line units/s"),
    raiseRate: positive(1, "How fast the line of a winch with no claw comes up, in line units/s"),
  },
  claw: {
    lowerRate: positive(2, "How fast a claw dives, in line units/s"),
    emptyRaiseRate: positive(1.8, "How fast an empty claw comes up, in line units/s"),
    loadedRaiseRate: positive(1.1, "How fast a loaded claw comes up, in line units/s"),
    minDepth: amount(2.8, "The least depth to which a claw dives, in line units"),
    catchRadius: amount(2.5, "How near salvage must be for a claw to take it, in u", 64),
    dragSeconds: positive(1, "How long a catch on the bottom drags the boat like an anchor, in seconds"),
    loadedPauseSeconds: positive(0.45, "How long a claw waits at the bottom with a catch, in seconds"),
    emptyPauseSeconds: positive(0.3, "How long a claw waits at the bottom with no catch, in seconds"),
  },
  burnSeconds: { winch: positive(30, "How long a winch burns, in seconds") },
};

declare module "../../kernel/index.ts" {
  interface Tunings {
    /** The tuning of the mechanic "winch". */
    winch: typeof tuning;
  }
}
