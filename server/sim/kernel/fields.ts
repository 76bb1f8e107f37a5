import type { Fields } from "../../../shared/fields.ts";
import type { Entity } from "./entity.ts";

/** All the numbers and texts that clients see of an entity. */
export function fieldsOf(entity: Entity): Map<keyof Fields, number | string> {
  const fields = new Map<keyof Fields, number | string>();
  if (entity.name !== undefined) fields.set("name", entity.name);
  const place = entity.occupying;
  if (place) {
    fields.set("occupying", place.kind.name).set("host", place.host.id);
    if (place.slot) fields.set("socket", place.slot);
    if (place.pose) fields.set("pose", place.pose);
  }
  for (const component of entity.components) {
    for (const key in component.fields) {
      const name = key as keyof Fields;
      const value = component.fields[name]?.(entity.get(component), entity);
      if (value !== undefined) fields.set(name, value);
    }
  }
  return fields;
}

/** Rounds a field, so that changes too small to see cost no bytes. */
export const roundTo = (value: number, step: number): number => Math.round(value / step) / (1 / step);
