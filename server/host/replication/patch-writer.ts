import {
  $changes,
  $refId,
  type ChangeTree,
  Encoder,
  encode,
  encodeMapEntry,
  encodeSchemaOperation,
  type Iterator,
  type MapSchema,
  OPERATION,
  type Ref,
} from "@colyseus/schema";
import { type EntityState, WorldState } from "../../../shared/schema.ts";
import { ENCODERS, indexesOf } from "./entity-fields.ts";

/** The byte that says "what follows is about the structure with this id". */
const SWITCH_TO_STRUCTURE = 255;
const FIRST_BUFFER_BYTES = 2 * 1024;

/** The C# SDK reads indexes and the ids of structures as 32-bit floats, which are exact only this far. */
const MAX_REF_ID = 2 ** 24;

/** A change to one entry of a map, for one client. Undefined stands for no entry. */
export interface Entry {
  index: number;
  key: string;
  old: number | string | undefined;
  value: number | string | undefined;
}

const [TEXT_EDIT] = indexesOf(["textEdit"]) as [number];
const PATCH_RATE = (new WorldState()[$changes] as ChangeTree).encDescriptor.names.indexOf("patchRate");

/**
 * Writes the schema's own wire format, a piece at a time, into one buffer that all clients share.
 * A `StateView` would encode a change again for each client that sees it, and walk every change in the room to
 * find those. Here each is encoded once, and a client's patch is a list of spans. Values go through the
 * library's encoders, so the stock SDKs decode the result like any other patch.
 */
export class PatchWriter {
  /** How many text edits it has written. */
  edits = 0;
  readonly #state: WorldState;
  readonly #encoder: Encoder;
  readonly #at: Iterator = { offset: 0 };
  #bytes = new Uint8Array(FIRST_BUFFER_BYTES);

  constructor(state: WorldState) {
    this.#state = state;
    // A room has already given the state a root, and with it the ids of its structures.
    this.#encoder = new Encoder(state, treeOf(state).root);
  }

  /** Where the next piece will start. */
  get offset(): number {
    return this.#at.offset;
  }

  /** The fields or entries of one structure that have changed, or all of them. */
  structure(ref: Ref, whole: boolean): void {
    const start = this.offset;
    do this.#structure(ref, whole);
    while (this.#outgrown(start));
  }

  /** The entries of a map that have changed, but for those with some keys. */
  entriesExcept(map: MapSchema, keys: readonly string[]): void {
    const start = this.offset;
    // biome-ignore lint/complexity/useLiteralKeys: it is protected
    do this.#structure(map, false, (index) => keys.includes(map["getIndex"](index) as string));
    while (this.#outgrown(start));
  }

  /** Number fields of an entity that its structure does not hold. Bit n of `which` picks `indexes[n]`, with `values[first + n]`. */
  numbers(
    refId: number,
    indexes: readonly number[],
    which: number,
    values: readonly number[],
    first: number,
  ): void {
    if (which === 0) return;
    const at = this.#at;
    const start = at.offset;
    do {
      this.#switchTo(refId);
      for (let left = which; left !== 0; left &= left - 1) {
        const bit = 31 - Math.clz32(left & -left);
        const index = indexes[bit] as number;
        this.#bytes[at.offset++] = index | OPERATION.ADD;
        ENCODERS[index]?.(this.#bytes, values[first + bit], at);
      }
    } while (this.#outgrown(start));
  }

  textEdit(refId: number, edit: string): void {
    this.edits++;
    this.#field(refId, TEXT_EDIT, encode.string, edit);
  }

  /** Tells one client of the rate in force. The root does not hold it, since other clients do not know the field. */
  patchRate(rate: number): void {
    this.#field(refIdOf(this.#state), PATCH_RATE, encode.float32, rate);
  }

  #field<Value>(
    refId: number,
    index: number,
    write: (bytes: Uint8Array, value: Value, at: Iterator) => unknown,
    value: Value,
  ): void {
    const start = this.offset;
    do {
      this.#switchTo(refId);
      this.#bytes[this.#at.offset++] = index | OPERATION.ADD;
      write(this.#bytes, value, this.#at);
    } while (this.#outgrown(start));
  }

  /** Pieces that were written for an earlier patch. */
  repeat(pieces: Uint8Array): void {
    const start = this.offset;
    this.#at.offset += pieces.length;
    this.#outgrown(start);
    this.#bytes.set(pieces, start);
    this.#at.offset = start + pieces.length;
  }

  /** Entries of `entities` to remove and to add. The id of an entity's structure serves as its index, the same for every client. */
  membership(removed: Iterable<{ state: EntityState }>, added: Iterable<{ state: EntityState }>): void {
    const at = this.#at;
    const start = at.offset;
    do {
      this.#switchTo(refIdOf(this.#state.entities));
      for (const { state } of removed) {
        this.#bytes[at.offset++] = OPERATION.DELETE;
        encode.number(this.#bytes, refIdOf(state), at);
      }
      for (const { state } of added) {
        this.#bytes[at.offset++] = OPERATION.ADD;
        encode.number(this.#bytes, refIdOf(state), at);
        encode.string(this.#bytes, String(state.id), at);
        encode.number(this.#bytes, refIdOf(state), at);
      }
    } while (this.#outgrown(start));
  }

  /** Entries that the map itself does not hold, at indexes that `reserveIndexes` has kept free. */
  entries(map: Ref, entries: readonly Entry[]): void {
    const changed = entries.filter(({ old, value }) => !Object.is(old, value));
    if (changed.length === 0) return;
    const at = this.#at;
    const start = at.offset;
    do {
      this.#switchTo(refIdOf(map));
      for (const { index, key, old, value } of changed) {
        const write = old === undefined ? OPERATION.ADD : OPERATION.REPLACE;
        this.#bytes[at.offset++] = value === undefined ? OPERATION.DELETE : write;
        encode.number(this.#bytes, index, at);
        if (old === undefined) encode.string(this.#bytes, key, at);
        if (typeof value === "number") encode.number(this.#bytes, value, at);
        if (typeof value === "string") encode.string(this.#bytes, value, at);
      }
    } while (this.#outgrown(start));
  }

  /** Joins spans of the buffer into a message, after `headerBytes` left for the caller. `spans` holds starts and ends in turn. */
  assemble(spans: readonly number[], headerBytes: number): Buffer {
    let size = headerBytes;
    for (let at = 0; at < spans.length; at += 2) size += (spans[at + 1] as number) - (spans[at] as number);
    const message = Buffer.allocUnsafe(size);
    const bytes = this.#bytes;
    let to = headerBytes;
    // Most spans are a few dozen bytes, for which a loop beats the calls that a bulk copy takes.
    for (let at = 0; at < spans.length; at += 2) {
      const end = spans[at + 1] as number;
      for (let from = spans[at] as number; from < end; from++) message[to++] = bytes[from] as number;
    }
    return message;
  }

  /** Forgets all that was written from `offset` on. */
  rewind(offset: number): void {
    this.#at.offset = offset;
  }

  /** Ends a patch: the changes noted so far count as sent. */
  finish(): void {
    this.#encoder.discardChanges();
    this.rewind(0);
  }

  #structure(ref: Ref, whole: boolean, skips?: (index: number) => boolean): void {
    const tree = treeOf(ref);
    if (!whole && !tree.has()) return;
    const write = tree.encDescriptor.isSchema ? encodeSchemaOperation : encodeMapEntry;
    const field = (index: number, operation: OPERATION = OPERATION.ADD): void => {
      if (!skips?.(index)) write(this.#encoder, this.#bytes, tree, index, operation, this.#at, whole, false);
    };
    const start = this.offset;
    this.#switchTo(refIdOf(ref));
    const empty = this.offset;
    if (whole) tree.forEachLive((index) => field(index));
    else tree.forEach(field);
    if (this.offset === empty) this.rewind(start);
  }

  #switchTo(refId: number): void {
    this.#bytes[this.#at.offset++] = SWITCH_TO_STRUCTURE;
    encode.number(this.#bytes, refId, this.#at);
  }

  /** Writes past the end are lost but counted. If there were any, it makes room to write again from `start`. */
  #outgrown(start: number): boolean {
    if (this.offset <= this.#bytes.length) return false;
    const larger = new Uint8Array(2 * this.offset);
    larger.set(this.#bytes.subarray(0, start));
    this.#bytes = larger;
    this.rewind(start);
    return true;
  }
}

/** A patch that sets only the root's first field, `tick`. It needs no writer, which may be in the middle of another patch. */
export function tickOnlyPatch(tick: number, headerBytes: number): Buffer {
  const message = Buffer.alloc(headerBytes + 5);
  message.writeUInt32LE(tick, message.writeUInt8(OPERATION.ADD, headerBytes));
  return message;
}

/** The library keeps a count of 0 for every structure that has ever left the state. Call for those that will not return. */
export function forgetStructures(state: WorldState, refs: readonly Ref[]): void {
  const { root } = treeOf(state);
  for (const ref of refs) delete root?.refCount[refIdOf(ref)];
}

/** Call before so many structures join the state. The library would number them upwards for ever; this starts over, past those in use. */
export function keepIdsSmall(state: WorldState, count: number): void {
  const { root } = treeOf(state);
  if (!root) return;
  // biome-ignore lint/complexity/useLiteralKeys: it is protected
  let first: number = root["nextUniqueId"];
  for (let id = first; id < first + count; id++) {
    if (id >= MAX_REF_ID) id = 0;
    if (root.changeTrees[id]) first = id + 1;
  }
  Object.assign(root, { nextUniqueId: first });
}

/** Keeps an empty map from using its first indexes. */
export function reserveIndexes(map: MapSchema, count: number): void {
  // biome-ignore lint/complexity/useLiteralKeys: it is protected
  if (count > 0) Object.assign(map["journal"], { nextIndex: count });
}

const treeOf = (ref: Ref): ChangeTree => ref[$changes] as ChangeTree;
export const refIdOf = (ref: Ref): number => ref[$refId] as number;
