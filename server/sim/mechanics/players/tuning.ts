import { tunable, z } from "../../kernel/index.ts";

const { positive, whole } = tunable;

export const tuning = {
  player: {
    radius: z.number().min(0.4).max(1).default(0.5).describe("The radius of a player's body, in u"),
    health: positive(150, "The health of a new player"),
    inputLapseSeconds: z
      .number()
      .min(1)
      .max(60)
      .default(2)
      .describe("How long a held direction lasts unless the client sends it again, in seconds"),
    slots: whole(12, "How many stacks of items a player can carry", 1, 64),
    kit: z
      .record(z.string(), z.int().min(1).max(40))
      .default({ oar: 1, wood_patch: 3, boards: 2 })
      .describe(
        "What a new player carries, as a count for each item's prefab. A kit that you give replaces this one whole",
      ),
    drySeconds: positive(2, "The time that each point of wetness takes to dry, in seconds"),
  },
  limits: {
    absentPlayers: whole(
      5000,
      "How many absent players a world remembers. Guests who came only once are forgotten first, and accounts last",
    ),
  },
};

declare module "../../kernel/index.ts" {
  interface Tunings {
    /** The tuning of the mechanic "players". */
    players: typeof tuning;
  }
}
