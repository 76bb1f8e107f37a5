import { toLocal, toWorld } from "../frames.ts";
import { distance, length, type Point, pointAlong, towards } from "../geometry.ts";
import { besideEdge } from "./body.ts";
import { type Edge, nearestOn } from "./edges.ts";
import { type Barrier, clearanceOf, edgeOn, sweep } from "./sweep.ts";

// One short step of a round body among barriers. It ends where it was wanted if there is room, and otherwise slides
// along an outline or stops in a corner.

/** A body that is this near to having its room has it. */
const ROUNDING_U = 5e-10;

/** A step that still has no room after this many pushes is not taken. */
const MAX_PUSHES = 8;

/** A corner between straight outlines is found at once, and one between curves within a few refinements. */
const MAX_REFINEMENTS = 24;

/**
 * Takes a step from `from` towards `wanted`. A body that has room never loses it, goes no further than it wanted to, and
 * never ends further from `wanted` than it began, which is why it cannot shake. An overlapped body works its way out,
 * and gets no deeper into anything. `held` gains each barrier that pushes it back.
 */
export function slide(barriers: readonly Barrier[], from: Point, wanted: Point, held: Barrier[] = []): Point {
  const reach = distance(from, wanted);
  let point = pushClear(barriers, from, wanted, held);
  if (!point || distance(from, point) > reach + ROUNDING_U) {
    const eased = barriers.map((each) => ({ ...each, room: Math.min(each.room, clearanceOf(each, from)) }));
    point ??= pushClear(eased, from, wanted, []);
    // A step round a curve that is cut short ends on the chord, so it is pushed out again, by less each time.
    for (let cut = 0; point && cut < MAX_REFINEMENTS && distance(from, point) > reach + ROUNDING_U; cut++)
      point = pushClear(eased, from, towards(from, point, reach), []);
  }
  return point && (distance(point, wanted) <= reach + ROUNDING_U || deepestAt(barriers, from)) ? point : from;
}

/** The barrier that leaves a body least room. Taking that one first makes outlines that touch act as one. */
function deepestAt(barriers: readonly Barrier[], point: Point): Barrier | undefined {
  let deepest: Barrier | undefined;
  let most = ROUNDING_U;
  for (const barrier of barriers) {
    const depth = barrier.room - clearanceOf(barrier, point);
    if (depth <= most) continue;
    most = depth;
    deepest = barrier;
  }
  return deepest;
}

/** A barrier, and the point at which a body was too near it. */
interface Touch {
  barrier: Barrier;
  point: Point;
}

/** A point near `wanted` that has room and can be reached from `from`, if there is one. It lists what pushed in `held`. */
function pushClear(
  barriers: readonly Barrier[],
  from: Point,
  wanted: Point,
  held: Barrier[],
): Point | undefined {
  let point: Point | undefined = wanted;
  // The usual case is one round rim or mast, and a step shorter than the body's room cannot jump that.
  const lone = barriers.length === 1 && !barriers[0]?.body.geometry ? barriers[0] : undefined;
  let left: Touch | undefined;
  let right: Touch | undefined;
  for (let push = 0; point && push < MAX_PUSHES; push++) {
    const barrier = deepestAt(barriers, point);
    if (!barrier) {
      const hit = lone && distance(from, point) < lone.room ? undefined : sweep(barriers, from, point);
      if (!hit) return point;
      // The step has jumped something thin, so it goes back to just short of that.
      point = pointAlong(from, point, hit.share - ROUNDING_U / distance(from, point));
      continue;
    }
    held.push(barrier);
    const pushed = beside(barrier, point);
    const turn = (wanted.x - from.x) * (pushed.z - point.z) - (wanted.z - from.z) * (pushed.x - point.x);
    if (turn > 0) left = { barrier, point };
    else right = { barrier, point };
    // Pushed to both sides of its way, a body is in a corner, where each outline would send it into the other.
    point = left && right ? cornerOf(left, right, from) : pushed;
  }
  return undefined;
}

/** The point that has just its room from the nearest part of a barrier. */
function beside({ body, side, room }: Barrier, point: Point): Point {
  if (!body.geometry) return besideEdge(body, point, side * room);
  return toWorld(body, body.geometry.beside(toLocal(body, point), side * room));
}

/** The point that has just its room from two outlines, by Newton's method from `from`. Undefined if they do not meet. */
function cornerOf(one: Touch, two: Touch, from: Point): Point | undefined {
  const [edgeOne, edgeTwo] = [edgeAt(one), edgeAt(two)];
  let point = from;
  for (let refinement = 0; refinement < MAX_REFINEMENTS; refinement++) {
    const a = contactWith(one.barrier, edgeOne, point);
    const b = contactWith(two.barrier, edgeTwo, point);
    if (Math.abs(a.depth) + Math.abs(b.depth) < ROUNDING_U) return point;
    const across = a.x * b.z - a.z * b.x;
    if (!(Math.abs(across) > ROUNDING_U)) break;
    point = {
      x: point.x + (a.depth * b.z - b.depth * a.z) / across,
      z: point.z + (b.depth * a.x - a.depth * b.x) / across,
    };
  }
  return undefined;
}

function edgeAt({ barrier, point }: Touch): Edge | undefined {
  const { body } = barrier;
  return body.geometry && edgeOn(barrier, body.geometry.nearestEdge(toLocal(body, point)));
}

/** The direction away from a barrier's edge or circle, and how far a body must go that way to have its room. */
function contactWith(barrier: Barrier, edge: Edge | undefined, point: Point): Point & { depth: number } {
  const origin = edge ? nearestOn(edge, point) : barrier.body;
  const x = point.x - origin.x;
  const z = point.z - origin.z;
  const size = length(x, z) * (edge ? 1 : barrier.side);
  return { x: x / size, z: z / size, depth: barrier.room - (edge ? size : clearanceOf(barrier, point)) };
}
