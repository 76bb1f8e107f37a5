import { type Component, clamp, defineComponent, type Entity, roundTo, z } from "../../kernel/index.ts";

/**
 * Gives an entity health, as a `value` from 0 to `max`. When the value reaches 0, even by an edit, the entity gets the
 * tag `dead` and fires `death`.
 *
 * The tag `dead` is not derived from the value, so a game can revive an entity by removing the tag and then calling
 * `setHealth`.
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
 * Sets an entity's health, clamped between 0 and its maximum. Reaching 0 fires `death`, once.
 *
 * An entity tagged `dead` does not change, and one tagged `invincible` loses nothing. Throws if the value is not a
 * number, or the entity has no `Health`.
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

/** Heals an entity, or hurts it if the amount is negative. The rules and errors are those of `setHealth`. */
export function changeHealth(entity: Entity, by: number): void {
  if (typeof by !== "number" || Number.isNaN(by))
    throw new Error(
      `The health of ${entity} cannot be changed by ${String(by)}: the amount must be a number`,
    );
  setHealth(entity, entity.get(Health).value + by);
}
