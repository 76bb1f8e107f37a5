import { distance, distanceToSegment, length, type Point } from "../geometry.ts";
import { MAX_PLATFORM_RADIUS_U } from "../tuning.ts";
import { crossing, type Edge, edgesOf, encloses, nearestOn, squaredGap } from "./edges.ts";
import { checkPolygons, formatPolygons, MAX_SHAPE_POINTS, type Polygons, ringOf } from "./polygons.ts";
import { unite } from "./union.ts";

/** Polygons that cross each other add corners to the outline, and a lattice adds very many. */
const MAX_OUTLINE_CORNERS = 2 * MAX_SHAPE_POINTS;

/** Up to this many edges, trying all is quicker than looking up a cell. */
const FEW_EDGES = 16;

/** Cells are 1 u a side, and there are none further than this from the centre along either axis. */
const GRID_U = MAX_PLATFORM_RADIUS_U + 8;

/** A point this near the outline is on it. */
const ON_EDGE_U = 1e-9;

/** How often a point is pushed away from one side of a corner and then the other. */
const CORNER_PASSES = 12;

/** A point that is this share of the way in has gone far enough, since the pushes in a sharp corner never quite end. */
const DEEP_ENOUGH = 0.97;

interface Cell {
  /** All that can be the nearest edge to a point in the cell. */
  near: readonly Edge[];
  /** All that a point's row can meet. */
  row: readonly Edge[];
  /** Undefined if the outline may pass through it. */
  inside: boolean | undefined;
}

/** The point of an outline that is nearest to another. */
export interface Nearest {
  point: Point;
  /** Of unit length, and outwards. */
  normal: Point;
  /** How far the other point is from it. Negative inside. */
  gap: number;
}

/** A union of polygons, in its own frame. It never changes. */
export class Shape {
  readonly polygons: Polygons;
  /** The polygons as they are saved and sent. */
  readonly text: string;
  /** That of the enclosing circle round the origin. */
  readonly radius: number;
  /** The boundary of the union, as `unite` gives it. */
  readonly outline: Polygons;
  readonly edges: readonly Edge[];
  readonly #whole: Cell;
  /** Filled in as they are visited, so a step costs the same on a deck of any size. */
  #cells: Map<number, Cell> | undefined;
  #rows: Map<number, Edge[]> | undefined;

  /** Throws, saying which polygon and why, for a bad shape. */
  constructor(polygons: unknown) {
    this.polygons = checkPolygons(polygons);
    this.text = formatPolygons(this.polygons);
    this.radius = Math.max(...this.polygons.flat().map(({ x, z }) => length(x, z)));
    this.outline = unite(this.polygons.map(ringOf));
    this.edges = this.outline.flatMap(edgesOf);
    if (this.edges.length === 0) throw new Error("its polygons have no area");
    if (this.edges.length > MAX_OUTLINE_CORNERS)
      throw new Error(
        `its polygons cross to make an outline of ${this.edges.length} corners, and the limit is ${MAX_OUTLINE_CORNERS}`,
      );
    this.#whole = { near: this.edges, row: this.edges, inside: undefined };
  }

  /** How far a point is from the outline. Negative inside. */
  gap(point: Point): number {
    const cell = this.#cellAt(point);
    let least = Number.POSITIVE_INFINITY;
    for (const edge of cell.near) {
      const squared = squaredGap(edge, point);
      if (squared < least) least = squared;
    }
    const gap = Math.sqrt(least);
    if (gap < ON_EDGE_U) return 0;
    return (cell.inside ?? encloses(cell.row, point)) ? -gap : gap;
  }

  nearest(from: Point): Nearest {
    const gap = this.gap(from);
    const edge = this.#cellAt(from).near.reduce((best, each) =>
      squaredGap(each, from) < squaredGap(best, from) ? each : best,
    );
    const point = nearestOn(edge, from);
    const normal = gap === 0 ? edge.normal : { x: (from.x - point.x) / gap, z: (from.z - point.z) / gap };
    return { point, normal, gap };
  }

  /** The point `by` outside the nearest part of the outline, or inside it if `by` is negative. */
  beside(from: Point, by: number): Point {
    const { point, normal } = this.nearest(from);
    return { x: point.x + normal.x * by, z: point.z + normal.z * by };
  }

  /** A point near `from` that is `inset` inside the outline, or less where the shape is too narrow for that. */
  inside(from: Point, inset: number): Point {
    for (let depth = inset; depth > ON_EDGE_U; depth /= 2) {
      let point = from;
      for (let pass = 0; pass < CORNER_PASSES; pass++) {
        point = this.beside(point, -depth);
        if (this.gap(point) <= -depth * DEEP_ENOUGH) return point;
      }
    }
    return this.nearest(from).point;
  }

  /** Where a line passes into the shape, or with `way` 1 out of it: the share of the way along, nearest first. */
  crossings(from: Point, to: Point, way: -1 | 1 = -1): { share: number; edge: Edge }[] {
    const found: { share: number; edge: Edge }[] = [];
    // A line that starts on the outline starts a hair further back, so that rounding cannot put it on the far side.
    const back = (2 * ON_EDGE_U) / distance(from, to);
    const start = { x: from.x - (to.x - from.x) * back, z: from.z - (to.z - from.z) * back };
    for (const edge of this.edges) {
      if (((to.x - from.x) * edge.normal.x + (to.z - from.z) * edge.normal.z) * way <= 0) continue;
      const share = crossing(start, to, edge);
      if (share !== undefined) found.push({ share: Math.max(0, share * (1 + back) - back), edge });
    }
    return found.sort((a, b) => a.share - b.share);
  }

  /** How near a line that does not cross the outline comes to it. */
  gapAlong(from: Point, to: Point): number {
    let least = Math.min(Math.abs(this.gap(from)), Math.abs(this.gap(to)));
    for (const edge of this.edges) least = Math.min(least, distanceToSegment(edge.from, from, to));
    return least;
  }

  #cellAt({ x, z }: Point): Cell {
    if (this.edges.length <= FEW_EDGES || !(Math.abs(x) < GRID_U && Math.abs(z) < GRID_U)) return this.#whole;
    const [column, row] = [Math.floor(x), Math.floor(z)];
    const key = (row + GRID_U) * 2 * GRID_U + column + GRID_U;
    this.#cells ??= new Map();
    let cell = this.#cells.get(key);
    if (!cell) {
      cell = this.#makeCell(column, row);
      this.#cells.set(key, cell);
    }
    return cell;
  }

  #makeCell(column: number, top: number): Cell {
    const centre = { x: column + 0.5, z: top + 0.5 };
    const gaps = this.edges.map((edge) => Math.sqrt(squaredGap(edge, centre)));
    const least = Math.min(...gaps);
    this.#rows ??= new Map();
    const row = this.#rows.get(top) ?? this.edges.filter(({ minZ, maxZ }) => minZ <= top + 1 && maxZ >= top);
    this.#rows.set(top, row);
    // No point of the cell is more than half a diagonal from its centre.
    return {
      near: this.edges.filter((_, index) => (gaps[index] as number) <= least + Math.SQRT2 + ON_EDGE_U),
      row,
      inside: least > Math.SQRT1_2 + ON_EDGE_U ? encloses(row, centre) : undefined,
    };
  }
}
