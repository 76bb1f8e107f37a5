import { z } from "zod";
import { clamp } from "../../../shared/geometry.ts";
import { defineComponent } from "../kernel/component.ts";
import type { Entity } from "../kernel/entity.ts";
import { roundTo } from "../kernel/fields.ts";

export const Health = defineComponent({
  name: "health",
  data: z.object({ value: z.number().min(0), max: z.number().positive() }),
  fields: { health: ({ value }) => roundTo(value, 0.01), maxHealth: ({ max }) => max },
});

export function giveHealth(entity: Entity, max: number): void {
  entity.add(Health, { value: max, max });
}

/** Holds health within 0…max. Reaching 0 fires `death`, once; the dead stay as they are. */
export function setHealth(entity: Entity, value: number): void {
  if (Number.isNaN(value)) throw new Error(`The health of ${entity} cannot be NaN`);
  const health = entity.get(Health);
  const held = clamp(value, 0, health.max);
  if (entity.hasTag("dead") || held === health.value) return;
  if (held < health.value && entity.hasTag("invincible")) return;
  entity.edit(Health).value = held;
  if (held > 0) return;
  entity.addTag("dead");
  entity.emit("death");
}

export function changeHealth(entity: Entity, by: number): void {
  setHealth(entity, entity.get(Health).value + by);
}

export const isHurt = (entity: Entity): boolean => entity.get(Health).value < entity.get(Health).max;
