import { SHAPE_FIELD } from "../../../../shared/field-encoding.ts";
import type { AllFields, Fields } from "../../../../shared/fields.ts";
import { dataOf } from "../changes/record.ts";
import { type Role, refusePromise } from "../tasks/roles.ts";
import type { AnyComponent } from "./component.ts";
import type { Entity } from "./entity.ts";

// biome-ignore lint/suspicious/noExplicitAny: programs may hold the fields as a map of numbers and texts
type AnyField = any;

/** A map whose `get` knows the type of a field that it is given by name. */
interface FieldMap extends Map<keyof Fields, AnyField> {
  get<Name extends keyof AllFields>(
    name: Name,
  ): keyof Fields extends Name ? AnyField : AllFields[Name] | undefined;
  has(name: keyof AllFields): boolean;
}

/**
 * All the fields that clients see of an entity: numbers, texts, booleans and JSON. Lists and objects are copies, as a
 * client gets them. It throws, naming the field, if one holds itself.
 */
export function fieldsOf(entity: Entity): FieldMap {
  const fields = encodedFieldsOf(entity);
  for (const [name, value] of fields) if (value instanceof JsonText) fields.set(name, JSON.parse(value.text));
  return fields as FieldMap;
}

/** A field that is neither a number nor a text. As text it can be compared, and cannot be changed in place. */
export class JsonText {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

/** An entity's fields in the form in which they are sent. */
export const encodedFieldsOf = (entity: Entity): Map<keyof Fields, unknown> =>
  entity.world.tasks.reading(readFields, entity);

/** The fields of only the components that a change names, as names and values in turn. A hidden field is undefined. */
export const changedFieldsOf = (entity: Entity, change: number): unknown[] =>
  entity.world.tasks.reading(readChangedFields, entity, change);

function readChangedFields(entity: Entity, change: number): unknown[] {
  const { components, world } = entity;
  const fields: unknown[] = [];
  for (let at = 0; at < components.length; at++) {
    if (!(change & dataOf(at))) continue;
    const component = components[at] as AnyComponent;
    const data = entity.get(component);
    for (const { name, callback } of world.registry.fieldReaders.get(component) ?? [])
      fields.push(name, world.tasks.call(callback, entity, data, entity));
  }
  return fields;
}

export const FIELD: Role = {
  kind: "work",
  accept(value, owner, part, entity) {
    refusePromise(value, owner, part);
    return value === undefined ? undefined : encode(value, part, entity as Entity);
  },
};

function readFields(entity: Entity): Map<keyof Fields, unknown> {
  const fields = new Map<keyof Fields, unknown>();
  if (entity.name !== undefined) fields.set("name", entity.name);
  const { registry, tasks } = entity.world;
  const place = entity.occupying;
  if (place) {
    fields.set("occupying", place.kind.name).set("host", place.host.id);
    if (place.slot) fields.set("socket", place.slot);
    if (place.pose) fields.set("pose", place.pose);
  }
  for (const component of entity.components) {
    if (!component.fields) continue;
    const data = entity.get(component);
    for (const { name, callback } of registry.fieldReaders.get(component) ?? []) {
      const value = tasks.call(callback, entity, data, entity);
      if (value !== undefined) fields.set(name, value);
    }
  }
  // It is not in `Fields`, where it would clash with a game's own field of this name.
  if (entity.geometry) fields.set(SHAPE_FIELD as keyof Fields, entity.geometry.text);
  return fields;
}

function encode(value: unknown, part: string, entity: Entity): number | string | JsonText {
  if (typeof value === "number" || typeof value === "string") return value;
  if (typeof value !== "object" && typeof value !== "boolean") return String(value);
  try {
    return new JsonText(JSON.stringify(value, plain) ?? "null");
  } catch (cause) {
    const name = part.slice("fields.".length);
    throw new Error(`The field "${name}" of ${entity.prefab} ${entity.id} cannot be written as JSON`, {
      cause,
    });
  }
}

/** `JSON.stringify` would empty a set or a map without a word, and throw on a bigint. */
function plain(_key: string, value: unknown): unknown {
  if (value instanceof Set) return [...value];
  if (value instanceof Map) return Object.fromEntries(value);
  return typeof value === "bigint" ? String(value) : value;
}

/** Rounds a field, so that changes too small to see cost no bytes. */
export const roundTo = (value: number, step: number): number => Math.round(value / step) / (1 / step);
