import { convertPoint } from "../../../../shared/frames.ts";
import { pointAlong } from "../../../../shared/geometry.ts";
import { clampToWorld } from "../../../../shared/limits.ts";
import { bodyIn } from "../../../../shared/shape/body.ts";
import { type Barrier, outsideOf, SNUG_U, sweep } from "../../../../shared/shape/sweep.ts";
import { findSpot } from "../../../../shared/spot.ts";
import type { Body, Component, Entity, Point } from "../../kernel/index.ts";
import {
  bearing,
  clamp,
  defineComponent,
  distance,
  gapTo,
  isPinned,
  MAX_PLATFORM_RADIUS_U,
  POST_RADIUS_U,
  pointArgs,
  polar,
  release,
  wrapAngle,
  z,
} from "../../kernel/index.ts";
import { isWall } from "../platforms/index.ts";
import { stepAside } from "./footing.ts";
import { entitiesAround } from "./surroundings.ts";

const data = z.object({
  /** Whether the leap goes on to the leaper's place, off that place, or has nothing to do with a place. */
  way: z.enum(["on", "off", "clear"]),
  /** In the leaper's frame. For a leap `on` it is in the host's frame, so that a moving seat cannot be missed. */
  goal: pointArgs,
  ticksLeft: z.int().min(1),
});
type LeapData = z.output<typeof data>;

/**
 * Holds a leap in progress: a short jump within one frame, such as on to a seat. Start one with `leapTo`.
 *
 * - `way` is `on`, `off` or `clear`, as for `leapTo`.
 * - `goal` is where the leap ends. It is in the host's frame for a leap `on`, and otherwise in the leaper's frame.
 * - `ticksLeft` is how many ticks the leap has still to run.
 */
export const Leap: Component<LeapData> = defineComponent({
  name: "leap",
  data,
  tags: { leaping: true },
  removed: (entity) => entity.world.unsettle(entity),
  tick: { walking: advance },
  on: {
    teleported: stopUnlessCarried,
    enterlimbo: stopUnlessCarried,
    took_place(entity, place) {
      if (isPinned(place)) entity.drop(Leap);
    },
    frame_changed(entity) {
      const { way } = entity.get(Leap);
      if (way !== "on") entity.drop(Leap);
      if (way === "off") release(entity, "left");
    },
  },
});

/** A leap to a place goes on if its host has taken the leaper along. */
function stopUnlessCarried(entity: Entity): void {
  if (entity.get(Leap).way !== "on" || !entity.occupying) entity.drop(Leap);
}

/** The frame that a leap's goal is kept in. */
const goalFrame = ({ occupying, platform }: Entity, way: LeapData["way"]): Entity | undefined =>
  way === "on" && occupying ? occupying.host : platform;

/**
 * Makes an entity leap to a point in its own frame, over a number of ticks.
 *
 * Call `canPass` first, since this function does not check that the way is clear. A leap goes round a post, which may
 * take one more tick. It ends at any other obstacle, and the leaper then loses its place and steps clear. A round
 * obstacle that covers the seat or wheel being leapt to does not end the leap, but a wall does.
 *
 * `way` says what the leap has to do with the entity's place:
 *
 * - `on` goes to the place that the entity holds, and follows that place's host.
 * - `off` gives up the place on landing, even if the place is locked.
 * - `clear` has nothing to do with a place.
 */
export function leapTo(entity: Entity, point: Point, ticks: number, way: LeapData["way"]): void {
  entity.add(Leap, {
    way,
    goal: convertPoint(point, entity.platform, goalFrame(entity, way)),
    ticksLeft: ticks,
  });
}

const isPost = ({ radius }: Body): boolean => radius <= POST_RADIUS_U;

/**
 * The obstacles of any frame that can stop a leap, posed in the leaper's. Every step asks, since one may appear after the
 * leap has begun. The host is climbed over, and a seat may lie within a round obstacle, as a chair does under a table.
 */
function obstaclesTo(leaper: Entity, goal: Point): Body[] {
  const { world, platform, occupying, position } = leaper;
  const isToSeat = leaper.get(Leap).way === "on" && occupying?.spot === null;
  const reach = distance(leaper, goal) + leaper.radius + MAX_PLATFORM_RADIUS_U;
  return entitiesAround(world, position, reach, "solid").flatMap((each) => {
    const body = bodyIn(each, each.platform, platform);
    const coversSeat = isToSeat && !isWall(each) && gapTo(body, goal) <= 0;
    return each === leaper || each === occupying?.host || coversSeat ? [] : [body];
  });
}

/** Where a leap goes in this tick: to `next`, or to the side of a post that is in the way. Undefined if it can go no further. */
function stepTowards(leaper: Entity, next: Point, goal: Point, isLastTick: boolean): Point | undefined {
  const barriers = obstaclesTo(leaper, goal).map((body) => outsideOf(body));
  const hit = sweep(barriers, leaper, next);
  // While there is time, a leap keeps half its radius from a post, or as much as its goal does.
  const withBerth = ({ body }: Barrier): Barrier =>
    outsideOf(body, 0, isPost(body) ? clamp(gapTo(body, goal) - SNUG_U, 0, leaper.radius / 2) : 0);
  const post = (hit ?? (isLastTick ? undefined : sweep(barriers.map(withBerth), leaper, next)))?.barrier.body;
  const straight = hit ? undefined : next;
  if (!post || !isPost(post)) return straight;

  const ahead = bearing(leaper, goal);
  const turn = wrapAngle(bearing(leaper, post) - ahead) > 0 ? -Math.PI / 2 : Math.PI / 2;
  const reach = post.radius + Math.max(leaper.radius, post.radius);
  // A leaper who overlaps the post must pass through it to get beside it. Later posts are dealt with in later ticks.
  const before = barriers.filter(({ body }) => body !== post || gapTo(post, leaper) >= leaper.radius / 2);
  const after = barriers.filter(({ body }) => isLastTick || body === post || !isPost(body));
  const beside = findSpot({
    among: [polar(post, ahead + turn, reach), polar(post, ahead - turn, reach)],
    needs: [(spot) => !sweep(before, leaper, spot), (spot) => !sweep(after, spot, goal)],
  });
  return beside ?? straight;
}

function advance(entity: Entity): void {
  const leap = entity.edit(Leap);
  const goal = clampToWorld(convertPoint(leap.goal, goalFrame(entity, leap.way), entity.platform));
  const next = pointAlong(goal, entity, 1 - 1 / leap.ticksLeft);
  const isLastTick = leap.ticksLeft === 1;
  const point = stepTowards(entity, next, goal, isLastTick);
  if (point) entity.moveTo(clampToWorld(point));
  // A swerve in the last tick leaves a clear line to the goal, which takes one more.
  if (point && isLastTick && point !== next) return;
  if (point && --leap.ticksLeft > 0) return;
  entity.drop(Leap);
  if (leap.way === "off") release(entity, "left");
  else if (!point && leap.way === "on") release(entity, "interrupted");
  // It may have been cut short between two obstacles, where it could not walk.
  if (!entity.has(Leap)) stepAside(entity);
}
