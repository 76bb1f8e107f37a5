import { tunable, z } from "../../kernel/index.ts";

const { amount, positive, share, whole } = tunable;

export const tuning = {
  boat: {
    speedCap: positive(10, "The highest speed at which any boat sails, in u/s", 24),
    baseDrag: positive(0.2, "The drag on a boat at any speed, in u/s²"),
    speedDrag: amount(
      1.3,
      "The drag that is added at the speed cap, in u/s². It rises with the cube of the speed",
    ),
    extraSailWeight: share(
      0.7,
      "The share that each further sail adds to the top speed, compared with the sail before it",
    ),
    rudderRates: z
      .array(z.strictObject({ upToSpeed: z.number().min(0), radiansPerSecond: z.number().positive() }))
      .min(1)
      .default([
        { upToSpeed: 1.5, radiansPerSecond: 0.6 },
        { upToSpeed: 3, radiansPerSecond: 0.48 },
        { upToSpeed: 5, radiansPerSecond: 0.37 },
        { upToSpeed: 7, radiansPerSecond: 0.255 },
        { upToSpeed: 10, radiansPerSecond: 0.1975 },
      ])
      .describe(
        "How fast the rudder may turn at each speed, in rad/s. The last entry also holds at higher speeds. A list that you give replaces this one whole",
      ),
    restitution: share(0.75, "The restitution, or bounce, of shores, boats, sea stacks and walls"),
    contactTicks: whole(
      4,
      "The time within which further contact with the same body counts as the same hit, in ticks",
    ),
    wakeRadius: positive(
      128,
      "A drifting boat closes its sails when no player is within this distance, in u",
      1024,
    ),
  },
  skills: { masterRudderFactor: positive(1.5, "How many times faster a `master_crewman` turns the rudder") },
};

declare module "../../kernel/index.ts" {
  interface Tunings {
    /** The tuning of the mechanic "boats". */
    boats: typeof tuning;
  }
}
