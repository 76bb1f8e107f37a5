import { tunable, z } from "../../kernel/index.ts";

const { amount, positive, whole } = tunable;

export const tuning = {
  harbour: {
    restockSeconds: positive(5, "Time between a berth's checks"),
    maxIssued: whole(
      8,
      "Things from one berth beyond which those unused and unseen are cleared away",
      1,
      1000,
    ),
    maxInSight: whole(64, "Further unused things, kept because they are in sight, at which a berth waits", 1),
    towSeconds: amount(
      120,
      "How long something spoiled or foreign may block a berth before it is moved aside",
    ),
    driftwoodSeconds: amount(
      120,
      "The longest wait for an oar, for a player adrift in a world with berths for boats. 0 is never",
    ),
    landings: z
      .boolean()
      .default(true)
      .describe("Whether, in a world with berths for boats, land with a player and none gets one for a raft"),
  },
};

declare module "../../kernel/index.ts" {
  interface Tunings {
    /** The tuning of the mechanic "harbour". */
    harbour: typeof tuning;
  }
}
