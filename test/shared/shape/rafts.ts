import { planksOf } from "../../../loadtest/bench/hull-shapes.ts";

export { squareAt } from "../../../loadtest/bench/hull-shapes.ts";

/** The centres of up to `count` planks in one piece, nearest first, on those squares of the grid that `has` allows. */
const raft = (has) => (count) => planksOf(count, has);

/** The costliest kinds of raft that a player can build. */
export const RAFTS = {
  solid: raft(() => true),
  comb: raft((i, j) => j === 0 || i % 2 === 0),
  lattice: raft((i, j) => i % 2 === 0 || j % 2 === 0),
  chequered: raft((i, j) => i === 0 || j % 3 === 0 || (i + j) % 2 === 0),
};
