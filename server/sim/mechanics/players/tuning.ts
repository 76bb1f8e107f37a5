import { tunable, z } from "../../kernel/index.ts";

const { positive, whole } = tunable;

export const tuning = {
  player: {
    radius: z.number().min(0.4).max(1).default(0.5).describe("Radius of the body"),
    health: positive(150, "Full health"),
    inputLapseSeconds: z
      .number()
      .min(1)
      .max(60)
      .default(2)
      .describe("How long a held direction lasts unless it is sent again"),
    slots: whole(12, "Stacks that a player can carry", 1, 64),
    kit: z
      .record(z.string(), z.int().min(1).max(40))
      .default({ oar: 1, wood_patch: 3, boards: 2 })
      .describe("What a new player carries, as counts by item prefab"),
    drySeconds: positive(2, "Seconds for each point of wetness to dry"),
  },
  limits: {
    absentPlayers: whole(5000, "Absent players that a world remembers; passing guests are forgotten first"),
  },
};

declare module "../../kernel/index.ts" {
  interface Tunings {
    /** The tuning of the mechanic "players". */
    players: typeof tuning;
  }
}
