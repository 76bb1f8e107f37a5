import type { Entity } from "../entities/entity.ts";

/**
 * Makes a function with which a `changed` hook learns what a value was when it last ran. The first time, as after
 * loading, that is the present value, so the hook finds nothing to do.
 */
export function trackPrevious<Value>(): (entity: Entity, present: Value) => Value {
  const values = new WeakMap<Entity, Value>();
  return (entity, present) => {
    const known = values.get(entity);
    if (known !== undefined && Object.is(known, present)) return present;
    const previous = values.has(entity) ? (known as Value) : present;
    values.set(entity, present);
    entity.world.onUndo(() => (known === undefined ? values.delete(entity) : values.set(entity, known)));
    return previous;
  };
}

/** Makes a function with which a `changed` hook learns whether an entity's radius or shape has changed since it last ran. */
export function trackResizing(): (entity: Entity) => boolean {
  const previous = trackPrevious<unknown>();
  return (entity) => {
    const size = entity.geometry?.text ?? entity.radius;
    return previous(entity, size) !== size;
  };
}
