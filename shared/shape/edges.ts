import { clamp, distance, length, type Point, pointAlong } from "../geometry.ts";

/** One side of a ring. */
export interface Edge {
  from: Point;
  to: Point;
  dx: number;
  dz: number;
  minZ: number;
  maxZ: number;
  /** Of unit length. It points outwards if the ring runs from +x towards +z round what it encloses. */
  normal: Point;
}

export function edgeOf(start: Point, end: Point): Edge {
  // Copies, since frozen points are slower to read.
  const from = { x: start.x, z: start.z };
  const to = { x: end.x, z: end.z };
  const dx = to.x - from.x;
  const dz = to.z - from.z;
  const size = length(dx, dz);
  const normal = { x: dz / size, z: -dx / size };
  return { from, to, dx, dz, minZ: Math.min(from.z, to.z), maxZ: Math.max(from.z, to.z), normal };
}

export const edgesOf = (ring: readonly Point[]): Edge[] =>
  ring.map((start, index) => edgeOf(start, ring[(index + 1) % ring.length] as Point));

const shareAlong = ({ from, dx, dz }: Edge, { x, z }: Point): number =>
  clamp(((x - from.x) * dx + (z - from.z) * dz) / (dx * dx + dz * dz), 0, 1);

export function nearestOn(edge: Edge, point: Point): Point {
  const share = shareAlong(edge, point);
  return { x: edge.from.x + edge.dx * share, z: edge.from.z + edge.dz * share };
}

export function squaredGap(edge: Edge, point: Point): number {
  const share = shareAlong(edge, point);
  const x = edge.from.x + edge.dx * share - point.x;
  const z = edge.from.z + edge.dz * share - point.z;
  return x * x + z * z;
}

/** So that a line through a corner cannot slip between its two edges by rounding. */
const END_SLACK = 1e-12;

/** The share of the way from `from` to `to` at which that line crosses an edge, if it does. */
export function crossing(from: Point, to: Point, edge: Edge): number | undefined {
  const [x, z] = [to.x - from.x, to.z - from.z];
  const across = x * edge.dz - z * edge.dx;
  if (across === 0) return undefined;
  const [offX, offZ] = [edge.from.x - from.x, edge.from.z - from.z];
  const share = (offX * edge.dz - offZ * edge.dx) / across;
  const along = (offX * z - offZ * x) / across;
  return share >= 0 && share <= 1 && along >= -END_SLACK && along <= 1 + END_SLACK ? share : undefined;
}

/** A line is taken to start this far back, so that rounding cannot put one that starts on an edge on its far side. */
const BACK_U = 2e-9;

/** The same as `crossing`, but only for a line that goes against the edge's normal, or with `way` 1 along it. */
export function passage(from: Point, to: Point, edge: Edge, way: -1 | 1 = -1): number | undefined {
  if (((to.x - from.x) * edge.normal.x + (to.z - from.z) * edge.normal.z) * way <= 0) return undefined;
  const back = BACK_U / distance(from, to);
  const share = crossing(pointAlong(from, to, -back), to, edge);
  return share === undefined ? undefined : Math.max(0, share * (1 + back) - back);
}
