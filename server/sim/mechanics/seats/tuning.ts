import { tunable } from "../../kernel/index.ts";

export const tuning = {
  seats: { hopTicks: tunable.whole(6, "Ticks to hop on or off a seat", 1) },
  burnSeconds: { seat: tunable.positive(10, "Burn time of a seat") },
};

declare module "../../kernel/index.ts" {
  interface Tunings {
    /** The tuning of the mechanic "seats". */
    seats: typeof tuning;
  }
}
