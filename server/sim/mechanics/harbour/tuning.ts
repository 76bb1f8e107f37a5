import { tunable, z } from "../../kernel/index.ts";

const { amount, positive, whole } = tunable;

export const tuning = {
  harbour: {
    restockSeconds: positive(5, "The time between a berth's checks of its stock, in seconds"),
    maxIssued: whole(
      8,
      "Once a berth has put out this many things, it clears away the oldest that nobody uses or sees",
      1,
      1000,
    ),
    maxInSight: whole(
      64,
      "A berth stops restocking when this many more of its things lie unused, but in a player's sight",
      1,
    ),
    towSeconds: amount(120, "How long something may block a berth before it is towed aside, in seconds"),
    driftwoodSeconds: amount(
      120,
      "The longest that a player who is adrift waits for a free oar, in seconds. This applies only in a world with berths for boats. 0 turns it off",
    ),
    landings: z
      .boolean()
      .default(true)
      .describe(
        "Whether land that has a player, but no berth for a boat, gets berths for a raft and an oar. This applies only in a world with berths for boats",
      ),
  },
};

declare module "../../kernel/index.ts" {
  interface Tunings {
    /** The tuning of the mechanic "harbour". */
    harbour: typeof tuning;
  }
}
