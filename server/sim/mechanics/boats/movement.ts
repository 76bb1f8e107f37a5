import {
  type Body,
  bodyAt,
  contactOf,
  distance,
  type Entity,
  TICK_HZ,
  TICK_S,
  type World,
} from "../../kernel/index.ts";
import { velocityOf } from "../walking/index.ts";
import { Boat, Drag, speedOf } from "./boat.ts";
import { along, firstContact, SKIN_U, solve } from "./clearance.ts";
import { refreshMoving, setVelocity } from "./controls.ts";
import { collide, followTravel, NEAR_U, noteContact, outlineSpeed } from "./impact.ts";
import { holdSpinning, swing } from "./swing.ts";

// Boats that are about to meet settle their velocities first, and then each travels by its own. So the order of
// their ids does not matter, and a velocity is how its boat really moves.

/** Enough for a push to pass along a row of boats. What is left over waits for the next tick. */
const PRESS_ROUNDS = 16;

/** Hulls this near each other are still in contact. */
const TOUCH_U = 0.02;

/** Less travel than this in a tick is rounding, in a boat that is held. */
const LEAST_TRAVEL_U = 1e-5;

/** A platform that pushes a boat round a corner can carry it a little further than their speeds alone would. */
const SLIDE_FACTOR = 1.1;

/** Two boats that may meet in this tick. */
interface Pair {
  boat: Entity;
  other: Entity;
  /** How far they overlap before they travel, once that has been asked. */
  depth?: number;
}

// A listener to a collision may remove a boat, so this is asked again after each.
const isUnderWay = (entity: Entity): boolean => entity.has(Boat) && speedOf(entity) > 0;

/** A boat where its velocity would take it in this tick. */
function goalOf(boat: Entity): Body {
  const { vx = 0, vz = 0 } = boat.find(Boat) ?? {};
  return bodyAt(boat, { x: boat.x + vx * TICK_S, z: boat.z + vz * TICK_S }, boat.rotation);
}

/** One tick of travel for every boat. */
export function moveBoats(world: World): void {
  holdSpinning(world);
  const clear: Entity[] = [];
  const others: Entity[] = [];
  for (const boat of world.entitiesAwake(Boat))
    (isUnderWay(boat) && hasSeaRoom(boat) ? clear : others).push(boat);
  if (others.length > 0) moveAmongOthers(new Set(others.filter(isUnderWay)));
  for (const boat of clear) {
    if (!isUnderWay(boat)) continue;
    boat.moveTo(goalOf(boat));
    swing(boat, true);
  }
  for (const boat of others) if (boat.has(Boat)) swing(boat, false);
  for (const boat of world.entitiesAwake(Boat)) if (boat.has(Boat)) refreshMoving(boat);
}

/** How far from its centre a boat could meet another in this tick. */
const reachOf = (boat: Entity): number =>
  boat.radius + 2 * boat.world.tuning.boat.speedCap * TICK_S + TOUCH_U;

/** Whether nothing can touch a boat in this tick, however it turns, which is the usual case. */
function hasSeaRoom(boat: Entity): boolean {
  const { space, terrain } = boat.world;
  const goal = goalOf(boat);
  // The search always finds this boat, so a count of one means that no other is near.
  const alone = space.platforms.around(boat, reachOf(boat)).length === 1;
  return (
    alone &&
    space.solids.around(goal, boat.radius).length === 0 &&
    !terrain.overlap(goal, boat.radius, "water")
  );
}

function moveAmongOthers(waiting: Set<Entity>): void {
  const neighbours = new Map<Entity, Entity[]>();
  const pairs: Pair[] = [];
  // The set grows as boats at rest are struck.
  for (const boat of waiting) {
    const near = boatsInReach(boat);
    if (near.length > 0) neighbours.set(boat, near);
    for (const other of near) {
      if (neighbours.get(other)?.includes(boat)) continue;
      pairs.push({ boat, other });
      touch(boat, other);
      // The pair that is kept must not remember this, since a listener to a later collision may move either boat.
      press({ boat, other });
      if (isUnderWay(other)) waiting.add(other);
    }
  }
  pressAll(pairs);
  for (const { other } of pairs) waiting.add(other);

  const advance = (boat: Entity): void => {
    if (!waiting.delete(boat)) return;
    // A boat in the way goes first, since it may be leaving.
    for (const other of neighbours.get(boat) ?? []) if (contactOf(goalOf(boat), other)) advance(other);
    if (isUnderWay(boat)) travel(boat);
  };
  for (const boat of waiting) advance(boat);
}

function boatsInReach(boat: Entity): Entity[] {
  const near = boat.world.space.platforms.near(boat, reachOf(boat));
  return near.filter((other) => other !== boat && other.has(Boat));
}

/** How far two bodies overlap. Negative for a gap. */
const overlap = (a: Body, b: Body): number => contactOf(a, b, NEAR_U)?.depth ?? -NEAR_U;

const headsFor = (boat: Entity, other: Entity): boolean =>
  overlap(goalOf(boat), other) > overlap(boat, other);

/** Two boats that come into contact in this tick collide. */
function touch(boat: Entity, other: Entity): void {
  if (!boat.has(Boat) || !other.has(Boat)) return;
  const meets =
    contactOf(goalOf(boat), goalOf(other)) ||
    (contactOf(boat, other, TOUCH_U) && (headsFor(boat, other) || headsFor(other, boat)));
  if (!meets) return;
  noteContact(other, boat);
  const contact = noteContact(boat, other) && contactOf(goalOf(boat), other, NEAR_U);
  if (contact) collide(boat, other, contact);
}

/** Neither a brake nor a biting anchor gives way to a steady push. */
const givesWay = (boat: Entity): boolean => !boat.hasTag("halted") && boat.ridersWith(Drag).length === 0;

/**
 * Boats weigh the same, so two free ones that press together share the speed at which they were closing.
 * Says whether there was any to share.
 */
function press(pair: Pair): boolean {
  const { boat, other } = pair;
  if (!boat.has(Boat) || !other.has(Boat)) return false;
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

/** Moves a boat as far as it can go. A wedged one stays where it was, which overlapped nothing. */
function travel(boat: Entity): void {
  const from = boat.position;
  const goal = goalOf(boat);
  let fastest = speedOf(boat);
  let hit = false;
  const solved = solve(boat, goal, (contact) => {
    const { body, depth } = contact;
    if (!boat.has(Boat)) return depth;
    if (body?.has(Boat)) noteContact(body, boat);
    if (noteContact(boat, body) && collide(boat, body, contact)) hit = true;
    if (body) fastest += outlineSpeed(body);
    return body?.removed ? 0 : depth;
  });
  // A listener to the collision may have removed the boat, or put it somewhere else.
  if (!boat.has(Boat) || distance(boat, from) > 0) return;
  const to = solved && distance(from, solved) >= LEAST_TRAVEL_U ? solved : from;
  boat.moveTo(to);
  // A hit has set the velocity by its own rule, which holds until the next tick.
  if (hit || to === goal) return;
  const velocity = { x: (to.x - from.x) * TICK_HZ, z: (to.z - from.z) * TICK_HZ };
  // A boat that is moved clear of something put on top of it must not take that move as its velocity.
  const start = bodyAt(boat, from, boat.rotation);
  const isOusted = distance(from, to) > fastest * TICK_S && firstContact(boat, start, start);
  followTravel(boat, velocity, isOusted ? fastest * SLIDE_FACTOR : undefined);
}
