import {
  Boat,
  Leap,
  motionOf,
  shapeOf,
  TICK_S,
  toLocal,
  toWorld,
  Walker,
  wrapAngle,
} from "../../server/sim/index.ts";
import { Entity } from "../../server/sim/kernel/entities/entity.ts";
import { cross, sidesOf, slowGap } from "../shared/shape/slow.ts";

// Checks of how an entity got from one tick to the next. `before` is what `glimpse` gave after the last one.

const SLACK_U = 1e-4;

/** A thinner obstacle is a post, which a leap may brush. */
const POST_U = 0.25;

/** No boat goes further in a tick. */
const STRIDE_U = 0.5;

const gap = (a, b) => Math.hypot(a.x - b.x, a.z - b.z);

/**
 * The points that each walker was moved to in its last tick of moving. It may land, be put clear and walk on within one,
 * and the straight line between two ticks then cuts a corner that it went round.
 */
const trails = new WeakMap();
const { moveTo } = Entity.prototype;
Entity.prototype.moveTo = function (...pose) {
  moveTo.apply(this, pose);
  if (!this.has(Walker)) return;
  const { x, z, platform, position, world } = this;
  if (trails.get(this)?.tick !== world.tick) trails.set(this, { tick: world.tick, stops: [] });
  trails.get(this).stops.push({ x, z, platform, position });
};

/** The straight legs of a walker's way from `start` to `end`. `convert` gives a stop in the frame of those two. */
function legsOf(walker, start, end, convert) {
  const { tick, stops = [] } = trails.get(walker) ?? {};
  const points = [start, ...(tick === walker.world.tick ? stops.slice(0, -1).map(convert) : []), end];
  return points.slice(1).map((point, at) => [points[at], point]);
}

export function glimpse(entity) {
  const isBody = entity.hasTag("walkableplatform") || entity.hasTag("solid");
  if (!isBody && !entity.has(Walker)) return undefined;
  const { x, z, radius, platform, teleports, position, occupying, inLimbo } = entity;
  if (inLimbo) return undefined;
  const pose = { ...position, rotation: entity.rotation + (platform?.rotation ?? 0) };
  return {
    x,
    z,
    radius,
    platform,
    teleports,
    position,
    pose,
    shape: shapeOf(entity),
    isBody,
    host: occupying?.host,
  };
}

export function velocityIsTravel(boat, { before, jolted, rocks, platforms }) {
  const was = boat.has(Boat) && before.get(boat);
  if (!was || was.teleports !== boat.teleports || was.shape !== shapeOf(boat) || jolted.has(boat)) return;
  const { x: vx, z: vz, rotation } = motionOf(boat);
  const turned = wrapAngle(boat.rotation - was.pose.rotation);
  if (Math.abs(turned - rotation * TICK_S) > SLACK_U)
    return `turned at ${turned / TICK_S} rad/s, but has the rotation ${rotation}`;
  const miss = Math.hypot(boat.x - was.x - vx * TICK_S, boat.z - was.z - vz * TICK_S);
  if (miss <= SLACK_U) return;
  // A boat is set down clear of what is put on top of it, or of a platform that wedges it by moving or turning. That is no travel.
  const ousts = (body) => {
    if (body === boat || gap(body, was) > body.radius + boat.radius + STRIDE_U) return false;
    const stood = before.get(body);
    if (!stood || stood.shape !== shapeOf(body) || jolted.has(body)) return true;
    const sweep = shapeOf(body) ? Math.abs(wrapAngle(body.rotation - stood.pose.rotation)) * body.radius : 0;
    const isAfloat = body.has(Boat) && !body.get(Boat).brakes.includes("grounded");
    const stride = isAfloat ? 0 : gap(stood, body) + sweep;
    return stride > 0 && miss > 2 * stride;
  };
  // What was put there may have been removed again within the tick.
  const gone = [...jolted].filter((body) => body.removed && before.get(body)?.isBody);
  if ([...rocks, ...platforms, ...gone].some(ousts)) return;
  return `went at (${(boat.x - was.x) / TICK_S}, ${(boat.z - was.z) / TICK_S}), but has the velocity (${vx}, ${vz})`;
}

/** An obstacle that rode nothing boards a deck only by being put there. */
export function fixedStays(solid, { before }) {
  const was = solid.hasTag("solid") && solid.platform && before.get(solid);
  if (!was || was.platform || was.teleports !== solid.teleports) return;
  if (gap(was.position, solid.position) < SLACK_U) return `has been taken aboard ${solid.platform}`;
}

/** Whether the way from `a` to `b`, both relative to a circle's centre, passes through it. */
function enters(a, b, radius) {
  const [x, z] = [b.x - a.x, b.z - a.z];
  if (x === 0 && z === 0) return false;
  const share = Math.min(1, Math.max(0, -(a.x * x + a.z * z) / (x * x + z * z)));
  return Math.hypot(a.x + x * share, a.z + z * share) < radius;
}

const from = (centre, point) => ({ x: point.x - centre.x, z: point.z - centre.z });

/** Where in the world the place is that a walker holds, or is leaping on to. */
function placeOf(walker) {
  const { platform, occupying } = walker;
  const leap = walker.find(Leap);
  if (!occupying || leap?.way !== "on") return occupying && walker.position;
  return toWorld(platform, occupying.host === platform ? leap.goal : toWorld(occupying.host, leap.goal));
}

export function nobodyThroughObstacles(walker, { before, solids }) {
  const was = walker.has(Walker) && !walker.inLimbo && before.get(walker);
  if (!was || was.teleports !== walker.teleports) return;
  if (was.platform === walker.platform && was.x === walker.x && was.z === walker.z) return;
  for (const solid of solids) {
    const stood = before.get(solid);
    if (
      !stood ||
      stood.shape ||
      shapeOf(solid) ||
      stood.teleports !== solid.teleports ||
      solid === was.host ||
      solid === walker.occupying?.host
    )
      continue;
    const oneFrame = [walker.platform, stood.platform, solid.platform].every((each) => each === was.platform);
    // On foot, only what stands on the same deck or ground is in the way, and not what overhangs from another.
    if (!oneFrame && !walker.hasTag("airborne")) continue;
    // Its boat has been set down elsewhere, and did not travel the way between.
    if (!oneFrame && gap(stood.position, solid.position) > 2 * STRIDE_U) continue;
    const [a, b] = oneFrame
      ? [from(stood, was), from(solid, walker)]
      : [from(stood.position, was.position), from(solid.position, walker.position)];
    // Someone whom an obstacle was put on top of gets out of it any way that they can.
    if (Math.hypot(a.x, a.z) < solid.radius + walker.radius / 2) continue;
    // As `canPass` has it, a place that lies within an obstacle, such as a chair under a table, can still be taken.
    if (walker.occupying && gap(placeOf(walker), solid.position) < solid.radius) continue;
    const core = Math.min(solid.radius, stood.radius) * (solid.radius > POST_U ? 1 : 0.5) - 2 * SLACK_U;
    const legs = legsOf(walker, a, b, (stop) =>
      oneFrame ? from(solid, stop) : from(solid.position, stop.position),
    );
    if (legs.some((leg) => enters(...leg, core))) return `has gone into ${solid}`;
  }
}

export function nobodyThroughWalls(walker, { before, solids }) {
  const was = walker.has(Walker) && !walker.inLimbo && before.get(walker);
  if (!was || was.teleports !== walker.teleports) return;
  for (const wall of solids) {
    const [stood, now] = [shapeOf(wall) && before.get(wall), glimpse(wall)];
    if (!stood || stood.shape !== now.shape || stood.teleports !== now.teleports) continue;
    if (
      wall === was.host ||
      wall === walker.occupying?.host ||
      gap(now.position, walker.position) > wall.radius + 9
    )
      continue;
    // A platform carries its riders and its walls through whatever is on the ground or on another.
    const frames = [was.platform, walker.platform, stood.platform, wall.platform];
    const moves = (deck) =>
      deck && (gap(deck, before.get(deck) ?? deck) > 0 || deck.rotation !== before.get(deck)?.pose.rotation);
    if (frames.some((each) => each !== frames[0]) && frames.some(moves)) continue;
    const way = [toLocal(stood.pose, was.position), toLocal(now.pose, walker.position)];
    // Someone whom a wall was put on top of gets out of it any way that they can.
    if (slowGap(now.shape, way[0]) <= SLACK_U) continue;
    const crosses = (leg) => now.shape.flatMap(sidesOf).some((side) => cross(leg, side, SLACK_U));
    const inWall = (stop) =>
      stop.platform === wall.platform ? toLocal(wall, stop) : toLocal(now.pose, stop.position);
    if (legsOf(walker, ...way, inWall).some(crosses)) return `has gone into ${wall}`;
  }
}
