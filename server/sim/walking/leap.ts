import { z } from "zod";
import { toLocal, toWorld } from "../../../shared/frames.ts";
import type { Point } from "../../../shared/geometry.ts";
import { pointArgs } from "../kernel/action.ts";
import { type Component, defineComponent } from "../kernel/component.ts";
import type { Entity } from "../kernel/entity.ts";
import { isPinned, release } from "../kernel/occupancy.ts";

const data = z.object({
  /** On to the place that it holds, off that place, which it gives up on landing, or clear of one already lost. */
  way: z.enum(["on", "off", "clear"]),
  /** In the leaper's frame, but for a leap `on` in the host's, so that a moving seat cannot be missed. */
  goal: pointArgs,
  ticksLeft: z.int().min(1),
});
type LeapData = z.output<typeof data>;

/** A short jump within one frame. Nothing collides with it. */
export const Leap: Component<LeapData> = defineComponent({
  name: "leap",
  data,
  added: (entity) => entity.addTag("leaping"),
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

/** Leaps to a point in the entity's own frame. */
export function leapTo(entity: Entity, point: Point, ticks: number, way: LeapData["way"]): void {
  entity.add(Leap, { way, goal: toLocal(goalFrame(entity, way), point), ticksLeft: ticks });
}

function advance(entity: Entity): void {
  const leap = entity.edit(Leap);
  const goal = toWorld(goalFrame(entity, leap.way), leap.goal);
  const behind = 1 - 1 / leap.ticksLeft;
  entity.moveTo({ x: goal.x + (entity.x - goal.x) * behind, z: goal.z + (entity.z - goal.z) * behind });
  if (--leap.ticksLeft > 0) return;
  entity.drop(Leap);
  if (leap.way === "off") release(entity, "left");
}
