import { z } from "zod";
import type { Point } from "../../../shared/geometry.ts";
import { pointArgs } from "../kernel/action.ts";
import { type Component, defineComponent } from "../kernel/component.ts";
import type { Entity } from "../kernel/entity.ts";
import { release } from "../kernel/occupancy.ts";

const data = z.object({
  /** The way that it goes each tick. A step, not a goal, so that a moving seat can carry it too. */
  stride: pointArgs,
  ticksLeft: z.int().min(1),
  /** Whether it gives up its place on landing. */
  leaving: z.boolean(),
});

/** A short jump within one frame, on to or off a place. Nothing collides with it. */
export const Leap: Component<z.output<typeof data>> = defineComponent({
  name: "leap",
  data,
  added: (entity) => entity.addTag("leaping"),
  removed(entity) {
    entity.removeTag("leaping");
    entity.world.unsettle(entity);
  },
  tick: { walking: advance },
  on: { teleported: stop, enterlimbo: stop, took_place: stop, frame_changed: stopUnlessCarried },
});

function stop(entity: Entity): void {
  entity.drop(Leap);
}

function stopUnlessCarried(entity: Entity): void {
  if (!entity.occupying) stop(entity);
}

/** Leaps to a point in the entity's own frame. */
export function leapTo(entity: Entity, point: Point, ticks: number, leaving = false): void {
  const stride = { x: (point.x - entity.x) / ticks, z: (point.z - entity.z) / ticks };
  entity.add(Leap, { stride, ticksLeft: ticks, leaving });
}

function advance(entity: Entity): void {
  const leap = entity.edit(Leap);
  entity.moveTo({ x: entity.x + leap.stride.x, z: entity.z + leap.stride.z });
  if (--leap.ticksLeft > 0) return;
  entity.drop(Leap);
  if (leap.leaving) release(entity, "left");
}
