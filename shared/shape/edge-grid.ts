import { clamp, type Point } from "../geometry.ts";
import { type Edge, squaredGap } from "./edges.ts";

/** The grid reaches this far beyond the enclosing circle. Further out, every edge is tried. */
const MARGIN_U = 2;

/** Cells are 1 u a side, so no point of one is further than this from its centre. The rest is for rounding. */
const HALF_DIAGONAL_U = Math.SQRT1_2 + 1e-9;

/** A cell tries the edges this near it first. Each rider of an edited deck fills a cell anew, and should not read them all. */
const NEAR_U = 4;

/** A point this near the outline is on it. */
export const ON_EDGE_U = 1e-9;

/** Edges as the numbers x, z, dx, dz and the z of the far end, side by side, since a step is mostly a wait for memory. */
type Packed = readonly number[];
const STRIDE = 5;

function pack(edges: readonly Edge[]): Packed {
  const packed: number[] = [];
  for (const { from, dx, dz, to } of edges) packed.push(from.x, from.z, dx, dz, to.z);
  return packed;
}

function leastGap(edges: Packed, x: number, z: number): number {
  let least = Number.POSITIVE_INFINITY;
  for (let at = 0; at < edges.length; at += STRIDE) {
    const offX = x - (edges[at] as number);
    const offZ = z - (edges[at + 1] as number);
    const dx = edges[at + 2] as number;
    const dz = edges[at + 3] as number;
    const share = clamp((offX * dx + offZ * dz) / (dx * dx + dz * dz), 0, 1);
    const squared = (offX - dx * share) ** 2 + (offZ - dz * share) ** 2;
    if (squared < least) least = squared;
  }
  return Math.sqrt(least);
}

/** Whether a point is inside the rings that these edges make up. Those that its row does not meet may be left out. */
function encloses(edges: Packed, x: number, z: number): boolean {
  let inside = false;
  for (let at = 0; at < edges.length; at += STRIDE) {
    const fromZ = edges[at + 1] as number;
    if (z < fromZ === z < (edges[at + 4] as number)) continue;
    if (x < (edges[at] as number) + ((z - fromZ) * (edges[at + 2] as number)) / (edges[at + 3] as number))
      inside = !inside;
  }
  return inside;
}

interface Cell {
  /** All that can be the nearest edge to a point in it. */
  edges: readonly Edge[];
  packed: Packed;
  /** All that the row of such a point can meet. */
  row: Packed;
}

/** The edges within `NEAR_U` of a row's middle, and those that the row meets. */
interface Row {
  near: readonly Edge[];
  met: Packed;
}

/** Finds how far a point is from an outline, at the same cost whatever its size. Cells are filled in as they are visited. */
export class EdgeGrid {
  readonly #whole: Cell;
  /** Cells along each half of a side. */
  readonly #half: number;
  /** The gap at the centre of each cell, or NaN if it has not been visited. */
  readonly #gaps: Float64Array;
  readonly #cells: (Cell | undefined)[];
  readonly #rows: Row[] = [];

  constructor(edges: readonly Edge[], radius: number) {
    const packed = pack(edges);
    this.#whole = { edges, packed, row: packed };
    this.#half = Math.ceil(radius) + MARGIN_U;
    this.#gaps = new Float64Array(4 * this.#half ** 2).fill(Number.NaN);
    this.#cells = new Array(this.#gaps.length);
  }

  /** Negative inside. */
  gap(x: number, z: number): number {
    const index = this.#visit(x, z);
    const cell = this.#cellAt(index);
    const gap = leastGap(cell.packed, x, z);
    if (gap < ON_EDGE_U) return 0;
    const atCentre = index < 0 ? 0 : (this.#gaps[index] as number);
    return (Math.abs(atCentre) > HALF_DIAGONAL_U ? atCentre < 0 : encloses(cell.row, x, z)) ? -gap : gap;
  }

  /** Whether the gap is over `limit`. Away from the outline this reads no edge. */
  exceeds(x: number, z: number, limit: number): boolean {
    if (limit >= 0 && this.#isInsideUnvisited(x, z)) return false;
    const index = this.#visit(x, z);
    const spare = index < 0 ? 0 : (this.#gaps[index] as number) - limit;
    return Math.abs(spare) > HALF_DIAGONAL_U ? spare > 0 : this.gap(x, z) > limit;
  }

  nearestEdge(point: Point): Edge {
    const { edges } = this.#cellAt(this.#visit(point.x, point.z));
    let nearest = edges[0] as Edge;
    let least = Number.POSITIVE_INFINITY;
    for (const edge of edges) {
      const squared = squaredGap(edge, point);
      if (squared >= least) continue;
      least = squared;
      nearest = edge;
    }
    return nearest;
  }

  /** After an edit, every rider asks whether it is still aboard. Its row can tell, which spares filling a cell for each. */
  #isInsideUnvisited(x: number, z: number): boolean {
    const index = this.#indexOf(x, z);
    return index >= 0 && !this.#cells[index] && encloses(this.#rowAt(Math.floor(z)).met, x, z);
  }

  #cellAt(index: number): Cell {
    return index < 0 ? this.#whole : (this.#cells[index] as Cell);
  }

  /** The index of a point's cell, or -1 beyond the grid. */
  #indexOf(x: number, z: number): number {
    const half = this.#half;
    if (!(Math.abs(x) < half && Math.abs(z) < half)) return -1;
    return (Math.floor(z) + half) * 2 * half + Math.floor(x) + half;
  }

  /** The same, once that cell is filled in. */
  #visit(x: number, z: number): number {
    const index = this.#indexOf(x, z);
    if (index >= 0 && Number.isNaN(this.#gaps[index])) this.#fill(index, Math.floor(x), Math.floor(z));
    return index;
  }

  #fill(index: number, left: number, top: number): void {
    const centre = { x: left + 0.5, z: top + 0.5 };
    const { near, met } = this.#rowAt(top);
    let around: readonly Edge[] = near.filter(
      ({ from, to }) =>
        Math.min(from.x, to.x) <= centre.x + NEAR_U && Math.max(from.x, to.x) >= centre.x - NEAR_U,
    );
    let gap = leastGap(pack(around), centre.x, centre.z);
    if (gap + 2 * HALF_DIAGONAL_U >= NEAR_U) {
      around = this.#whole.edges;
      gap = leastGap(this.#whole.packed, centre.x, centre.z);
    }
    const most = (gap + 2 * HALF_DIAGONAL_U) ** 2;
    const edges = around.filter((edge) => squaredGap(edge, centre) <= most);
    this.#cells[index] = { edges, packed: pack(edges), row: met };
    this.#gaps[index] = encloses(met, centre.x, centre.z) ? -gap : gap;
  }

  #rowAt(top: number): Row {
    let row = this.#rows[top + this.#half];
    if (!row) {
      const middle = top + 0.5;
      const near = this.#whole.edges.filter(
        ({ minZ, maxZ }) => minZ <= middle + NEAR_U && maxZ >= middle - NEAR_U,
      );
      row = { near, met: pack(near.filter(({ minZ, maxZ }) => minZ <= top + 1 && maxZ >= top)) };
      this.#rows[top + this.#half] = row;
    }
    return row;
  }
}
