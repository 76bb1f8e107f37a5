import type { Entity, Point, World } from "../../kernel/index.ts";
import { contactOf, distance, length, TICK_HZ, TICK_S } from "../../kernel/index.ts";
import { Spin, velocityOf } from "../platforms/index.ts";
import { Boat, speedOf } from "./boat.ts";
import { firstContact, makeRoom, SKIN_U, solve } from "./clearance.ts";
import { Collisions, noteContact, outlineSpeed } from "./collisions.ts";
import { liesAground, setVelocity } from "./controls.ts";
import { goalOf, NEAR_U, pressTogether, reachOf } from "./pressing.ts";
import { BoatStatus, setStatus } from "./status.ts";
import { spin, swing } from "./turning.ts";

// The step that moves platforms. It takes what each boat intends, solves that against all that is in the way, and
// records how each really moved. Only then does it tell listeners, so nothing that they do can disturb it.
// Only boats give way. A game moves any other platform whenever it likes, and `displaceBoats` clears boats out of its way.

/** Less travel than this in a tick is rounding, in a boat that is held. */
const LEAST_TRAVEL_U = 1e-5;

/** A platform that pushes a boat round a corner can carry it a little further than their speeds alone would. */
const SLIDE_FACTOR = 1.1;

/** One tick of spin, travel and swing for every boat. */
export function moveBoats(world: World): void {
  for (const spinner of world.entitiesWith(Spin)) if (spinner.has(Boat)) spin(spinner);
  const clear: Entity[] = [];
  const others: Entity[] = [];
  for (const boat of world.entitiesAwake(Boat)) {
    if (boat.inLimbo) swing(boat, true);
    else (hasSeaRoom(boat) ? clear : others).push(boat);
  }
  let collisions: Collisions | undefined;
  if (others.length > 0) collisions = moveAmongOthers(others, clear);
  else clear.forEach(sail);
  conclude(world.entitiesAwake(Boat), collisions);
}

/** A rock, a ferry or a wreck aground has come to a new pose, so the boats that it has come upon move. */
export function displaceBoats(body: Entity): void {
  const stride = outlineSpeed(body) * TICK_S;
  const collisions = new Collisions();
  const pushed: Entity[] = [];
  for (const boat of body.world.space.platforms.near(body, body.radius)) {
    if (boat === body || !boat.has(Boat) || liesAground(boat)) continue;
    const from = boat.position;
    makeRoom(boat);
    const moved = distance(from, boat);
    // A boat that had to go much further than the body came was set down elsewhere, and not pushed.
    if (moved === 0 || moved > 2 * stride) continue;
    const own = velocityOf(boat);
    const contact = contactOf(boat, body, moved + NEAR_U);
    if (noteContact(boat, body) && contact) collisions.add(boat, body, contact);
    record(boat, { x: own.x + (boat.x - from.x) * TICK_HZ, z: own.z + (boat.z - from.z) * TICK_HZ });
    pushed.push(boat);
  }
  conclude(pushed, collisions);
}

/** Ends the shoves of the last tick. Call it after hops have read them, and before platforms push boats again. */
export function endShoves(world: World): void {
  for (const boat of world.entitiesAwake(Boat)) {
    const { shove } = boat.get(Boat);
    if (shove && shove.tick < world.tick) delete boat.edit(Boat).shove;
  }
}

/** Tells listeners of the collisions, and then of the boats that have started or stopped. */
function conclude(boats: readonly Entity[], collisions: Collisions | undefined): void {
  collisions?.announce();
  for (const boat of boats) {
    const data = boat.find(Boat);
    const moving = !!data && (data.vx !== 0 || data.vz !== 0);
    if (boat.find(BoatStatus)?.moving !== moving && setStatus(boat, "moving", moving))
      boat.emit(moving ? "boat_start_moving" : "boat_stop_moving");
  }
}

/** Whether a boat is under way and nothing can touch it in this tick, however it turns. That is the usual case. */
function hasSeaRoom(boat: Entity): boolean {
  const stride = speedOf(boat) * TICK_S;
  if (stride === 0) return false;
  const { space, terrain } = boat.world;
  const reach = boat.radius + stride;
  return (
    // The search always finds this boat, so a count of one means that no other is near.
    space.platforms.count(boat, reachOf(boat)) === 1 &&
    space.solids.count(boat, reach) === 0 &&
    !terrain.overlap(boat, reach, "water")
  );
}

/** Moves a boat that has sea room. */
function sail(boat: Entity): void {
  const { vx, vz } = boat.get(Boat);
  boat.moveTo({ x: boat.x + vx * TICK_S, z: boat.z + vz * TICK_S });
  swing(boat, true);
}

/** Moves some boats that may meet something, along with those that are `clear` of everything. */
function moveAmongOthers(boats: readonly Entity[], clear: readonly Entity[]): Collisions {
  const collisions = new Collisions();
  const waiting = new Set(boats.filter((boat) => speedOf(boat) > 0));
  const neighbours = pressTogether(waiting, collisions);
  // These look at nothing on their way, so they must go before a boat can be pushed off the land to lie beside them.
  clear.forEach(sail);
  const advance = (boat: Entity): void => {
    if (!waiting.delete(boat)) return;
    // A boat in the way goes first, since it may be leaving.
    for (const other of neighbours.get(boat) ?? []) if (contactOf(goalOf(boat), other)) advance(other);
    if (speedOf(boat) > 0) travel(boat, collisions);
  };
  for (const boat of waiting) advance(boat);
  for (const boat of boats) swing(boat, false, collisions.broken);
  return collisions;
}

/** Moves a boat as far as it can go. */
function travel(boat: Entity, collisions: Collisions): void {
  const { broken } = collisions;
  const from = { ...boat.position, rotation: boat.rotation };
  const goal = goalOf(boat);
  let fastest = speedOf(boat);
  let hit = false;
  const solved = solve(goal, (at) => {
    const contact = firstContact(boat, from, { ...at, rotation: from.rotation }, broken);
    if (!contact) return undefined;
    const { body } = contact;
    if (body?.has(Boat)) noteContact(body, boat);
    if (noteContact(boat, body) && collisions.add(boat, body, contact)) hit = true;
    if (body) fastest += outlineSpeed(body);
    return body && broken.has(body) ? { ...contact, depth: 0 } : contact;
  });
  const to = solved && distance(from, solved) >= LEAST_TRAVEL_U ? solved : from;
  boat.moveTo(to);
  // A wedged boat stays where it was, unless a game has put it on top of something there.
  if (!solved) makeRoom(boat);
  // A hit has set the velocity by its own rule, which holds until the next tick.
  if (hit || to === goal) return;
  // A boat that is moved clear of something put on top of it must not take that move as its velocity.
  const isOusted = distance(from, to) > fastest * TICK_S && firstContact(boat, from, from, broken);
  const velocity = { x: (to.x - from.x) * TICK_HZ, z: (to.z - from.z) * TICK_HZ };
  record(boat, velocity, isOusted ? fastest * SLIDE_FACTOR : undefined);
}

/** Gives a boat the velocity at which it has just been made to travel, cut to `most`. */
function record(boat: Entity, velocity: Point, most = Number.POSITIVE_INFINITY): void {
  const { tick, tuning } = boat.world;
  const halted = boat.hasTag("halted");
  const speed = length(velocity.x, velocity.z);
  if (!halted) setVelocity(boat, velocity, most);
  if (halted || (speed > tuning.boat.speedCap + SKIN_U * TICK_HZ && speed <= most))
    boat.edit(Boat).shove = { ...velocity, tick };
}
