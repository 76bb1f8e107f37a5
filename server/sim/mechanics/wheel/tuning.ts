import { tunable } from "../../kernel/index.ts";

export const tuning = {
  burnSeconds: { wheel: tunable.positive(10, "How long a steering wheel burns, in seconds") },
};

declare module "../../kernel/index.ts" {
  interface Tunings {
    /** The tuning of the mechanic "wheel". */
    wheel: typeof tuning;
  }
}
