import type { MapSchema, Ref } from "@colyseus/schema";
import { JSON_MARK } from "../../../shared/field-encoding.ts";
import { EntityState } from "../../../shared/schema.ts";
import { textEditOf } from "../../../shared/text-edit.ts";
import { DATA } from "../../sim/kernel/changes/record.ts";
import { offeredActions } from "../../sim/kernel/commands/action.ts";
import type { Entity } from "../../sim/kernel/entities/entity.ts";
import { NONE } from "../../sim/kernel/entities/entity-set.ts";
import { encodedFieldsOf, JsonText } from "../../sim/kernel/entities/fields.ts";
import { MOTION_FIELDS, type MotionField, MotionTracker } from "./motion-tracker.ts";
import { type Entry, type PatchWriter, reserveIndexes } from "./patch-writer.ts";

/** The bits of a form in which changes are encoded, one for each thing that a client may ask for. */
export const FORM = { steady: 1, textEdits: 2 } as const;
export const FORMS = 4;

/** The patch that is being made. */
export interface PatchInfo {
  tick: number;
  /** Since the patch before. */
  ticks: number;
  /** Whether any client has not asked for steady motion. */
  anyPlain: boolean;
}

type TextChange = Omit<Entry, "index">;

/** An entity's copy in the schema. It exists only while someone can see the entity. */
export class Mirror {
  entity: Entity;
  readonly state = new EntityState();
  /** The values of the world's `privateFields`, in their order. They never enter the schema, from which all patches are made. */
  privateValues: readonly unknown[] = [];
  // What the schema's maps hold. They are slow to read, and most changes of data show in none of them.
  #tags: ReadonlySet<string> | undefined;
  #read: { fields: Map<string, unknown>; offers: Map<string, number> } | undefined;
  #fields: unknown[] = [];
  #actions: unknown[] = [];
  readonly #tracker: MotionTracker;
  #changedMotion: readonly MotionField[] = NONE;
  #changedMaps: readonly Ref[] = NONE;
  /** The texts that the last `update` replaced with others. */
  #replaced: TextChange[] | undefined;

  constructor(entity: Entity) {
    this.entity = entity;
    this.state.id = entity.id;
    this.state.prefab = entity.prefab;
    const { length } = entity.world.registry.privateFields;
    reserveIndexes(this.state.numbers, length);
    reserveIndexes(this.state.texts, length);
    this.#copyPose();
    this.#tracker = new MotionTracker(entity, this.state);
  }

  /** Reads the entity's fields and offers, for `fill` or `update`. Only this runs a game's code, and it is safe to cut short. */
  read(): void {
    this.#read = { fields: encodedFieldsOf(this.entity), offers: offeredActions(this.entity) };
  }

  /** Gives a new copy its data. */
  fill(): void {
    this.#copyData();
  }

  /** Every structure of the schema that it is made of. */
  get parts(): Ref[] {
    const { state } = this;
    return [state, state.tags, state.numbers, state.texts, state.actions];
  }

  /** Whether it must be brought up to date for the next patch too, since it moved in this one. */
  get moved(): boolean {
    return this.#tracker.moved;
  }

  /** Brings the copy up to date. While a steady motion holds, the pose is copied only if a client needs it. */
  update(changes: number, { tick, ticks, anyPlain }: PatchInfo): void {
    const holds = this.#tracker.holds(this.entity, tick, ticks);
    if (anyPlain || !holds) this.#copyPose();
    this.#changedMotion = holds ? NONE : this.#tracker.restart(this.state, tick, ticks);
    this.#replaced = undefined;
    this.#changedMaps = changes & DATA ? this.#copyData() : NONE;
  }

  /** Writes what the last `update` changed, in one form. */
  writeChanges(writer: PatchWriter, form: number, tick: number): void {
    if (form & FORM.steady) writer.fields(this.state, this.#tracker.sent, this.#changedMotion);
    else writer.structure(this.state, false);
    const edited = this.#replaced && form & FORM.textEdits && this.#writeEdits(writer, this.#replaced, tick);
    for (const map of this.#changedMaps) {
      if (edited && map === this.state.texts) writer.entriesExcept(this.state.texts, edited);
      else writer.structure(map, false);
    }
  }

  writeWhole(writer: PatchWriter, steady: boolean): void {
    for (const part of this.parts) writer.structure(part, true);
    if (!steady) return;
    const { sent, hadRates } = this.#tracker;
    // An SDK that reconnects by itself decodes into the objects that it has, so a rate that is 0 by now must be said too.
    const absent = hadRates ? undefined : 0;
    writer.fields(
      this.state,
      sent,
      MOTION_FIELDS.filter((field) => sent[field] !== (this.state[field] ?? absent)),
    );
  }

  /** Writes how the private fields differ from what was `sent`, for the entity's own player. To a client they are fields like any other. */
  writePrivate(writer: PatchWriter, sent: readonly unknown[], form: number, tick: number): void {
    const entries = (read: typeof numberOf | typeof textOf): Entry[] =>
      this.entity.world.registry.privateFields.map((key, index) => ({
        index,
        key,
        old: read(sent[index]),
        value: read(this.privateValues[index]),
      }));
    writer.entries(this.state.numbers, entries(numberOf));
    const texts = entries(textOf);
    const edited = form & FORM.textEdits ? this.#writeEdits(writer, texts, tick) : [];
    writer.entries(
      this.state.texts,
      texts.filter(({ key }) => !edited.includes(key)),
    );
  }

  /** Writes each changed text as an edit if that is shorter than the whole text, and returns the keys of those. */
  #writeEdits(writer: PatchWriter, changes: readonly TextChange[], tick: number): string[] {
    return changes.flatMap(({ key, old, value }) => {
      if (typeof old !== "string" || typeof value !== "string" || old === value) return [];
      const textEdit = textEditOf(tick, key, old, value);
      if (textEdit === undefined) return [];
      writer.fields(this.state, { textEdit }, ["textEdit"]);
      return key;
    });
  }

  #copyPose(): void {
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
    state.cuts = entity.teleports;
    state.radius = Math.fround(entity.radius);
  }

  /** Returns the maps that it changed. */
  #copyData(): Ref[] {
    const changed: Ref[] = [];
    this.#copyTags(changed);
    if (!this.#read) return changed;
    this.#copyFields(this.#read.fields, changed);
    this.#copyActions(this.#read.offers, changed);
    this.#read = undefined;
    return changed;
  }

  #copyTags(changed: Ref[]): void {
    const { tags } = this.entity;
    const before = this.#tags;
    if (before === tags) return;
    const map = this.state.tags;
    for (const tag of before ?? []) if (!tags.has(tag)) map.delete(tag);
    for (const tag of tags) if (!before?.has(tag)) map.set(tag, true);
    this.#tags = tags;
    changed.push(map);
  }

  #copyFields(fields: Map<string, unknown>, changed: Ref[]): void {
    const { state } = this;
    let [numbers, texts] = [false, false];
    const { privateFields } = this.entity.world.registry;
    if (privateFields.length > 0) this.privateValues = privateFields.map((name) => fields.get(name));
    for (const name of privateFields) fields.delete(name);
    this.#fields = update(this.#fields, fields, (name, old, value) => {
      numbers = put(state.numbers, name, numberOf(old), numberOf(value)) || numbers;
      if (!put(state.texts, name, textOf(old), textOf(value))) return;
      texts = true;
      if (old === undefined) return;
      this.#replaced ??= [];
      this.#replaced.push({ key: name, old: textOf(old), value: textOf(value) });
    });
    if (numbers) changed.push(state.numbers);
    if (texts) changed.push(state.texts);
  }

  #copyActions(offers: Map<string, number>, changed: Ref[]): void {
    const { state } = this;
    let any = false;
    this.#actions = update(this.#actions, offers, (name, old, reach) => {
      any = put(state.actions, name, numberOf(old), numberOf(reach)) || any;
    });
    if (any) changed.push(state.actions);
  }
}

function numberOf(value: unknown): number | undefined {
  if (typeof value === "number") return value;
  return value instanceof JsonText ? JSON_MARK : undefined;
}

function textOf(value: unknown): string | undefined {
  if (typeof value === "string") return value;
  return value instanceof JsonText ? value.text : undefined;
}

/** Says whether the map changed. */
function put<Value>(
  map: MapSchema<Value>,
  key: string,
  old: Value | undefined,
  value: Value | undefined,
): boolean {
  if (old === value) return false;
  if (value === undefined) map.delete(key);
  else map.set(key, value);
  return true;
}

/** `before` holds names and values in turn. Reports how `now` differs from it, and returns `now` in that form. */
function update(
  before: unknown[],
  now: ReadonlyMap<string, unknown>,
  differs: (name: string, old: unknown, value: unknown) => void,
): unknown[] {
  let kept = 0;
  for (let at = 0; at < before.length; at += 2) {
    const name = before[at] as string;
    const value = now.get(name);
    if (value !== undefined) kept++;
    if (Object.is(value, before[at + 1])) continue;
    differs(name, before[at + 1], value);
    before[at + 1] = value;
  }
  if (kept === now.size && 2 * kept === before.length) return before;
  const names = before.filter((_, at) => at % 2 === 0);
  for (const [name, value] of now) if (!names.includes(name)) differs(name, undefined, value);
  return [...now].flat();
}
