import { tunable } from "../../kernel/index.ts";

const { amount, group, positive, whole } = tunable;

const pool = (radius: number, healing: number) =>
  group({ radius: positive(radius, "Radius", 16), healing: amount(healing, "Health given a second") });

export const tuning = {
  pools: {
    hot_spring: pool(1.1, 1),
    large_spring: pool(2, 2),
    jumpTicks: whole(10, "Ticks to jump in or out", 1),
    maxSlideDegrees: whole(45, "How far a blocked spot slides round the ring", 0, 180),
    leaveDegrees: amount(110, "A bather that pushes further than this from the centre jumps out", 180),
  },
};

declare module "../../kernel/index.ts" {
  interface Tunings {
    /** The tuning of the mechanic "pools". */
    pools: typeof tuning;
  }
}
