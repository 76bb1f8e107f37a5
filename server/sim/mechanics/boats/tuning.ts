import { tunable, z } from "../../kernel/index.ts";

const { amount, positive, share, whole } = tunable;

export const tuning = {
  boat: {
    speedCap: positive(10, "No boat goes faster", 24),
    baseDrag: positive(0.2, "Drag at rest, in u/s²"),
    speedDrag: amount(1.3, "Drag added at the speed cap, rising with the cube of speed"),
    extraSailWeight: share(
      0.7,
      "How much each further sail counts towards top speed, against the one before",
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
      .describe("The rudder's rate limit by speed; the last one holds beyond its speed"),
    restitution: share(0.75, "Restitution of shores, boats and sea stacks"),
    contactTicks: whole(4, "Ticks within which further contact with the same body is ignored"),
    wakeRadius: positive(128, "A drifting boat with no player this near closes its sails", 1024),
  },
  skills: { masterRudderFactor: positive(1.5, "A master crewman's rudder rate") },
};

declare module "../../kernel/index.ts" {
  interface Tunings {
    /** The tuning of the mechanic "boats". */
    boats: typeof tuning;
  }
}
