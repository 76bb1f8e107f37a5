import type { MapSchema } from "@colyseus/schema";
import { EntityState } from "../../../shared/schema.ts";
import { offeredActions } from "../../sim/kernel/action.ts";
import { CHANGE, type Entity } from "../../sim/kernel/entity.ts";
import { fieldsOf } from "../../sim/kernel/fields.ts";
import type { Viewer } from "./viewer.ts";

/** An entity's copy in the schema. It exists only while someone can see the entity. */
export class Mirror {
  readonly entity: Entity;
  readonly state = new EntityState();
  readonly viewers = new Set<Viewer>();

  constructor(entity: Entity) {
    this.entity = entity;
    this.state.id = entity.id;
    this.state.prefab = entity.prefab;
    this.copy(CHANGE.pose | CHANGE.data);
  }

  /** Brings the copy up to date. The schema notes only the values that differ. */
  copy(changes: number): void {
    const { entity, state } = this;
    state.platform = entity.platform?.id ?? 0;
    if (entity.platform) {
      state.deckX = entity.x;
      state.deckZ = entity.z;
    } else {
      state.x = Math.fround(entity.x);
      state.z = Math.fround(entity.z);
    }
    state.rotation = entity.rotation;
    state.cuts = entity.cuts;
    if (changes === CHANGE.pose) return;

    state.radius = Math.fround(entity.radius);
    for (const tag of entity.tags) if (!state.tags.has(tag)) state.tags.set(tag, true);
    prune(state.tags, entity.tags.size, (tag) => entity.hasTag(tag));

    const fields: ReadonlyMap<string, number | string> = fieldsOf(entity);
    let numbers = 0;
    for (const [name, value] of fields) {
      if (typeof value === "number") {
        put(state.numbers, name, value);
        numbers++;
      } else {
        put(state.texts, name, String(value));
      }
    }
    prune(state.numbers, numbers, (name) => typeof fields.get(name) === "number");
    prune(
      state.texts,
      fields.size - numbers,
      (name) => fields.has(name) && typeof fields.get(name) !== "number",
    );

    const actions: ReadonlyMap<string, number> = offeredActions(entity);
    for (const [name, reach] of actions) put(state.actions, name, Math.fround(reach));
    prune(state.actions, actions.size, (name) => actions.has(name));
  }
}

function put<Value>(map: MapSchema<Value>, key: string, value: Value): void {
  if (!Object.is(map.get(key), value)) map.set(key, value);
}

/** The map already holds all that it should, so one of the right size holds nothing more. */
function prune<Value>(map: MapSchema<Value>, size: number, belongs: (key: string) => boolean): void {
  if (map.size === size) return;
  for (const key of [...map.keys()]) if (!belongs(key)) map.delete(key);
}
