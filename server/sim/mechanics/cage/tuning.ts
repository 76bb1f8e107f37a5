import { tunable } from "../../kernel/index.ts";

export const tuning = {
  cage: { perishSeconds: tunable.positive(1200, "How long a bird lives in a cage, in seconds") },
};

declare module "../../kernel/index.ts" {
  interface Tunings {
    /** The tuning of the mechanic "cage". */
    cage: typeof tuning;
  }
}
