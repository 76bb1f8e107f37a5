import { length, MAX_PLATFORM_RADIUS_U, type Point } from "../geometry.ts";
import { crossing, type Edge, edgesOf, nearestOn } from "./edges.ts";
import { type Rectangle, rectangleOf } from "./rectangles.ts";

// A shape as its author gives it: what is accepted, and how it is written as text.

/** Describes a shape as the union of simple polygons, convex or not, in an entity's own frame. */
export type Polygons = readonly (readonly Readonly<Point>[])[];

/** A polygon that has been checked, with all that follows from it alone. Each shape that has the polygon shares it. */
export interface Part {
  /** Frozen, rounded and with no repeated points. */
  readonly polygon: Polygons[number];
  readonly text: string;
  /** Its corners, running from +x towards +z. */
  readonly ring: Point[];
  /** How far it reaches from the origin. */
  readonly radius: number;
  readonly rectangle: Rectangle | undefined;
}

/** By `polygon`. An edit of a shape gives most of its polygons back, and they need no second check. */
const parts = new WeakMap<object, Part>();

/** The most points that the polygons of one shape may have together. */
export const MAX_SHAPE_POINTS = 2048;

/** Points are rounded to this many steps a unit. Products of two such coordinates are still exact in a double. */
export const STEPS_PER_U = 1e6;

/** A polygon thinner than this on average could vanish in rounding. */
const LEAST_WIDTH_U = 4 / STEPS_PER_U;

// Adding 0 turns -0, which a save cannot hold, into 0.
const snapCoordinate = (value: number): number => Math.round(value * STEPS_PER_U) / STEPS_PER_U + 0;

/** Rounds a point as a shape's points are rounded. */
export const snap = ({ x, z }: Point): Point => ({ x: snapCoordinate(x), z: snapCoordinate(z) });

const stepsIn = (value: unknown): number =>
  typeof value === "number" ? Math.round(value * STEPS_PER_U) : Number.NaN;

const isSame = (a: Point, b: Point): boolean => a.x === b.x && a.z === b.z;

const show = ({ x, z }: Point): string => `${x},${z}`;

/** Polygons as text, such as "0,0 4,0 4,2;0,0 0,4 -2,4". */
export const formatPolygons = (polygons: Polygons): string =>
  polygons.map((polygon) => polygon.map(show).join(" ")).join(";");

const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

/**
 * Reads what `formatPolygons` writes, with any spacing. Throws, naming the polygon, for what is not a point. A polygon
 * that is among the `known` ones is not read again.
 */
export function parsePolygons(text: string, known: readonly Part[] = []): Polygons {
  const byText = new Map(known.map((part) => [part.text, part.polygon]));
  const texts = text.split(";").map((each) => each.trim());
  if (texts.at(-1) === "") texts.pop();
  return texts.map((each, index) => {
    const polygon = byText.get(each);
    if (polygon) return polygon;
    const words = each
      .split(",")
      .map((piece) => piece.trim())
      .join(",")
      .split(/\s+/)
      .filter(Boolean);
    return words.map((word) => {
      const numbers = word.split(",");
      if (numbers.length === 2 && numbers.every((number) => NUMBER.test(number)))
        return { x: Number(numbers[0]), z: Number(numbers[1]) };
      const found = JSON.stringify(word.slice(0, 40));
      throw new Error(
        `polygon ${index + 1} has ${found} where a point of two finite numbers, such as 3,-2, should be`,
      );
    });
  });
}

/** Positive for a ring that runs from +x towards +z. */
export const signedArea = (ring: readonly Point[]): number =>
  edgesOf(ring).reduce((sum, { from, to }) => sum + from.x * to.z - to.x * from.z, 0) / 2;

/** Twice the signed area of three points, in steps, which is exact. Positive if they turn from +x towards +z. */
export function turnOf(a: Point, b: Point, c: Point): number {
  const steps = (value: number): number => Math.round(value * STEPS_PER_U);
  return steps(b.x - a.x) * steps(c.z - b.z) - steps(b.z - a.z) * steps(c.x - b.x);
}

/** A polygon with no repeated or collinear points. */
function cornersOf(polygon: readonly Point[]): Point[] {
  const corners: Point[] = [];
  const isStraight = (a: number, b: number, c: number): boolean =>
    corners.length >= 3 &&
    turnOf(corners.at(a) as Point, corners.at(b) as Point, corners.at(c) as Point) === 0;
  for (const point of polygon) {
    corners.push(point);
    while (isStraight(-3, -2, -1)) corners.splice(-2, 1);
  }
  while (isStraight(-2, -1, 0) || isStraight(-1, 0, 1)) corners.splice(isStraight(-2, -1, 0) ? -1 : 0, 1);
  return corners;
}

/** The corners of a sound polygon, running from +x towards +z. */
export function ringOf(polygon: readonly Point[]): Point[] {
  const corners = cornersOf(polygon);
  return signedArea(corners) < 0 ? corners.reverse() : corners;
}

function meeting(a: Edge, b: Edge): Point | undefined {
  const gapInX = Math.abs(a.from.x + a.to.x - b.from.x - b.to.x) - Math.abs(a.dx) - Math.abs(b.dx);
  if (gapInX > 1 / STEPS_PER_U) return undefined;
  const share = crossing(a.from, a.to, b);
  if (share !== undefined) return { x: a.from.x + a.dx * share, z: a.from.z + a.dz * share };
  const liesOn = (point: Point, edge: Edge): boolean => {
    const { x, z } = nearestOn(edge, point);
    return length(x - point.x, z - point.z) < 0.1 / STEPS_PER_U;
  };
  return liesOn(a.from, b) ? a.from : liesOn(b.from, a) ? b.from : undefined;
}

/** Where the first edge that meets a later one, other than its neighbours, does so. */
function firstMeeting(edges: readonly Edge[]): Point | undefined {
  // In order of z, each edge is tried only against those that start before it ends.
  const order = edges
    .map((_, index) => index)
    .sort((a, b) => (edges[a] as Edge).minZ - (edges[b] as Edge).minZ);
  let first: Point | undefined;
  let least = Number.POSITIVE_INFINITY;
  for (const [at, index] of order.entries()) {
    const { maxZ } = edges[index] as Edge;
    for (let next = at + 1; next < order.length; next++) {
      const other = order[next] as number;
      if ((edges[other] as Edge).minZ > maxZ) break;
      const low = Math.min(index, other);
      const high = Math.max(index, other);
      const rank = low * edges.length + high;
      if (high - low === 1 || high - low === edges.length - 1 || rank > least) continue;
      const point = meeting(edges[low] as Edge, edges[high] as Edge);
      if (point) [first, least] = [point, rank];
    }
  }
  return first;
}

export function whyNotSimple(corners: readonly Point[]): string | undefined {
  const edges = edgesOf(corners);
  const point = firstMeeting(edges);
  if (point) return `crosses itself at ${show(snap(point))}, in u from the entity's centre`;
  const perimeter = edges.reduce((sum, { dx, dz }) => sum + length(dx, dz), 0);
  return 2 * Math.abs(signedArea(corners)) > perimeter * LEAST_WIDTH_U ? undefined : "has no area";
}

function checkPolygon(given: unknown, number: number): Part {
  const bad = (why: string): Error => new Error(`polygon ${number} ${why}`);
  if (!Array.isArray(given)) throw bad("is not a list of points");
  const polygon = Array.from(given, (point: Point | undefined, index) => {
    if (!point || !Number.isFinite(point.x) || !Number.isFinite(point.z))
      throw bad(`is not finite: its point ${index + 1} needs finite numbers for x and z`);
    if (length(point.x, point.z) > MAX_PLATFORM_RADIUS_U + 1 / STEPS_PER_U)
      throw bad(`reaches past ${MAX_PLATFORM_RADIUS_U} u from the entity's centre, at ${show(point)}`);
    const snapped = snap(point);
    // Rounding must not carry a point on the limit past it, or the shape would not load.
    const inwards = (value: number): number => snapCoordinate(value - (2 * Math.sign(value)) / STEPS_PER_U);
    const fits = length(snapped.x, snapped.z) <= MAX_PLATFORM_RADIUS_U;
    return Object.freeze(fits ? snapped : { x: inwards(snapped.x), z: inwards(snapped.z) });
  }).filter((point, index, all) => index === 0 || !isSame(point, all[index - 1] as Point));
  const [first, last] = [polygon[0], polygon.at(-1)];
  if (first && last && isSame(first, last)) polygon.pop();
  const problem = whyNotSimple(cornersOf(polygon));
  if (problem) throw bad(problem);
  const ring = ringOf(polygon);
  const part = {
    polygon: Object.freeze(polygon),
    text: formatPolygons([polygon]),
    ring,
    radius: Math.max(...polygon.map(({ x, z }) => length(x, z))),
    rectangle: rectangleOf(ring),
  };
  parts.set(polygon, part);
  return part;
}

/** How many of a polygon's points count towards the limit. */
function pointsIn(polygon: unknown): number {
  if (!Array.isArray(polygon)) return 0;
  const [first, last] = [polygon[0], polygon.at(-1)];
  return Math.max(0, polygon.length - Number(first?.x === last?.x && first?.z === last?.z));
}

/** Makes a function that finds the part with a polygon's points, for a game that builds its lists anew for each edit. */
function finderIn(known: readonly Part[]): (polygon: unknown) => Part | undefined {
  const mix = (key: number, value: unknown): number => Math.imul(key ^ stepsIn(value), 0x9e3779b1) >> 2;
  const keyOf = (polygon: readonly Point[]): number =>
    polygon.reduce((key, point) => mix(mix(key, point?.x), point?.z), 1);
  let byKey: Map<number, Part> | undefined;
  return (polygon) => {
    if (!Array.isArray(polygon) || polygon.length > MAX_SHAPE_POINTS) return undefined;
    byKey ??= new Map(known.map((part) => [keyOf(part.polygon), part]));
    const part = byKey.get(keyOf(polygon));
    const isGiven = ({ x, z }: Point, at: number): boolean =>
      stepsIn(polygon[at]?.x) === stepsIn(x) && stepsIn(polygon[at]?.z) === stepsIn(z);
    return part?.polygon.length === polygon.length && part.polygon.every(isGiven) ? part : undefined;
  };
}

/**
 * Checks a shape's polygons, except those that are among `before`. Throws an error that names a bad one and says why.
 */
export function checkPolygons(given: unknown, before: readonly Part[] = []): Part[] {
  if (!Array.isArray(given) || given.length === 0)
    throw new Error("a shape must be a list of one or more polygons, each a list of points");
  const find = finderIn(before);
  let points = 0;
  return Array.from(given).map((polygon, index) => {
    const known = parts.get(polygon) ?? find(polygon);
    points += known?.polygon.length ?? pointsIn(polygon);
    if (points > MAX_SHAPE_POINTS)
      throw new Error(
        `polygon ${index + 1} brings the shape to ${points} points, and the limit (MAX_SHAPE_POINTS) is ${MAX_SHAPE_POINTS}`,
      );
    return known ?? checkPolygon(polygon, index + 1);
  });
}
