import { TICK_MS } from "../../shared/time.ts";
import { rounded } from "../stats/histogram.ts";
import { HeadlessCollision, HeadlessPile } from "./headless-hulls.ts";
import { planksOf, squareAt, starOf } from "./hull-shapes.ts";
import { percent, type Row } from "./row.ts";

// The rows that time large hulls in collision, and piles of boats, with no sockets.

export const HULL_ROWS: readonly Row[] = [
  {
    name: "hulls",
    subject: "A raft of 500 planks along a shore",
    target: "at most 2 × one of 50",
    async measure(bench) {
      const raft = (planks: number) => new HeadlessCollision(planksOf(planks).map(squareAt), "shore");
      const { ratio, firstMs, secondMs } = await bench.duel("a small raft against a large one", () => [
        raft(50),
        raft(500),
      ]);
      return { measured: `${rounded(ratio, 2)} × (${firstMs} to ${secondMs} ms a tick)`, met: ratio <= 2 };
    },
  },
  {
    name: "hulls",
    subject: "Two stars of 2,048 points that collide",
    target: "every tick fits in a tick",
    async measure(bench) {
      const stars = (points: number) => new HeadlessCollision([starOf(points, 30)], "twin");
      const [plain, intricate] = [stars(64), stars(2048)];
      const { ratio, secondMs } = await bench.duel("plain stars against intricate ones", () => [
        plain,
        intricate,
      ]);
      const worst = `the worst ${percent(intricate.worstMs / TICK_MS)} of a tick`;
      return {
        measured: `${rounded(ratio, 2)} × stars of 64 points (${secondMs} ms a tick; ${worst})`,
        met: intricate.worstMs <= TICK_MS,
      };
    },
  },
  {
    name: "hulls",
    subject: "75 rafts spawned on one spot",
    target: "at most 15 × the time of 10",
    async measure(bench) {
      const { ratio, firstMs, secondMs } = await bench.duel("a small pile against a large one", () => [
        new HeadlessPile(10),
        new HeadlessPile(75),
      ]);
      return { measured: `${rounded(ratio, 2)} × (${firstMs} to ${secondMs} ms)`, met: ratio <= 15 };
    },
  },
];
