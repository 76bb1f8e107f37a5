import type { Ref } from "@colyseus/schema";
import { EntityState } from "../../../shared/schema.ts";
import { textEditOf } from "../../../shared/text-edit.ts";
import { DATA, LOUD } from "../../sim/kernel/changes/record.ts";
import type { Entity } from "../../sim/kernel/entities/entity.ts";
import { MOTION_INDEXES, MotionTracker, PLAIN, POSE_FIELDS } from "./motion-tracker.ts";
import { type Entry, type PatchWriter, refIdOf, reserveIndexes } from "./patch-writer.ts";
import { numberOf, ShownData, type TextChange, textOf } from "./shown-data.ts";

/** The bits of a form in which changes are encoded, one for each thing that a client may ask for. */
export const FORM = { steady: 1, textEdits: 2 } as const;
export const FORMS = 4;

/** The patch that is being made. */
export interface PatchInfo {
  tick: number;
  /** Since the patch before. */
  ticks: number;
  /** A bit for each form that any client has asked for. */
  forms: number;
  /** Whether any client has not asked for steady motion. */
  anyPlain: boolean;
}

/** An entity's copy in the schema. It exists only while someone can see the entity. */
export class Mirror {
  entity: Entity;
  /** Only `storePose` updates the pose in this state, since patches take poses from the tracker. */
  readonly state = new EntityState();
  readonly #tracker: MotionTracker;
  readonly #data = new ShownData();
  /** Whether the last `update` copied any data. */
  #hasNewData = false;
  #refId = 0;

  constructor(entity: Entity) {
    this.entity = entity;
    this.state.id = entity.id;
    this.state.prefab = entity.prefab;
    const { length } = entity.world.registry.privateFields;
    reserveIndexes(this.state.numbers, length);
    reserveIndexes(this.state.texts, length);
    this.#tracker = new MotionTracker(entity);
  }

  /** Reads the fields and offers that a change may concern, for `fill` or `update`. Only this runs a game's code. */
  read(change: number = LOUD): void {
    this.#data.read(this.entity, change);
  }

  /** Gives a new copy its data, once it has joined the state. */
  fill(): void {
    this.#refId = refIdOf(this.state);
    this.#data.copy(this.entity, this.state);
    this.#data.forgetChanges();
  }

  /** Every structure of the schema that it is made of. */
  get parts(): Ref[] {
    const { state } = this;
    return [state, state.tags, state.numbers, state.texts, state.actions];
  }

  get privateValues(): readonly unknown[] {
    return this.#data.privateValues;
  }

  /** Whether it must be brought up to date for the next patch too, since it moved in this one. */
  get moved(): boolean {
    return this.#tracker.moved;
  }

  /** Brings the copy up to date. */
  update(changes: number, { tick, ticks, anyPlain }: PatchInfo): void {
    this.#tracker.update(this.entity, tick, ticks, anyPlain);
    this.#hasNewData = (changes & DATA) !== 0;
    if (!this.#hasNewData) return;
    this.#data.forgetChanges();
    this.#data.copy(this.entity, this.state);
  }

  /** Writes what the last `update` changed, in one form. */
  writeChanges(writer: PatchWriter, form: number, tick: number): void {
    const { numbers, changedSteady, changedPlain } = this.#tracker;
    if (form & FORM.steady) writer.numbers(this.#refId, MOTION_INDEXES, changedSteady, numbers, 0);
    else writer.numbers(this.#refId, MOTION_INDEXES, changedPlain, numbers, PLAIN);
    if (!this.#hasNewData) return;
    const { replaced, changedMaps } = this.#data;
    const edited = replaced && form & FORM.textEdits && this.#writeEdits(writer, replaced, tick);
    for (const map of changedMaps) {
      if (edited && map === this.state.texts) writer.entriesExcept(this.state.texts, edited);
      else writer.structure(map, false);
    }
  }

  writeWhole(writer: PatchWriter, steady: boolean): void {
    this.storePose();
    for (const part of this.parts) writer.structure(part, true);
    const tracker = this.#tracker;
    if (steady) writer.numbers(this.#refId, MOTION_INDEXES, tracker.steadyFields, tracker.numbers, 0);
  }

  /** Puts into the schema the pose that a client without steady motion has. */
  storePose(): void {
    const { numbers } = this.#tracker;
    for (const [at, field] of POSE_FIELDS.entries()) this.state[field] = numbers[PLAIN + at] as number;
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
      writer.textEdit(this.#refId, textEdit);
      return key;
    });
  }
}
