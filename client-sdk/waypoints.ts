import { toWorld } from "../shared/frames.ts";
import { distance, length, type Point } from "../shared/geometry.ts";
import { type Body, bodyInWorld, gapTo, keepInside } from "../shared/shape/body.ts";
import { edgesOf } from "../shared/shape/edges.ts";
import { insideOf, outsideOf, sweep } from "../shared/shape/sweep.ts";
import type { Terrain } from "../shared/terrain.ts";
import type { Replica } from "./entity.ts";

/** A search tries this many corners, those least out of the way. */
const MAX_CORNERS = 64;

/** How far a corner is passed, beyond touching it. A walker steers by a position that is a round trip old. */
const BERTH_U = 0.3;

/** The share of its radius that a walker needs from a wall. It slides past one that it only brushes. */
const BRUSH = 0.8;

/** The distances from a rim at which footing is looked for. A hop is sure to clear the last. */
const HOP_GAPS_U = [0.75, 1.5, 2.5];
const RIM_STEP_U = 1;
const RIM_INSET_U = 0.6;

/** Within this distance of where a hop starts, a walker heads for where it lands. */
const RUN_UP_U = 1.5;

/** A place to hop on or off a shaped deck. */
interface Gangway {
  aboard: Point;
  off: Point;
}

/** The places round a shaped deck that have footing within a hop. A circle has none: any line to its centre will do. */
export function gangwaysOf(deck: Body, isFooting: (point: Point) => boolean): Gangway[] {
  return (deck.geometry?.edges ?? []).flatMap(({ from, dx, dz, normal }) => {
    const steps = Math.ceil(length(dx, dz) / RIM_STEP_U);
    return Array.from({ length: steps }, (_, step) => (step + 0.5) / steps).flatMap((share) => {
      const out = (by: number): Point =>
        toWorld(deck, { x: from.x + dx * share + normal.x * by, z: from.z + dz * share + normal.z * by });
      const off = HOP_GAPS_U.map(out).find((point) => isFooting(point) && gapTo(deck, point) > 0);
      return off ? [{ aboard: keepInside(deck, out(0), RIM_INSET_U), off }] : [];
    });
  });
}

/** The point to walk straight at, on the way to a goal. All points are in the world. */
export function waypoint(
  me: Replica,
  entities: Iterable<Replica>,
  terrain: Terrain,
  target: Point | Replica,
): Point {
  const shaped = [...entities].filter(({ geometry }) => geometry);
  const here = me.position;
  const goal = "position" in target ? target.position : target;
  const deck = me.platform && bodyInWorld(me.platform);
  const walls = shaped.filter((entity) => entity.hasTag("solid") && entity !== target).map(bodyInWorld);
  const isFree = (point: Point): boolean => walls.every((wall) => gapTo(wall, point) >= me.radius * BRUSH);
  const isFooting = (point: Point): boolean => (deck ? gapTo(deck, point) < 0 : terrain.isLand(point));
  const scene = {
    walls,
    deck,
    radius: me.radius,
    canStand: (point: Point) => isFooting(point) && isFree(point),
  };

  const goalDeck = shaped.find(
    (entity) =>
      entity.hasTag("walkableplatform") && (entity === target || gapTo(bodyInWorld(entity), goal) <= 0),
  );
  const hops: [from: Point, to: Point][] = [];
  if (goalDeck && goalDeck !== me.platform)
    for (const { aboard, off } of gangwaysOf(bodyInWorld(goalDeck), isFooting)) hops.push([off, aboard]);
  // What rides a deck may lie beyond its rim, as a bumper does.
  const next = "position" in target && (target.hasTag("walkableplatform") ? target : target.platform);
  if (hops.length === 0 && deck && gapTo(deck, goal) > 0 && next !== me.platform) {
    const across = next ? gangwaysOf(deck, (point) => gapTo(bodyInWorld(next), point) < 0) : [];
    const gangways = across.length > 0 ? across : gangwaysOf(deck, (point) => terrain.isLand(point));
    for (const { aboard, off } of gangways) hops.push([aboard, off]);
  }
  const [hop] = hops
    .filter(([from, to]) => isFree(to) && isFree(from) && passes(scene, from, to))
    .sort(([a], [b]) => distance(here, a) - distance(here, b));
  if (!hop) return firstCorner(scene, here, goal);
  const [from, to] = hop;
  return distance(here, from) < RUN_UP_U && passes(scene, here, to) ? to : firstCorner(scene, here, from);
}

interface Scene {
  walls: readonly Body[];
  /** The deck underfoot. */
  deck: Body | undefined;
  /** The walker's. */
  radius: number;
  canStand(point: Point): boolean;
}

/** Whether a straight walk meets no wall and crosses no `rim`. One that starts or ends beside a wall may stay as near to it. */
function passes({ walls, radius }: Scene, from: Point, to: Point, rim?: Body): boolean {
  const barriers = walls
    .filter((wall) => distance(wall, from) <= wall.radius + radius + distance(from, to))
    .map((wall) =>
      outsideOf(wall, 0, Math.min(radius, Math.abs(gapTo(wall, from)), Math.abs(gapTo(wall, to))) * BRUSH),
    );
  return !sweep(rim ? [...barriers, insideOf(rim)] : barriers, from, to);
}

/** Points beside the corners that a walker has to go round: with `side` 1 outside a wall, and with -1 inside a deck. */
function cornersOf(body: Body, side: 1 | -1, clearance: number): Point[] {
  return (body.geometry?.outline ?? []).flatMap((ring) =>
    edgesOf(ring).flatMap((edge, at, edges) => {
      const before = edges.at(at - 1) ?? edge;
      if ((before.dx * edge.dz - before.dz * edge.dx) * side <= 0) return [];
      const [x, z] = [before.normal.x + edge.normal.x, before.normal.z + edge.normal.z];
      // As far out as the two sides' offsets meet, but no further than for a right angle.
      const reach = (side * clearance * Math.min(2 / length(x, z), Math.SQRT2)) / length(x, z);
      return [toWorld(body, { x: edge.from.x + x * reach, z: edge.from.z + z * reach })];
    }),
  );
}

/** The first turn of the shortest way by corners. It is the goal itself if that is in sight, or there is no such way. */
function firstCorner(scene: Scene, here: Point, goal: Point): Point {
  const { walls, deck, radius } = scene;
  // A walk to a point of the deck underfoot must stay on that deck.
  const sees = (from: Point, to: Point): boolean =>
    passes(scene, from, to, deck && gapTo(deck, to) <= 0 ? deck : undefined);
  if (sees(here, goal)) return goal;
  const detour = (point: Point): number => distance(here, point) + distance(point, goal);
  const corners = walls
    .flatMap((wall) => cornersOf(wall, 1, radius + BERTH_U))
    .concat(deck ? cornersOf(deck, -1, RIM_INSET_U) : [])
    .map((point) => (deck && gapTo(deck, point) < BERTH_U ? keepInside(deck, point, BERTH_U / 2) : point))
    .filter((point) => scene.canStand(point) && distance(here, point) > BERTH_U)
    .sort((a, b) => detour(a) - detour(b))
    .slice(0, MAX_CORNERS);

  // Dijkstra's search, back from the goal, so that each corner knows the next.
  const open = [...corners, here].map((point) => ({ point, cost: Number.POSITIVE_INFINITY, next: goal }));
  for (let best = { point: goal, cost: 0, next: goal }; best.point !== here; ) {
    for (const node of open) {
      const cost = best.cost + distance(node.point, best.point);
      if (cost < node.cost && sees(node.point, best.point)) Object.assign(node, { cost, next: best.point });
    }
    best = open.reduce((a, b) => (b.cost < a.cost ? b : a));
    if (best.point === here || best.cost === Number.POSITIVE_INFINITY) return best.next;
    open.splice(open.indexOf(best), 1);
  }
  return goal;
}
