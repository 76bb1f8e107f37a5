import { ORIGIN, type Point, polar, TAU } from "../../shared/geometry.ts";

// The costliest shapes that a hull can have.

export const PLANK_U = 2;

/** The most planks that a raft can have, and the most squares of the grid between its centre and a plank's far corner. */
const MAX_PLANKS = 512;
const REACH_SQUARES = 16;

export const squareAt = ({ x, z }: Point): Point[] =>
  [
    [-1, -1],
    [1, -1],
    [1, 1],
    [-1, 1],
  ].map(([across = 0, down = 0]) => ({ x: x + (across * PLANK_U) / 2, z: z + (down * PLANK_U) / 2 }));

/** The centres of a raft's planks in the order of building, on those columns and rows that `has` allows. */
export function planksOf(count: number, has: (column: number, row: number) => boolean = () => true): Point[] {
  const found: [number, number][] = [[0, 0]];
  const seen = new Set(["0,0"]);
  for (const [column, row] of found) {
    for (const [i, j] of [
      [column + 1, row],
      [column, row + 1],
      [column - 1, row],
      [column, row - 1],
    ] as const) {
      const fits = Math.hypot(Math.max(-i, i + 1), Math.max(-j, j + 1)) <= REACH_SQUARES;
      if (fits && has(i, j) && !seen.has(`${i},${j}`) && found.length < count) found.push([i, j]);
      seen.add(`${i},${j}`);
    }
  }
  return found.map(([i, j]) => ({ x: (i + 0.5) * PLANK_U, z: (j + 0.5) * PLANK_U }));
}

/** A raft of the greatest size that is full of holes, so its outline has some 900 corners. Its middle is solid. */
export const AWKWARD_RAFT: Point[] = planksOf(
  MAX_PLANKS,
  (i, j) => Math.max(Math.abs(i), Math.abs(j)) <= 2 || i === 0 || j % 3 === 0 || (i + j) % 2 === 0,
);

export const starOf = (points: number, radius: number): Point[] =>
  Array.from({ length: points }, (_, at) => polar(ORIGIN, (at * TAU) / points, at % 2 ? radius / 2 : radius));
