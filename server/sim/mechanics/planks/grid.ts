import { bodyAt, type Entity, gapTo, ORIGIN, type Point, shapeOf } from "../../kernel/index.ts";

// A raft keeps no list of planks. They are those polygons of its shape that are squares of this grid, in its own frame.

/** The side of a plank. */
export const PLANK_U = 2;

const HALF_U = PLANK_U / 2;

/** A plank, as its centre. */
export type Cell = Point;

const middle = (coordinate: number): number => Math.floor(coordinate / PLANK_U) * PLANK_U + HALF_U;

export const cellAt = ({ x, z }: Point): Cell => ({ x: middle(x), z: middle(z) });

export const keyOf = ({ x, z }: Cell): string => `${x},${z}`;

export const squareOf = ({ x, z }: Cell): Point[] => [
  { x: x - HALF_U, z: z - HALF_U },
  { x: x + HALF_U, z: z - HALF_U },
  { x: x + HALF_U, z: z + HALF_U },
  { x: x - HALF_U, z: z + HALF_U },
];

export const neighboursOf = ({ x, z }: Cell): Cell[] => [
  { x: x + PLANK_U, z },
  { x: x - PLANK_U, z },
  { x, z: z + PLANK_U },
  { x, z: z - PLANK_U },
];

/** The point of a plank that is nearest to another. */
export const nearestIn = (cell: Cell, { x, z }: Point): Point => ({
  x: Math.min(cell.x + HALF_U, Math.max(cell.x - HALF_U, x)),
  z: Math.min(cell.z + HALF_U, Math.max(cell.z - HALF_U, z)),
});

/** The cell of a polygon that is a plank. */
export function cellOf(polygon: readonly Point[]): Cell | undefined {
  const mean = (axis: "x" | "z"): number =>
    polygon.reduce((sum, point) => sum + point[axis], 0) / polygon.length;
  const cell = cellAt({ x: mean("x"), z: mean("z") });
  const isCorner = ({ x, z }: Point): boolean =>
    Math.abs(x - cell.x) === HALF_U && Math.abs(z - cell.z) === HALF_U;
  return polygon.length === 4 && polygon.every(isCorner) ? cell : undefined;
}

export const planksOf = (raft: Entity): Cell[] =>
  shapeOf(raft)?.flatMap((polygon) => cellOf(polygon) ?? []) ?? [];

/** The cells beside a raft's planks that are not deck yet. */
export const openCells = (raft: Entity): Cell[] =>
  planksOf(raft)
    .flatMap(neighboursOf)
    .filter((cell) => gapTo(bodyAt(raft, ORIGIN), cell) > 0);

/** Whether the raft would be nothing without a plank, or would come apart. */
export function isNeeded(planks: readonly Cell[], plank: Cell): boolean {
  const rest = new Set(planks.map(keyOf));
  rest.delete(keyOf(plank));
  const beside = neighboursOf(plank).filter((cell) => rest.has(keyOf(cell)));
  if (rest.size === 0) return true;
  // A flood from one neighbour must reach the others.
  const reached = beside.slice(0, 1);
  for (const cell of reached) if (rest.delete(keyOf(cell))) reached.push(...neighboursOf(cell));
  return beside.some((cell) => rest.has(keyOf(cell)));
}
