import { isUtf8 } from "node:buffer";
import { Protocol } from "@colyseus/core";

// Colyseus trusts the lengths in what a client sends. A wrong one makes its decoders print to the console,
// allocate without bound or loop for ever, so every frame is measured here before they see it.

/** `MoveInput` has this many fields, of four bytes each. */
const INPUT_FIELDS = 3;
const MAX_INPUTS_PER_FRAME = 64;
const ADD = 0x80;

/** The MessagePack extensions that the JavaScript SDK writes: undefined, an object's keys, and a date. */
const EXTENSIONS = [0x00, 0x72, 0xff];

/** Whether Colyseus can safely decode a client's message. */
export function isSafeFrame(bytes: Buffer): boolean {
  const frame = new Cursor(bytes);
  try {
    return readFrame(frame);
  } catch {
    return false;
  }
}

function readFrame(frame: Cursor): boolean {
  switch (frame.byte()) {
    case Protocol.JOIN_ROOM:
    case Protocol.LEAVE_ROOM:
    case Protocol.PING:
      return true;
    case Protocol.ROOM_INPUT_RELIABLE:
      return isInput(frame.take(frame.left));
    case Protocol.ROOM_INPUT_UNRELIABLE:
      frame.count();
      for (let inputs = 1; frame.left > 0; inputs++) {
        if (inputs > MAX_INPUTS_PER_FRAME || !isInput(frame.take(frame.count()))) return false;
      }
      return true;
    case Protocol.ROOM_REQUEST:
      frame.count();
      return readType(frame) && readPayload(frame);
    case Protocol.ROOM_DATA:
      return readType(frame) && readPayload(frame);
    case Protocol.ROOM_DATA_BYTES:
      return readType(frame);
    default:
      return false;
  }
}

function isInput(fields: Buffer): boolean {
  for (let at = 0; at < fields.length; at += 5) {
    if (((fields[at] ?? 0) & ~ADD) >= INPUT_FIELDS) return false;
  }
  return fields.length % 5 === 0;
}

/** A message's type is a short text or a number. */
function readType(frame: Cursor): boolean {
  const prefix = frame.byte();
  if (prefix > 0xa0 && prefix < 0xc0) return isUtf8(frame.take(prefix - 0xa0));
  if (prefix === 0xd9) return isUtf8(frame.take(frame.byte()));
  frame.count(prefix);
  return true;
}

/** Walks MessagePack token by token. Its collections cannot hold more values than it has bytes. */
function readPayload(frame: Cursor): boolean {
  let room = frame.left;
  const size = (bytes: number): number => frame.take(bytes).readUIntBE(0, bytes);
  while (frame.left > 0) {
    const token = frame.byte();
    if (token < 0x80 || token >= 0xe0 || token === 0xc0 || token === 0xc2 || token === 0xc3) continue;
    if (token < 0xa0) room -= token & 0x0f;
    else if (token < 0xc0) frame.take(token - 0xa0);
    else if (token >= 0xdc) room -= size(token % 2 === 0 ? 2 : 4);
    else if (token >= 0xd9) frame.take(size(2 ** (token - 0xd9)));
    else if (token >= 0xd4) {
      const type = frame.byte();
      // An object's keys are marked by one byte or two, and a longer mark would be read differently.
      if (!EXTENSIONS.includes(type) || (type === 0x72 && token > 0xd5)) return false;
      frame.take(2 ** (token - 0xd4));
    } else if (token >= 0xca) frame.take(2 ** (token % 4));
    else if (token >= 0xc4 && token <= 0xc6) frame.take(size(2 ** (token - 0xc4)));
    else return false;
  }
  return room >= 0;
}

/** Reads forwards, and throws at the end of the bytes. */
class Cursor {
  readonly #bytes: Buffer;
  #at = 0;

  constructor(bytes: Buffer) {
    this.#bytes = bytes;
  }

  get left(): number {
    return this.#bytes.length - this.#at;
  }

  byte(): number {
    return this.#bytes.readUInt8(this.#at++);
  }

  take(length: number): Buffer {
    if (length > this.left) throw new RangeError("The frame is cut short");
    this.#at += length;
    return this.#bytes.subarray(this.#at - length, this.#at);
  }

  /** A whole number that is not negative, in the schema's encoding. */
  count(prefix = this.byte()): number {
    if (prefix < 0x80) return prefix;
    if (prefix < 0xcc || prefix > 0xce) throw new RangeError("That is not a count");
    const bytes = 2 ** (prefix - 0xcc);
    return this.take(bytes).readUIntLE(0, bytes);
  }
}
