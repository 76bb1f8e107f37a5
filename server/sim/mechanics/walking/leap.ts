import type { Component, Entity, Point } from "../../kernel/index.ts";
import {
  bearing,
  crossesCircle,
  defineComponent,
  distance,
  gapTo,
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
import { withinLimits } from "./footing.ts";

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
 * one that has nothing to do with a place. It does not ask whether the way is free: `canPass` does. It clears a
 * round obstacle, but ends at a wall, and the place is then lost.
 */
export function leapTo(entity: Entity, point: Point, ticks: number, way: LeapData["way"]): void {
  entity.add(Leap, { way, goal: toLocal(goalFrame(entity, way), point), ticksLeft: ticks });
}

/** The next point of a leap, moved sideways if that takes it past a post and not through it. */
function roundPosts(leaper: Entity, next: Point, goal: Point): Point {
  const { world, platform, radius } = leaper;
  const nearby =
    platform?.ridersWith(Solid) ?? world.space.solids.near(next, distance(leaper, next) + radius);
  const post = nearby.find(
    (each) =>
      each.radius <= POST_RADIUS_U &&
      distance(each, goal) > each.radius &&
      crossesCircle(leaper, next, each, radius / 2),
  );
  if (!post) return next;
  const ahead = bearing(leaper, goal);
  const turn = wrapAngle(bearing(leaper, post) - ahead) > 0 ? -1 : 1;
  const sides = [turn, -turn].map((side) => polar(post, ahead + (side * Math.PI) / 2, post.radius + radius));
  // It may be over the pool that it is entering or leaving, but must not swerve into anything else.
  const bars = (solid: Entity, side: Point): boolean =>
    gapTo(solid, side) < 0 && [next, goal].every((point) => gapTo(solid, point) >= 0);
  const isClear = (side: Point): boolean =>
    !(platform?.ridersWith(Solid) ?? world.space.solids.near(side, 0)).some((solid) => bars(solid, side));
  return sides.find(isClear) ?? next;
}

/** A wall may be built, or a seat carried behind one, after a leap has begun. */
function meetsWall(leaper: Entity, next: Point): boolean {
  const isInTheWay = (each: Entity): boolean => isWall(each) && each !== leaper.occupying?.host;
  const to = withinLimits(toWorld(leaper.platform, next));
  return !!raycast(leaper.world, withinLimits(leaper.position), to, isInTheWay);
}

function advance(entity: Entity): void {
  const leap = entity.edit(Leap);
  const goal = withinLimits(toWorld(goalFrame(entity, leap.way), leap.goal));
  const behind = 1 - 1 / leap.ticksLeft;
  const next = { x: goal.x + (entity.x - goal.x) * behind, z: goal.z + (entity.z - goal.z) * behind };
  const point = leap.ticksLeft > 1 ? roundPosts(entity, next, goal) : next;
  const isStopped = meetsWall(entity, point);
  if (!isStopped) entity.moveTo(point);
  if (!isStopped && --leap.ticksLeft > 0) return;
  entity.drop(Leap);
  if (leap.way === "off") release(entity, "left");
  else if (isStopped && leap.way === "on") release(entity, "interrupted");
}
