import type { Component, Entity, Point } from "../../kernel/index.ts";
import {
  bearing,
  crossesCircle,
  defineComponent,
  distance,
  isPinned,
  POST_RADIUS_U,
  pointArgs,
  polar,
  raycast,
  release,
  toLocal,
  toWorld,
  wrapAngle,
  z,
} from "../../kernel/index.ts";
import { isWall, Solid } from "../platforms/index.ts";
import { stepAside, withinLimits } from "./footing.ts";

/** A step that only gets as near to a post as its goal is, give or take this, needs no swerve. */
const SLACK_U = 1e-6;

const data = z.object({
  /** On to the place that it holds, off that place, which it gives up on landing, or clear of one already lost. */
  way: z.enum(["on", "off", "clear"]),
  /** In the leaper's frame, but for a leap `on` in the host's, so that a moving seat cannot be missed. */
  goal: pointArgs,
  ticksLeft: z.int().min(1),
});
type LeapData = z.output<typeof data>;

/** A short jump within one frame. Whoever starts one checks with `canPass` that the way is clear. */
export const Leap: Component<LeapData> = defineComponent({
  name: "leap",
  data,
  added: (entity) => entity.addTag("leaping"),
  changed: (entity) => entity.addTag("leaping"),
  removed(entity) {
    entity.removeTag("leaping");
    entity.world.unsettle(entity);
  },
  tick: { walking: advance },
  on: {
    teleported: stop,
    enterlimbo: stop,
    took_place(entity, place) {
      if (isPinned(place)) stop(entity);
    },
    frame_changed(entity) {
      const { way } = entity.get(Leap);
      if (way !== "on") stop(entity);
      if (way === "off") release(entity, "left");
    },
  },
});

function stop(entity: Entity): void {
  entity.drop(Leap);
}

/** The host as a frame within the leaper's own. A platform that hosts its rider is that frame already. */
function goalFrame({ occupying, platform }: Entity, way: LeapData["way"]): Entity | undefined {
  return way === "on" && occupying?.host !== platform ? occupying?.host : undefined;
}

/**
 * Leaps to a point in the entity's own frame, over so many ticks. `way` is `on` for a leap to the place that it holds,
 * which follows that place's host; `off` for one that gives the place up on landing, even a locked one; and `clear` for
 * one that has nothing to do with a place. It does not ask whether the way is free: `canPass` does. It goes round
 * a post, which may take a tick more, but ends at any other obstacle, and the place is then lost.
 */
export function leapTo(entity: Entity, point: Point, ticks: number, way: LeapData["way"]): void {
  entity.add(Leap, { way, goal: toLocal(goalFrame(entity, way), point), ticksLeft: ticks });
}

const isPost = (obstacle: Entity): boolean => obstacle.radius <= POST_RADIUS_U;

/** A leap as it stands in this tick. Its points are in the leaper's frame. */
interface Course {
  leaper: Entity;
  goal: Point;
  /** Whether it is making for a seat or the like, which may lie within a round obstacle, as a chair does under a table. */
  toFixedPlace: boolean;
  isLastTick: boolean;
}

/**
 * The first obstacle, of any frame, that a stretch of a leap goes into. Every step asks, since an obstacle may appear,
 * or a seat be carried behind one, after the leap has begun. The host of the leaper's place is climbed over.
 */
function obstacleOn(
  { leaper, goal, toFixedPlace }: Course,
  from: Point,
  to: Point,
  counts: (obstacle: Entity) => boolean = () => true,
): Entity | undefined {
  const inWorld = (point: Point): Point => withinLimits(toWorld(leaper.platform, point));
  const coversPlace = (each: Entity): boolean =>
    toFixedPlace && !isWall(each) && distance(each.position, inWorld(goal)) <= each.radius;
  const bars = (each: Entity): boolean =>
    each.hasTag("solid") &&
    each !== leaper &&
    each !== leaper.occupying?.host &&
    !coversPlace(each) &&
    counts(each);
  return raycast(leaper.world, inWorld(from), inWorld(to), bars)?.entity;
}

/** A post in the leaper's frame that a step comes close to, and closer than the goal is. */
function postBrushed({ leaper, goal }: Course, next: Point): Entity | undefined {
  const { world, platform, radius } = leaper;
  const nearby =
    platform?.ridersWith(Solid) ?? world.space.solids.near(next, distance(leaper, next) + radius);
  return nearby.find((each) => {
    if (!isPost(each)) return false;
    const room = distance(each, goal) - each.radius - SLACK_U;
    return room > 0 && crossesCircle(leaper, next, each, Math.min(radius / 2, room));
  });
}

/** A point beside a post, by way of which a leap gets round it, if there is one. */
function sideOf(post: Entity, course: Course): Point | undefined {
  const { leaper, goal, isLastTick } = course;
  const centre = post.platform === leaper.platform ? post : toLocal(leaper.platform, post.position);
  const ahead = bearing(leaper, goal);
  const turn = wrapAngle(bearing(leaper, centre) - ahead) > 0 ? -1 : 1;
  const reach = post.radius + Math.max(leaper.radius, post.radius);
  const sides = [turn, -turn].map((side) => polar(centre, ahead + (side * Math.PI) / 2, reach));
  // Another post further on can be gone round in its turn, while there are ticks left for that.
  const barsRest = (each: Entity): boolean => isLastTick || each === post || !isPost(each);
  // One who was put down on top of the post has no way to its side but through it.
  const isOnPost = distance(leaper, centre) < post.radius + leaper.radius / 2;
  const barsStart = (each: Entity): boolean => each !== post || !isOnPost;
  return sides.find(
    (side) => !obstacleOn(course, leaper, side, barsStart) && !obstacleOn(course, side, goal, barsRest),
  );
}

/** Where a leap goes in this tick: to `next`, or round a post that is in the way. Undefined if it can go no further. */
function stepTowards(course: Course, next: Point): Point | undefined {
  const obstacle = obstacleOn(course, course.leaper, next);
  const brushed = course.isLastTick ? undefined : postBrushed(course, next);
  const post = obstacle && isPost(obstacle) ? obstacle : brushed;
  return (post && sideOf(post, course)) ?? (obstacle ? undefined : next);
}

function advance(entity: Entity): void {
  const leap = entity.edit(Leap);
  const goal = withinLimits(toWorld(goalFrame(entity, leap.way), leap.goal));
  const behind = 1 - 1 / leap.ticksLeft;
  const next = { x: goal.x + (entity.x - goal.x) * behind, z: goal.z + (entity.z - goal.z) * behind };
  const toFixedPlace = leap.way === "on" && entity.occupying?.spot === null;
  const isLastTick = leap.ticksLeft === 1;
  const point = stepTowards({ leaper: entity, goal, toFixedPlace, isLastTick }, next);
  if (point) entity.moveTo(withinLimits(point));
  // A swerve in the last tick leaves a clear line to the goal, which takes one more.
  if (point && isLastTick && point !== next) return;
  if (point && --leap.ticksLeft > 0) return;
  entity.drop(Leap);
  if (leap.way === "off") release(entity, "left");
  else if (!point && leap.way === "on") release(entity, "interrupted");
  // It may have been cut short between two obstacles, where it could not walk.
  if (!entity.has(Leap)) stepAside(entity);
}
