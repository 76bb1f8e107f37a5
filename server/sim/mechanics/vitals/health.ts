import { type Component, clamp, defineComponent, type Entity, roundTo, z } from "../../kernel/index.ts";

/**
 * What can be hurt. It has the tag `dead` at 0, and an edit that takes it there fires `death`. The tag records that death
 * and is not derived, so a game can revive the entity by removing it and then calling `setHealth`.
 */
export const Health: Component<{ value: number; max: number }> = defineComponent({
  name: "health",
  data: z.object({ value: z.number().min(0), max: z.number().positive() }),
  changed(entity, { value, max }) {
    if (value > max) entity.edit(Health).value = max;
    if (value > 0) entity.removeTag("dead");
    else if (!entity.hasTag("dead")) die(entity);
  },
  fields: { health: ({ value }) => roundTo(value, 0.01), maxHealth: ({ max }) => max },
});

function die(entity: Entity): void {
  entity.addTag("dead");
  entity.emit("death");
}

/** Sets an entity's health and its maximum to `max`, and adds `Health` if it has none. Throws unless `max` is a finite number above 0. */
export function resetHealth(entity: Entity, max: number): void {
  if (!(Number.isFinite(max) && max > 0))
    throw new Error(
      `The health of ${entity} cannot be given: max must be a finite number above 0, not ${String(max)}`,
    );
  entity.add(Health, { value: max, max });
}

/**
 * Sets health, held within 0…max. Reaching 0 fires `death`, once; the dead stay as they are, and the `invincible` lose
 * none. Throws for what is not a number, or an entity with no `Health`.
 */
export function setHealth(entity: Entity, value: number): void {
  if (typeof value !== "number" || Number.isNaN(value))
    throw new Error(`The health of ${entity} cannot be ${String(value)}: the value must be a number`);
  const health = entity.get(Health);
  const held = clamp(value, 0, health.max);
  if (entity.hasTag("dead") || held === health.value) return;
  if (held < health.value && entity.hasTag("invincible")) return;
  entity.edit(Health).value = held;
  if (held === 0) die(entity);
}

/** Adds to health, or with a negative amount takes from it, by the rules of `setHealth`, and throws as that does. */
export function changeHealth(entity: Entity, by: number): void {
  if (typeof by !== "number" || Number.isNaN(by))
    throw new Error(
      `The health of ${entity} cannot be changed by ${String(by)}: the amount must be a number`,
    );
  setHealth(entity, entity.get(Health).value + by);
}
