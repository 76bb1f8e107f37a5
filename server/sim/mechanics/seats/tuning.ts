import { tunable } from "../../kernel/index.ts";

export const tuning = {
  seats: { hopTicks: tunable.whole(6, "How long getting on to or off a seat takes, in ticks", 1) },
  burnSeconds: { seat: tunable.positive(10, "How long a seat burns, in seconds") },
};

declare module "../../kernel/index.ts" {
  interface Tunings {
    /** The tuning of the mechanic "seats". */
    seats: typeof tuning;
  }
}
