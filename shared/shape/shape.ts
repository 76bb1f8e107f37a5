import { distance, type Point } from "../geometry.ts";
import { EdgeGrid, ON_EDGE_U } from "./edge-grid.ts";
import { type Edge, edgesOf, nearestOn, passage } from "./edges.ts";
import { checkPolygons, MAX_SHAPE_POINTS, type Part, type Polygons } from "./polygons.ts";
import { unite } from "./union.ts";

/** Polygons that cross each other add corners to the outline, and a lattice adds very many. */
const MAX_OUTLINE_CORNERS = 2 * MAX_SHAPE_POINTS;

/** A fleet of one kind shares one shape, and so its outline and grid. This many of the latest are kept for that. */
const MAX_SHARED = 64;
const shared = new Map<string, Shape>();

/** How often a point is pushed away from one side of a corner and then the other. */
const CORNER_PASSES = 12;

/** A point that is this share of the way in has gone far enough, since the pushes in a sharp corner never quite end. */
const DEEP_ENOUGH = 0.97;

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
  /** One for each polygon. An edited shape has the same ones for the polygons that it kept. */
  readonly parts: readonly Part[];
  /** The polygons as they are saved and sent. */
  readonly text: string;
  /** The radius of the enclosing circle round the origin. */
  readonly radius: number;
  /** The boundary of the union, as `unite` gives it. */
  readonly outline: Polygons;
  readonly edges: readonly Edge[];
  #edgeGrid: EdgeGrid | undefined;
  readonly #derived = new Map<unknown, unknown>();

  /** Throws, saying which polygon and why, for a bad shape. `before` is the one that it replaces. */
  static of(given: unknown, before?: Shape): Shape {
    const parts = checkPolygons(given, before?.parts);
    const text = parts.map((part) => part.text).join(";");
    const shape = shared.get(text) ?? new Shape(parts, text);
    // The steps of an edit are seldom seen again. Kept, they would push out the fleets' shapes and burden the collector.
    if (before && parts.some((part) => before.parts.includes(part))) return shape;
    shared.delete(text);
    shared.set(text, shape);
    if (shared.size > MAX_SHARED) shared.delete(shared.keys().next().value as string);
    return shape;
  }

  private constructor(parts: readonly Part[], text: string) {
    this.parts = parts;
    this.polygons = Object.freeze(parts.map(({ polygon }) => polygon));
    this.text = text;
    this.radius = Math.max(...parts.map(({ radius }) => radius));
    this.outline = Object.freeze(
      unite(parts).map((ring) => Object.freeze(ring.map((point) => Object.freeze(point)))),
    );
    this.edges = this.outline.flatMap(edgesOf);
    if (this.edges.length === 0) throw new Error("its polygons have no area");
    if (this.edges.length > MAX_OUTLINE_CORNERS)
      throw new Error(
        `its polygons cross to make an outline of ${this.edges.length} corners, and the limit is ${MAX_OUTLINE_CORNERS}`,
      );
  }

  /**
   * @internal What `make` gives for this shape, worked out once. A `WeakMap` would do the same, but its values outlive
   * the collector's quick passes, and a raft that is being edited leaves many large ones.
   */
  derived<Value>(make: (shape: Shape) => Value): Value {
    if (!this.#derived.has(make)) this.#derived.set(make, make(this));
    return this.#derived.get(make) as Value;
  }

  get #grid(): EdgeGrid {
    this.#edgeGrid ??= new EdgeGrid(this.edges, this.radius);
    return this.#edgeGrid;
  }

  /** How far a point is from the outline. Negative inside. */
  gap(point: Point): number {
    return this.#grid.gap(point.x, point.z);
  }

  /** Whether that is over `limit`, which is quicker to tell. */
  isBeyond(point: Point, limit: number): boolean {
    return this.isBeyondAt(point.x, point.z, limit);
  }

  isBeyondAt(x: number, z: number, limit: number): boolean {
    return this.#grid.exceeds(x, z, limit);
  }

  nearestEdge(point: Point): Edge {
    return this.#grid.nearestEdge(point);
  }

  nearest(from: Point): Nearest {
    const gap = this.gap(from);
    const edge = this.#grid.nearestEdge(from);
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
    for (let depth = Math.min(inset, this.radius); depth > ON_EDGE_U; depth /= 2) {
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
    for (const edge of this.edges) {
      const share = passage(from, to, edge, way);
      if (share !== undefined) found.push({ share, edge });
    }
    return found.sort((a, b) => a.share - b.share);
  }

  /** At least the edges that come within `reach` of a line. */
  edgesNear(from: Point, to: Point, reach: number): Edge[] {
    const size = distance(from, to);
    const [x, z] = [(to.x - from.x) / size, (to.z - from.z) / size];
    return this.edges.filter((edge) => {
      // The edge's two ends are measured across the line, and then along it.
      const across = (edge.from.z - from.z) * x - (edge.from.x - from.x) * z;
      const acrossEnd = across + edge.dz * x - edge.dx * z;
      if (Math.min(across, acrossEnd) > reach || Math.max(across, acrossEnd) < -reach) return false;
      const along = (edge.from.x - from.x) * x + (edge.from.z - from.z) * z;
      const alongEnd = along + edge.dx * x + edge.dz * z;
      return Math.min(along, alongEnd) <= size + reach && Math.max(along, alongEnd) >= -reach;
    });
  }
}
