import type { MapSchema, Ref } from "@colyseus/schema";
import { JSON_MARK } from "../../../shared/field-encoding.ts";
import type { EntityState } from "../../../shared/schema.ts";
import { LOUD } from "../../sim/kernel/changes/record.ts";
import { type Offer, offeredReach } from "../../sim/kernel/commands/action.ts";
import type { Entity } from "../../sim/kernel/entities/entity.ts";
import { NONE } from "../../sim/kernel/entities/entity-set.ts";
import { changedFieldsOf, encodedFieldsOf, JsonText } from "../../sim/kernel/entities/fields.ts";
import type { Entry } from "./patch-writer.ts";

export type TextChange = Omit<Entry, "index">;

/** Names and values in turn, which takes far less memory than a map. */
type Pairs = unknown[];

/** An entity's tags, fields and offers, as the maps of its copy in the schema hold them. Those maps are slow to read. */
export class ShownData {
  /** The maps that the last `copy` changed, and the texts that it replaced with others. */
  changedMaps: readonly Ref[] = NONE;
  replaced: TextChange[] | undefined = undefined;
  /** The values of the world's `privateFields`, in their order. They never enter the schema, from which all patches are made. */
  privateValues: readonly unknown[] = NONE;
  #tags: ReadonlySet<string> | undefined = undefined;
  #fields: Pairs = [];
  #actions: Pairs = [];
  /** What has been read and waits to be copied. A value that is undefined is to be removed. */
  #newFields: Pairs | undefined = undefined;
  #newActions: Pairs | undefined = undefined;
  /** A game's code may read anything, so whatever ran any last time is read again even after a quiet edit. */
  #fieldsRunGameCode = false;
  #offersThatRunGameCode: readonly Offer[] = NONE;

  /** Reads the fields and offers that a change may concern. Only this runs a game's code, and it is safe to cut short. */
  read(entity: Entity, change: number): void {
    const { tasks, registry } = entity.world;
    const before = tasks.gameCalls;
    const isWhole = change & LOUD || this.#fieldsRunGameCode;
    this.#newFields = isWhole ? this.#allFields(entity) : changedFieldsOf(entity, change);
    this.#fieldsRunGameCode = tasks.gameCalls !== before;
    const offers = change & LOUD ? registry.offers : this.#offersThatRunGameCode;
    if (offers.length > 0)
      this.#newActions = tasks.reading(() => this.#readOffers(entity, offers), undefined);
  }

  #allFields(entity: Entity): Pairs {
    const fields: ReadonlyMap<unknown, unknown> = encodedFieldsOf(entity);
    const pairs: Pairs = [];
    for (const [name, value] of fields) pairs.push(name, value);
    for (let at = 0; at < this.#fields.length; at += 2)
      if (!fields.has(this.#fields[at])) pairs.push(this.#fields[at], undefined);
    return pairs;
  }

  #readOffers(entity: Entity, offers: readonly Offer[]): Pairs {
    const { tasks } = entity.world;
    const pairs: Pairs = [];
    let runGameCode: readonly Offer[] = NONE;
    for (const offer of offers) {
      const before = tasks.gameCalls;
      pairs.push(offer.name, offeredReach(entity, offer));
      if (tasks.gameCalls !== before) runGameCode = [...runGameCode, offer];
    }
    this.#offersThatRunGameCode = runGameCode;
    return pairs;
  }

  /** Copies the tags, and what `read` has found, into the schema. */
  copy(entity: Entity, state: EntityState): void {
    this.#copyTags(entity.tags, state);
    const fields = this.#newFields;
    const actions = this.#newActions;
    this.#newFields = this.#newActions = undefined;
    if (fields)
      this.#fields = merge(this.#fields, fields, (name, old, value) =>
        this.#copyField(entity, state, name, old, value),
      );
    if (actions)
      this.#actions = merge(this.#actions, actions, (name, old, reach) =>
        this.#put(state.actions, name, numberOf(old), numberOf(reach)),
      );
  }

  /** Call once those changes have been written. */
  forgetChanges(): void {
    this.changedMaps = NONE;
    this.replaced = undefined;
  }

  #copyTags(tags: ReadonlySet<string>, state: EntityState): void {
    const before = this.#tags;
    if (before === tags) return;
    const map = state.tags;
    for (const tag of before ?? []) if (!tags.has(tag)) this.#put(map, tag, true, undefined);
    for (const tag of tags) if (!before?.has(tag)) this.#put(map, tag, undefined, true);
    this.#tags = tags;
  }

  #copyField(entity: Entity, state: EntityState, name: string, old: unknown, value: unknown): void {
    const { privateFields } = entity.world.registry;
    if (privateFields.includes(name)) {
      this.privateValues = privateFields.map((each, at) => (each === name ? value : this.privateValues[at]));
      return;
    }
    this.#put(state.numbers, name, numberOf(old), numberOf(value));
    const [oldText, text] = [textOf(old), textOf(value)];
    if (oldText === text) return;
    this.#put(state.texts, name, oldText, text);
    if (old === undefined) return;
    this.replaced ??= [];
    this.replaced.push({ key: name, old: oldText, value: text });
  }

  #put<Value>(map: MapSchema<Value>, key: string, old: Value | undefined, value: Value | undefined): void {
    if (old === value) return;
    if (value === undefined) map.delete(key);
    else map.set(key, value);
    if (!this.changedMaps.includes(map))
      this.changedMaps = this.changedMaps.toSpliced(this.changedMaps.length, 0, map);
  }
}

export function numberOf(value: unknown): number | undefined {
  if (typeof value === "number") return value;
  return value instanceof JsonText ? JSON_MARK : undefined;
}

export function textOf(value: unknown): string | undefined {
  if (typeof value === "string") return value;
  return value instanceof JsonText ? value.text : undefined;
}

/** Brings `known` into line with `news`, and reports each value that differs. It may change `known` in place. */
function merge(
  known: Pairs,
  news: Pairs,
  differs: (name: string, old: unknown, value: unknown) => void,
): Pairs {
  let merged = known;
  let next = 0;
  for (let from = 0; from < news.length; from += 2) {
    const name = news[from] as string;
    const value = news[from + 1];
    // Names nearly always come in the order in which they are known.
    let at = merged[next] === name ? next : 0;
    while (at < merged.length && merged[at] !== name) at += 2;
    const old = merged[at + 1];
    if (old !== undefined) next = at + 2;
    if (Object.is(old, value)) continue;
    differs(name, old, value);
    if (old !== undefined && value !== undefined) merged[at + 1] = value;
    else merged = value === undefined ? merged.toSpliced(at, 2) : merged.toSpliced(next, 0, name, value);
    if (old === undefined) next += 2;
    else if (value === undefined) next = at;
  }
  return merged;
}
