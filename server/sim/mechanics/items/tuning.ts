import { tunable } from "../../kernel/index.ts";

const { amount, positive } = tunable;

export const tuning = {
  items: {
    litterSeconds: amount(
      3600,
      "How long a dropped item lasts unless it is on a deck, in seconds. With 0, it lasts for ever",
    ),
  },
  player: {
    sightRadius: amount(
      80,
      "Nothing is cleared away within this distance of a player, in u. Keep it above the setting `viewRadius`",
      1024,
    ),
  },
  sinking: { flotsamSeconds: positive(600, "How long an item floats before it is gone, in seconds") },
};

declare module "../../kernel/index.ts" {
  interface Tunings {
    /** The tuning of the mechanic "items". */
    items: typeof tuning;
  }
}
