import { tunable } from "../../kernel/index.ts";

export const tuning = {
  burnSeconds: { wheel: tunable.positive(10, "Burn time of a wheel") },
};

declare module "../../kernel/index.ts" {
  interface Tunings {
    /** The tuning of the mechanic "wheel". */
    wheel: typeof tuning;
  }
}
