import type { Body, Contact, Entity, Point } from "../../kernel/index.ts";
import { bodyAt, contactOf, keepInside, shoreContact } from "../../kernel/index.ts";
import { pointsAround } from "../walking/index.ts";

const SOLVER_PASSES = 8;

/** Bodies part by this much more than they must, so that rounding cannot leave them touching. */
export const SKIN_U = 1e-6;

/** How far a boat that appears on top of something looks for open water. */
const SEARCH_U = 512;

export interface Obstruction extends Contact {
  /** Undefined for the shore. */
  body: Entity | undefined;
}

/** The worst overlap that a boat would have if its hull were this. */
export function deepestContact(boat: Entity, hull: Body): Obstruction | undefined {
  const { terrain, space } = boat.world;
  const shore = shoreContact(terrain, hull);
  let deepest: Obstruction | undefined = shore && { ...shore, body: undefined };
  for (const index of [space.platforms, space.solids]) {
    for (const body of index.around(hull, hull.radius)) {
      const contact = body === boat ? undefined : contactOf(hull, body);
      if (contact && contact.depth > (deepest?.depth ?? 0)) deepest = { ...contact, body };
    }
  }
  return deepest;
}

export const along = (from: Point, direction: Point, by: number): Point => ({
  x: from.x + direction.x * by,
  z: from.z + direction.z * by,
});

/** The point near `start` at which the boat overlaps nothing, or undefined if it is wedged. */
export function solve(
  boat: Entity,
  start: Point,
  touched?: (contact: Obstruction) => number,
): Point | undefined {
  let at = start;
  for (let pass = 0; pass < SOLVER_PASSES; pass++) {
    const contact = deepestContact(boat, bodyAt(boat, at, boat.rotation));
    if (!contact) return at;
    at = along(at, contact.normal, (touched?.(contact) ?? contact.depth) + SKIN_U);
  }
  return undefined;
}

/** Moves a boat that was put on top of something to the nearest open water. One over land is left to ground. */
export function makeRoom(boat: Entity): void {
  const { terrain } = boat.world;
  if (terrain.isLand(boat) && terrain.isLand(keepInside(boat, boat, 0))) return;
  for (const start of candidates(boat)) {
    const spot = start !== boat && terrain.isLand(start) ? undefined : solve(boat, start);
    if (!spot) continue;
    boat.moveTo(spot);
    return;
  }
}

function* candidates(boat: Entity): Generator<Point> {
  yield boat;
  const step = Math.max(1, boat.radius);
  for (let reach = step; reach <= SEARCH_U; reach += step) yield* pointsAround(boat, [reach], 0);
}
