import {
  bodyAt,
  distance,
  type Entity,
  gapTo,
  MAX_PLATFORM_RADIUS_U,
  ORIGIN,
  type Point,
  type Polygons,
  shapeOf,
} from "../../kernel/index.ts";

// A raft keeps no list of planks. They are those polygons of its shape that are squares of this grid, in its own frame.

/** The side of a plank. */
export const PLANK_U = 2;

const HALF_U = PLANK_U / 2;

/** A plank, as its centre. */
export type Cell = Point;

const middle = (coordinate: number): number => Math.floor(coordinate / PLANK_U) * PLANK_U + HALF_U;

const cellAt = ({ x, z }: Point): Cell => ({ x: middle(x), z: middle(z) });

/** Cells along a side of the grid, which reaches one cell past the largest raft all round. */
const SIDE = 2 * (MAX_PLATFORM_RADIUS_U / PLANK_U + 1);

const indexOf = ({ x, z }: Cell): number =>
  (Math.floor(z / PLANK_U) + SIDE / 2) * SIDE + Math.floor(x / PLANK_U) + SIDE / 2;

const NEIGHBOUR_STEPS = [1, -1, SIDE, -SIDE];

export const squareOf = ({ x, z }: Cell): Point[] => [
  { x: x - HALF_U, z: z - HALF_U },
  { x: x + HALF_U, z: z - HALF_U },
  { x: x + HALF_U, z: z + HALF_U },
  { x: x - HALF_U, z: z + HALF_U },
];

const neighboursOf = ({ x, z }: Cell): Cell[] => [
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

/** How far a point is from a plank. */
export const gapFrom = (point: Point, cell: Cell): number => distance(nearestIn(cell, point), point);

/** The cell of a polygon that is a plank. */
function cellOf(polygon: Polygons[number]): Cell | undefined {
  if (polygon.length !== 4) return undefined;
  const [first, opposite] = [polygon[0] as Point, polygon[2] as Point];
  const cell = cellAt({ x: (first.x + opposite.x) / 2, z: (first.z + opposite.z) / 2 });
  const isCorner = ({ x, z }: Point): boolean =>
    Math.abs(x - cell.x) === HALF_U && Math.abs(z - cell.z) === HALF_U;
  return polygon.every(isCorner) ? cell : undefined;
}

interface Planks {
  /** For each polygon, its cell if it is a plank. */
  cells: (Cell | undefined)[];
  /** 1 at the index of each plank. */
  laid: Uint8Array;
}

/** One edit asks several times, and a shape is the same list until it changes. */
const known = new WeakMap<Polygons, Planks>();

function planksOf(raft: Entity): Planks {
  const polygons = shapeOf(raft) ?? [];
  let planks = known.get(polygons);
  if (!planks) {
    planks = { cells: polygons.map(cellOf), laid: new Uint8Array(SIDE * SIDE) };
    for (const cell of planks.cells) if (cell) planks.laid[indexOf(cell)] = 1;
    known.set(polygons, planks);
  }
  return planks;
}

export const hasPlanks = (raft: Entity): boolean => planksOf(raft).laid.includes(1);

/** A raft's planks within `reach` of a point in its frame, oldest first. */
export function planksNear(raft: Entity, point: Point, reach: number): Cell[] {
  const isClose = ({ x, z }: Cell): boolean =>
    Math.abs(x - point.x) <= reach + PLANK_U && Math.abs(z - point.z) <= reach + PLANK_U;
  return planksOf(raft).cells.filter(
    (cell): cell is Cell => !!cell && isClose(cell) && gapFrom(point, cell) <= reach,
  );
}

/** The cells within `reach` of a point that are beside a raft's planks, and are not deck yet. */
export const openCellsNear = (raft: Entity, point: Point, reach: number): Cell[] =>
  planksNear(raft, point, reach + 2 * PLANK_U)
    .flatMap(neighboursOf)
    .filter((cell) => gapFrom(point, cell) <= reach && !planksOf(raft).laid[indexOf(cell)])
    .filter((cell) => gapTo(bodyAt(raft, ORIGIN), cell) > 0);

/** A raft's polygons, but for one plank. */
export function without(raft: Entity, plank: Cell): Polygons | undefined {
  const { cells } = planksOf(raft);
  return shapeOf(raft)?.filter((_, at) => cells[at]?.x !== plank.x || cells[at]?.z !== plank.z);
}

/** Whether the raft would be nothing without a plank, or would come apart. */
export function isNeeded(raft: Entity, plank: Cell): boolean {
  const rest = planksOf(raft).laid.slice();
  rest[indexOf(plank)] = 0;
  if (!rest.includes(1)) return true;
  const beside = NEIGHBOUR_STEPS.map((step) => indexOf(plank) + step).filter((index) => rest[index]);
  // A flood from one neighbour must reach the others.
  const reached = beside.slice(0, 1);
  for (const index of reached) {
    if (!rest[index]) continue;
    rest[index] = 0;
    if (!beside.some((each) => rest[each])) return false;
    for (const step of NEIGHBOUR_STEPS) if (rest[index + step]) reached.push(index + step);
  }
  return beside.length > 0;
}
