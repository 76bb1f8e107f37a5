import { toWorld } from "../../../shared/frames.ts";
import { distance, distanceToSegment, type Point } from "../../../shared/geometry.ts";
import type { Circle } from "../../../shared/walker.ts";
import type { Entity } from "./entity.ts";
import type { World } from "./world.ts";

/** An obstacle up to this radius is a post. One that stands alone blocks neither `canReach` nor `canPass`. */
export const POST_RADIUS_U = 0.25;

/** An arm fits through a gap of this width. */
const ARM_U = 0.25;

/** A point that an obstacle has pushed out rests on its edge, give or take this. */
const SLACK_U = 1e-6;

interface Obstacle extends Circle {
  id: number;
}

/** The obstacles within `margin` of a line, on the ground and on every platform, as circles in the world. */
function obstaclesAlong(world: World, from: Point, to: Point, margin: number): Obstacle[] {
  const middle = { x: (from.x + to.x) / 2, z: (from.z + to.z) / 2 };
  const reach = distance(from, to) / 2 + margin;
  const aboard = world.space.platforms
    .near(middle, reach)
    .flatMap((deck) => deck.riders.filter((rider) => rider.hasTag("solid")));
  return [...world.space.solids.near(middle, reach), ...aboard]
    .map(({ id, position, radius }) => ({ id, ...position, radius }))
    .filter((circle) => distanceToSegment(circle, from, to) <= circle.radius + margin);
}

/** Positive, negative or zero, by the side of the line from `a` to `b` that a point is on. */
const side = (a: Point, b: Point, point: Point): number =>
  (b.x - a.x) * (point.z - a.z) - (b.z - a.z) * (point.x - a.x);

/** Whether the line from `from` to `to` passes between two points, or through either. It may start between them. */
function passesBetween(from: Point, to: Point, a: Point, b: Point): boolean {
  const start = side(a, b, from);
  return start !== 0 && start * side(a, b, to) <= 0 && side(from, to, a) * side(from, to, b) <= 0;
}

/**
 * Whether something `width` wide cannot get from one world point to another: the line enters an obstacle, or passes
 * between two that stand too close. An obstacle that contains either end is no barrier alone.
 */
function isBlocked(world: World, from: Point, to: Point, width: number, host?: Entity): boolean {
  const depthAtEnds = (circle: Circle): number => Math.min(distance(circle, from), distance(circle, to));
  const obstacles = obstaclesAlong(world, from, to, width).filter((each) => depthAtEnds(each) > SLACK_U);
  return obstacles.some((obstacle, index) => {
    const inner = obstacle.radius - SLACK_U;
    const entered = distanceToSegment(obstacle, from, to) < inner && depthAtEnds(obstacle) >= inner;
    if (entered && obstacle.radius > POST_RADIUS_U && obstacle.id !== host?.id) return true;
    return obstacles.some(
      (other, at) =>
        at > index &&
        distance(obstacle, other) < obstacle.radius + other.radius + width - SLACK_U &&
        passesBetween(from, to, obstacle, other),
    );
  });
}

/** Whether no obstacle keeps a character's hand from a world point. */
export const canReach = (character: Entity, point: Point): boolean =>
  !isBlocked(character.world, character.position, point, ARM_U);

/** Whether no obstacle keeps a character's body from a point in the frame of `deck`. It may climb over `host`, to take a place there. */
export const canPass = (character: Entity, deck: Entity | undefined, point: Point, host?: Entity): boolean =>
  !isBlocked(character.world, character.position, toWorld(deck, point), 2 * character.radius, host);
