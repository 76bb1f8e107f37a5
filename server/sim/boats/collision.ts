import { distance, ORIGIN, type Point, towards } from "../../../shared/geometry.ts";
import type { Overlap } from "../../../shared/terrain.ts";
import { TICK_S } from "../../../shared/time.ts";
import type { Entity } from "../kernel/entity.ts";
import { rings } from "../walking/footing.ts";
import { Boat } from "./boat.ts";
import { collide, noteContact } from "./impact.ts";
import { Drag } from "./rigging.ts";

const SOLVER_PASSES = 8;

/** Bodies part by this much more than they must, so that rounding cannot leave them touching. */
const SKIN_U = 1e-6;

/** How far a boat that appears on top of something looks for open water. */
const SEARCH_U = 512;

interface Contact extends Overlap {
  /** Undefined for the shore. */
  body: Entity | undefined;
}

/** The worst overlap that a boat would have at a point. */
function deepestContact(boat: Entity, at: Point): Contact | undefined {
  const { terrain, space } = boat.world;
  const shore = terrain.overlap(at, boat.radius, "water");
  let deepest: Contact | undefined = shore && { ...shore, body: undefined };
  for (const index of [space.platforms, space.solids]) {
    for (const body of index.near(at, boat.radius)) {
      const depth = boat.radius + body.radius - distance(at, body);
      if (body === boat || depth <= (deepest?.depth ?? 0)) continue;
      deepest = { body, depth, normal: towards(ORIGIN, { x: at.x - body.x, z: at.z - body.z }, 1) };
    }
  }
  return deepest;
}

const along = (from: Point, direction: Point, by: number): Point => ({
  x: from.x + direction.x * by,
  z: from.z + direction.z * by,
});

/** The point near `start` at which the boat overlaps nothing, or undefined if it is wedged. */
function solve(boat: Entity, start: Point, touched?: (contact: Contact) => number): Point | undefined {
  let at = start;
  for (let pass = 0; pass < SOLVER_PASSES; pass++) {
    const contact = deepestContact(boat, at);
    if (!contact) return at;
    at = along(at, contact.normal, (touched?.(contact) ?? contact.depth) + SKIN_U);
  }
  return undefined;
}

/** One tick of travel. A wedged boat stays where it was, which overlapped nothing. */
export function moveBoat(boat: Entity): void {
  const { vx, vz } = boat.get(Boat);
  if (vx === 0 && vz === 0) return;
  const to = solve(boat, along(boat, { x: vx, z: vz }, TICK_S), ({ body, normal, depth }) => {
    if (body?.has(Boat)) noteContact(body, boat);
    if (noteContact(boat, body)) collide(boat, body, normal);
    if (body?.removed) return 0;
    return body && shove(body, normal, -depth / 2) ? depth / 2 : depth;
  });
  if (to) boat.moveTo(to);
}

/** Boats weigh the same, so a free one gives way by half. */
function shove(body: Entity, direction: Point, by: number): boolean {
  if (!body.has(Boat) || body.hasTag("halted") || body.ridersWith(Drag).length > 0) return false;
  const to = along(body, direction, by);
  if (deepestContact(body, to)) return false;
  body.moveTo(to);
  return true;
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
  for (let reach = step; reach <= SEARCH_U; reach += step) yield* rings(boat, [reach], 0);
}

/** A rock, a ferry or a wreck aground gives way to nothing, so the boats that it has come upon move. */
export function displaceBoats(body: Entity): void {
  for (const boat of body.world.space.platforms.near(body, body.radius))
    if (boat !== body && boat.has(Boat)) makeRoom(boat);
}
