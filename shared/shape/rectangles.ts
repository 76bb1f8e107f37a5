import type { Point } from "../geometry.ts";

// The union of upright rectangles, such as planks or tiles. Their sides cut the plane into cells, and a walk round the
// covered cells gives the outline, in a small part of the time that clipping takes.

/** A grid of more cells than this would cost as much as clipping. */
const MAX_CELLS = 2 ** 16;

/** A rectangle whose sides run along the axes. */
export interface Rectangle {
  minX: number;
  minZ: number;
  maxX: number;
  maxZ: number;
}

/** Undefined unless these corners make one. */
export function rectangleOf(ring: readonly Point[]): Rectangle | undefined {
  if (ring.length !== 4) return undefined;
  const [a, b, c, d] = ring as [Point, Point, Point, Point];
  const isUpright =
    (a.x === b.x && b.z === c.z && c.x === d.x && d.z === a.z) ||
    (a.z === b.z && b.x === c.x && c.z === d.z && d.x === a.x);
  if (!isUpright) return undefined;
  return {
    minX: Math.min(a.x, c.x),
    minZ: Math.min(a.z, c.z),
    maxX: Math.max(a.x, c.x),
    maxZ: Math.max(a.z, c.z),
  };
}

/** The lines on which sides lie, in order, and the number of each. */
function linesOf(values: Set<number>): { lines: number[]; numbers: Map<number, number> } {
  const lines = [...values].sort((a, b) => a - b);
  return { lines, numbers: new Map(lines.map((line, number) => [line, number])) };
}

/** The boundary of the union, as `unite` gives it. Undefined if the lines of two sides are within `seam`, or are too many. */
export function uniteRectangles(rectangles: readonly Rectangle[], seam: number): Point[][] | undefined {
  const [allX, allZ] = [new Set<number>(), new Set<number>()];
  for (const { minX, minZ, maxX, maxZ } of rectangles) {
    allX.add(minX).add(maxX);
    allZ.add(minZ).add(maxZ);
  }
  const [xs, zs] = [linesOf(allX), linesOf(allZ)];
  const hasSeam = (lines: number[]): boolean =>
    lines.some((line, at) => line - (lines[at - 1] ?? -Infinity) <= seam);
  // There is an empty cell beyond each side. A cell shares its index with its corner of least x and z.
  const width = allX.size + 1;
  const size = width * (allZ.size + 1);
  if (size > MAX_CELLS || hasSeam(xs.lines) || hasSeam(zs.lines)) return undefined;

  // Marks at the four corners add up, along rows and columns, to how many rectangles cover each cell.
  const cover = new Int16Array(size);
  const mark = (at: number, by: number): void => {
    cover[at] = (cover[at] as number) + by;
  };
  for (const { minX, minZ, maxX, maxZ } of rectangles) {
    const left = (xs.numbers.get(minX) as number) + 1;
    const right = (xs.numbers.get(maxX) as number) + 1;
    const top = ((zs.numbers.get(minZ) as number) + 1) * width;
    const bottom = ((zs.numbers.get(maxZ) as number) + 1) * width;
    mark(top + left, 1);
    mark(top + right, -1);
    mark(bottom + left, -1);
    mark(bottom + right, 1);
  }
  for (let at = 1; at < size; at++) mark(at, cover[at - 1] as number);
  for (let at = width; at < size; at++) mark(at, cover[at - width] as number);

  return trace(cover, width, (corner) => ({
    x: xs.lines[(corner % width) - 1] as number,
    z: zs.lines[Math.floor(corner / width) - 1] as number,
  }));
}

/** Walks round the covered cells. Two that meet only at a corner are joined there. */
function trace(cover: Int16Array, width: number, pointAt: (corner: number) => Point): Point[][] {
  // By heading, from +x round towards +z: the step to the next corner, and the cell that lies inside of that step.
  const steps = [1, width, -1, -width];
  const insides = [0, -1, -width - 1, -width];
  const isCovered = (corner: number, heading: number): boolean =>
    cover[corner + (insides[heading & 3] as number)] !== 0;
  const walked = new Uint8Array(cover.length);
  const rings: Point[][] = [];
  for (let start = width; start < cover.length; start++) {
    if (walked[start] || !isCovered(start, 0) || isCovered(start, 3)) continue;
    const ring: Point[] = [];
    let [corner, heading] = [start, 0];
    do {
      if (heading === 0) walked[corner] = 1;
      corner += steps[heading] as number;
      const turn = isCovered(corner, heading + 3) ? 3 : isCovered(corner, heading) ? 0 : 1;
      if (turn !== 0) ring.push(pointAt(corner));
      heading = (heading + turn) & 3;
    } while (corner !== start || heading !== 0);
    rings.push(ring);
  }
  return rings;
}
