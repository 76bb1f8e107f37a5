import { tunable } from "../../kernel/index.ts";

export const tuning = {
  limits: { locations: tunable.whole(64, "The most named points that one entity remembers", 1) },
};

declare module "../../kernel/index.ts" {
  interface Tunings {
    /** The tuning of the mechanic "locations". */
    locations: typeof tuning;
  }
}
