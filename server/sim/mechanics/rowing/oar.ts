import { defineComponent, type Entity, length, ORIGIN, type Point, polar, z } from "../../kernel/index.ts";
import { pushBoat } from "../boats/index.ts";
import { velocityOf } from "../platforms/index.ts";

/**
 * Makes an item an oar, which the action `row` uses.
 *
 * A stroke lands `rowing.landTicks` after the action, and pushes the boat towards the chosen point. The part of the
 * push along the boat's course fades near the oar's top speed, but the part across the course does not.
 *
 * Rowing again within `rowing.strokeTicks` is refused with `too_early`, wears the oar and splashes everyone nearby. A
 * stroke through a wall is `blocked`, if the wall is aboard or within 0.5 u of the rim.
 *
 * - `force` is the speed that one stroke adds, in u/s.
 * - `topSpeed` is the speed at which strokes stop helping, in u/s.
 * - `uses` is how many strokes are left before the oar breaks.
 * - `failWear` is how many uses a stroke costs if it comes too early.
 */
export const Oar = defineComponent({
  name: "oar",
  data: z.object({
    force: z.number().min(0).max(1e6),
    topSpeed: z.number().positive(),
    uses: z.number().positive(),
    failWear: z.number().min(0),
  }),
  fields: { uses: ({ uses }) => Math.ceil(uses) },
});

/** What a stroke along `direction` adds to a velocity. Only the part along the course fades near top speed. */
function strokeGain(velocity: Point, direction: Point, force: number, topSpeed: number): Point {
  const speed = length(velocity.x, velocity.z);
  const course = speed > 0 ? { x: velocity.x / speed, z: velocity.z / speed } : ORIGIN;
  const cosine = direction.x * course.x + direction.z * course.z;
  if (cosine <= 0) return { x: direction.x * force, z: direction.z * force };
  const fade = 1.001 - 2 ** (10 * (Math.min(speed, topSpeed) / topSpeed - 1));
  const ahead = force * cosine * fade;
  const aside = force * (1 - cosine) * Math.sign(course.x * direction.z - course.z * direction.x);
  return { x: course.x * ahead - course.z * aside, z: course.z * ahead + course.x * aside };
}

/** Pushes a boat towards a world heading by one stroke, and wears the oar. */
export function landStroke(boat: Entity, rower: Entity, oar: Entity, heading: number): void {
  const { skills } = boat.world.tuning;
  const expert = rower.hasTag("expert_sailor");
  const force = oar.get(Oar).force * (expert ? skills.expertStrokeFactor : 1);
  const topSpeed = oar.get(Oar).topSpeed + (expert ? skills.expertOarSpeedBonus : 0);
  pushBoat(boat, strokeGain(velocityOf(boat), polar(ORIGIN, heading, 1), force, topSpeed));
  wear(oar, rower, 1);
}

export function wear(oar: Entity, rower: Entity, uses: number): void {
  const lost = uses * (rower.hasTag("master_crewman") ? oar.world.tuning.skills.masterOarWearFactor : 1);
  if (lost < oar.get(Oar).uses) oar.edit(Oar).uses -= lost;
  else oar.world.remove(oar);
}
