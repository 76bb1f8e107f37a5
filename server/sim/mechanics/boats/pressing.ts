import { type Body, bodyAt, contactOf, type Entity, TICK_HZ, TICK_S } from "../../kernel/index.ts";
import { velocityOf } from "../platforms/index.ts";
import { Boat, Drag, speedOf } from "./boat.ts";
import { along, SKIN_U } from "./clearance.ts";
import { type Collisions, noteContact } from "./collisions.ts";
import { setVelocity } from "./controls.ts";

// Boats that are about to meet agree on their velocities before any of them travels, so the order of their ids does
// not matter.

/** Enough for a push to pass along a row of boats. What is left over waits for the next tick. */
const PRESS_ROUNDS = 16;

/** Hulls this near each other are still in contact. */
const TOUCH_U = 0.02;

/** Bodies are further apart than this only if they cannot meet in a tick. */
export const NEAR_U = 2;

/** Two boats that may meet in this tick. */
interface Pair {
  boat: Entity;
  other: Entity;
  /** How far they overlap before they travel, once that has been asked. */
  depth?: number;
}

/** A boat where its velocity would take it in this tick. */
export function goalOf(boat: Entity): Body {
  const { vx, vz } = boat.get(Boat);
  return bodyAt(boat, { x: boat.x + vx * TICK_S, z: boat.z + vz * TICK_S }, boat.rotation);
}

/** How far from its centre a boat could meet another in this tick. */
export const reachOf = (boat: Entity): number =>
  boat.radius + 2 * boat.world.tuning.boat.speedCap * TICK_S + TOUCH_U;

/**
 * Has some boats under way strike and press on the boats that they meet, and adds those to the set. Returns the
 * neighbours of each boat that was under way or was struck.
 */
export function pressTogether(boats: Set<Entity>, collisions: Collisions): Map<Entity, Entity[]> {
  const neighbours = new Map<Entity, Entity[]>();
  const pairs: Pair[] = [];
  // The set grows as boats at rest are struck.
  for (const boat of boats) {
    const near = boat.world.space.platforms
      .near(boat, reachOf(boat))
      .filter((other) => other !== boat && other.has(Boat));
    neighbours.set(boat, near);
    for (const other of near) {
      if (neighbours.get(other)?.includes(boat)) continue;
      const pair = { boat, other };
      strike(pair, collisions);
      if (collisions.broken.has(other)) continue;
      pairs.push(pair);
      press(pair);
      if (speedOf(other) > 0) boats.add(other);
    }
  }
  pressAll(pairs);
  for (const { other } of pairs) boats.add(other);
  return neighbours;
}

/** How far two bodies overlap. Negative for a gap. */
const overlap = (a: Body, b: Body): number => contactOf(a, b, NEAR_U)?.depth ?? -NEAR_U;

const headsFor = (boat: Entity, other: Entity): boolean =>
  overlap(goalOf(boat), other) > overlap(boat, other);

/** Two boats that come into contact in this tick collide. */
function strike({ boat, other }: Pair, collisions: Collisions): void {
  const meets =
    contactOf(goalOf(boat), goalOf(other)) ||
    (contactOf(boat, other, TOUCH_U) && (headsFor(boat, other) || headsFor(other, boat)));
  if (!meets) return;
  noteContact(other, boat);
  const contact = noteContact(boat, other) && contactOf(goalOf(boat), other, NEAR_U);
  if (contact) collisions.add(boat, other, contact);
}

/** Neither a brake nor a biting anchor gives way to a steady push. */
const givesWay = (boat: Entity): boolean => !boat.hasTag("halted") && boat.ridersWith(Drag).length === 0;

/**
 * Boats weigh the same, so two free ones that press together share the speed at which they were closing.
 * Says whether there was any to share.
 */
function press(pair: Pair): boolean {
  const { boat, other } = pair;
  const ahead = contactOf(goalOf(boat), goalOf(other));
  if (!ahead) return false;
  // Only new overlap counts: boats that overlap already must not gain speed from it.
  pair.depth ??= contactOf(boat, other)?.depth ?? 0;
  const depth = ahead.depth - pair.depth;
  if (depth <= 0) return false;
  const { normal } = ahead;
  const free = [boat, other].filter(givesWay);
  const share = ((depth + SKIN_U) * TICK_HZ) / free.length;
  for (const each of free) setVelocity(each, along(velocityOf(each), normal, each === boat ? share : -share));
  return free.length > 0;
}

/** Passes pushes on from boat to boat. A pair is tried again only if one of its velocities has changed since. */
function pressAll(pairs: Pair[]): void {
  let before: Set<Entity> | undefined;
  for (let round = 0; before?.size !== 0 && round < PRESS_ROUNDS; round++) {
    const pressed = new Set<Entity>();
    const hasChanged = (boat: Entity): boolean => !before || before.has(boat) || pressed.has(boat);
    for (const pair of pairs)
      if ((hasChanged(pair.boat) || hasChanged(pair.other)) && press(pair))
        pressed.add(pair.boat).add(pair.other);
    before = pressed;
  }
}
