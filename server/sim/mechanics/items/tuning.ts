import { tunable } from "../../kernel/index.ts";

const { amount, positive } = tunable;

export const tuning = {
  items: {
    litterSeconds: amount(3600, "How long a dropped item lasts unless it is on a deck; 0 is for ever"),
  },
  player: {
    sightRadius: amount(
      80,
      "Nothing this near a player is cleared away; keep it above the view radius",
      1024,
    ),
  },
  sinking: { flotsamSeconds: positive(600, "How long an item floats before it is gone") },
};

declare module "../../kernel/index.ts" {
  interface Tunings {
    /** The tuning of the mechanic "items". */
    items: typeof tuning;
  }
}
