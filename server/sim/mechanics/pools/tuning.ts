import { tunable } from "../../kernel/index.ts";

const { amount, group, positive, whole } = tunable;

const pool = (radius: number, healing: number) =>
  group({
    radius: positive(radius, "The distance from the pool's centre to its edge, in u", 16),
    healing: amount(healing, "How fast the pool heals a bather, in health/s"),
  });

export const tuning = {
  pools: {
    hot_spring: pool(1.1, 1),
    large_spring: pool(2, 2),
    jumpTicks: whole(10, "How long a jump into or out of a pool takes, in ticks", 1),
    maxSlideDegrees: whole(
      45,
      "How far round the pool a bather's spot may move when it is taken or blocked, in degrees",
      0,
      180,
    ),
    leaveDegrees: amount(
      110,
      "A bather jumps out when it pushes away from the pool's centre by more than this angle, in degrees",
      180,
    ),
  },
};

declare module "../../kernel/index.ts" {
  interface Tunings {
    /** The tuning of the mechanic "pools". */
    pools: typeof tuning;
  }
}
