import { box } from "./slow.ts";

export const squareAt = ({ x, z }) => box(x - 1, z - 1, x + 1, z + 1);

/** The centres of up to `count` planks in one piece, nearest first, on those squares of the grid that `has` allows. */
const raft = (has) => (count) => {
  const found = [[0, 0]];
  const seen = new Set(["0,0"]);
  for (const [column, row] of found) {
    for (const [i, j] of [
      [column + 1, row],
      [column, row + 1],
      [column - 1, row],
      [column, row - 1],
    ]) {
      const fits = Math.hypot(Math.abs(2 * i + 1) + 1, Math.abs(2 * j + 1) + 1) <= 32;
      if (fits && has(i, j) && !seen.has(`${i},${j}`) && found.length < count) found.push([i, j]);
      seen.add(`${i},${j}`);
    }
  }
  return found.map(([i, j]) => ({ x: 2 * i + 1, z: 2 * j + 1 }));
};

/** The costliest kinds of raft that a player can build. */
export const RAFTS = {
  solid: raft(() => true),
  comb: raft((i, j) => j === 0 || i % 2 === 0),
  lattice: raft((i, j) => i % 2 === 0 || j % 2 === 0),
  chequered: raft((i, j) => i === 0 || j % 3 === 0 || (i + j) % 2 === 0),
};
