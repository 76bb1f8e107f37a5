import { distance, type Entity, ORIGIN, type Point, towards } from "../../kernel/index.ts";
import { pointsAround } from "../walking/index.ts";

const SOLVER_PASSES = 8;

/** Bodies part by this much more than they must, so that rounding cannot leave them touching. */
export const SKIN_U = 1e-6;

/** How far a boat that appears on top of something looks for open water. */
const SEARCH_U = 512;

interface Contact {
  depth: number;
  normal: Point;
  /** Undefined for the shore. */
  body: Entity | undefined;
}

/** The direction from one centre to another. */
export const normalBetween = (from: Point, to: Point): Point =>
  towards(ORIGIN, { x: to.x - from.x, z: to.z - from.z }, 1);

/** The worst overlap that a boat would have at a point. */
function deepestContact(boat: Entity, at: Point): Contact | undefined {
  const { terrain, space } = boat.world;
  const shore = terrain.overlap(at, boat.radius, "water");
  let deepest: Contact | undefined = shore && { ...shore, body: undefined };
  for (const index of [space.platforms, space.solids]) {
    for (const body of index.near(at, boat.radius)) {
      const depth = boat.radius + body.radius - distance(at, body);
      if (body === boat || depth <= (deepest?.depth ?? 0)) continue;
      deepest = { body, depth, normal: normalBetween(body, at) };
    }
  }
  return deepest;
}

export const along = (from: Point, direction: Point, by: number): Point => ({
  x: from.x + direction.x * by,
  z: from.z + direction.z * by,
});

/** The point near `start` at which the boat overlaps nothing, or undefined if it is wedged. */
export function solve(boat: Entity, start: Point, touched?: (contact: Contact) => number): Point | undefined {
  let at = start;
  for (let pass = 0; pass < SOLVER_PASSES; pass++) {
    const contact = deepestContact(boat, at);
    if (!contact) return at;
    at = along(at, contact.normal, (touched?.(contact) ?? contact.depth) + SKIN_U);
  }
  return undefined;
}

/** Moves a boat that was put on top of something to the nearest open water. One over land is left to ground. */
export function makeRoom(boat: Entity): void {
  const { terrain } = boat.world;
  if (terrain.isLand(boat)) return;
  for (const start of candidates(boat)) {
    const spot = terrain.isLand(start) ? undefined : solve(boat, start);
    if (!spot) continue;
    boat.moveTo(spot);
    return;
  }
}

function* candidates(boat: Entity): Generator<Point> {
  yield boat.position;
  const step = Math.max(1, boat.radius);
  for (let reach = step; reach <= SEARCH_U; reach += step) yield* pointsAround(boat, [reach], 0);
}

/** The radius at which each boat last made room. A loaded boat has room already. */
const fitted = new WeakMap<Entity, number>();

/** Makes room for a boat whose radius has changed, and says whether it has. */
export function refit(boat: Entity): boolean {
  const before = fitted.get(boat);
  if (before === boat.radius) return false;
  fitted.set(boat, boat.radius);
  if (before === undefined) return false;
  makeRoom(boat);
  return true;
}
