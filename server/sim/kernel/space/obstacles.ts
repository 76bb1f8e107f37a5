import { toLocal, toWorld } from "../../../../shared/frames.ts";
import { distance, distanceToSegment, type Point } from "../../../../shared/geometry.ts";
import { type Body, bodyInWorld, gapTo } from "../../../../shared/shape/body.ts";
import { type Edge, edgesOf, nearestOn, squaredGap } from "../../../../shared/shape/edges.ts";
import type { Entity } from "../entities/entity.ts";
import type { World } from "../world.ts";
import { entitiesAlong } from "./raycast.ts";

/** A round obstacle up to this radius is a post. One that stands alone blocks neither `canReach` nor `canPass`. */
export const POST_RADIUS_U = 0.25;

/** An arm fits through a gap of this width. */
const ARM_U = 0.25;

/** A point that an obstacle has pushed out rests on its edge, give or take this. */
const SLACK_U = 1e-6;

interface Circle extends Point {
  radius: number;
}

/** Positive, negative or zero, by the side of the line from `a` to `b` that a point is on. */
const side = (a: Point, b: Point, point: Point): number =>
  (b.x - a.x) * (point.z - a.z) - (b.z - a.z) * (point.x - a.x);

/** Whether the line from `from` to `to` passes between two points, or through either. It may start between them. */
function passesBetween(from: Point, to: Point, a: Point, b: Point): boolean {
  const start = side(a, b, from);
  return start !== 0 && start * side(a, b, to) <= 0 && side(from, to, a) * side(from, to, b) <= 0;
}

/** A line may end in a wall, as at something that lies there, but not pass through one. */
function passesThrough(wall: Body, from: Point, to: Point): boolean {
  const entries = wall.geometry?.crossings(toLocal(wall, from), toLocal(wall, to)) ?? [];
  const stop = gapTo(wall, to) <= SLACK_U ? entries.at(-1)?.share : undefined;
  return entries.some(({ share }) => stop === undefined || (stop - share) * distance(from, to) > SLACK_U);
}

/**
 * Whether something `width` wide cannot get from one world point to another: the line enters an obstacle, or passes
 * through a gap that is too narrow. A round obstacle that contains either end is no barrier alone.
 */
function isBlocked(world: World, from: Point, to: Point, width: number, host?: Entity): boolean {
  const depthAtEnds = (circle: Circle): number => Math.min(distance(circle, from), distance(circle, to));
  const circles: Circle[] = [];
  const sides: Edge[] = [];
  for (const obstacle of entitiesAlong(world, from, to, width, (each) => each.hasTag("solid"))) {
    const body = bodyInWorld(obstacle);
    if (body.geometry && obstacle !== host) {
      if (passesThrough(body, from, to)) return true;
      for (const ring of body.geometry.outline)
        sides.push(...edgesOf(ring.map((point) => toWorld(body, point))));
    } else if (!body.geometry && depthAtEnds(body) > SLACK_U) {
      const inner = body.radius - SLACK_U;
      const entered = distanceToSegment(body, from, to) < inner && depthAtEnds(body) >= inner;
      if (entered && body.radius > POST_RADIUS_U && obstacle !== host) return true;
      circles.push(body);
    }
  }
  // A gap is narrowest at a circle or a corner.
  const corners = sides
    .map((each) => ({ ...each.from, radius: 0 }))
    .filter((corner) => distanceToSegment(corner, from, to) <= width);
  const pinches = (a: Circle, b: Point, radius: number): boolean =>
    distance(a, b) < a.radius + radius + width - SLACK_U && passesBetween(from, to, a, b);
  return (
    circles.some((a, index) => circles.some((b, at) => at > index && pinches(a, b, b.radius))) ||
    [...circles, ...corners].some((a) =>
      sides.some((each) => squaredGap(each, a) > SLACK_U ** 2 && pinches(a, nearestOn(each, a), 0)),
    )
  );
}

/** Whether no obstacle keeps a character's hand from a world point. */
export const canReach = (character: Entity, point: Point): boolean =>
  !isBlocked(character.world, character.position, point, ARM_U);

/** Whether no obstacle keeps a character's body from a point in the frame of `deck`. It may climb over `host`, to take a place there. */
export const canPass = (character: Entity, deck: Entity | undefined, point: Point, host?: Entity): boolean =>
  !isBlocked(character.world, character.position, toWorld(deck, point), 2 * character.radius, host);
