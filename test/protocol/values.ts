// The values of docs/protocol.md, and as much of MessagePack as these tests need.

const FIXED = {
  uint8: ["getUint8", 1],
  uint16: ["getUint16", 2],
  uint32: ["getUint32", 4],
  int8: ["getInt8", 1],
  int16: ["getInt16", 2],
  int32: ["getInt32", 4],
  float32: ["getFloat32", 4],
  float64: ["getFloat64", 8],
};
const NUMBERS = {
  202: "float32",
  203: "float64",
  204: "uint8",
  205: "uint16",
  206: "uint32",
  208: "int8",
  209: "int16",
  210: "int32",
};
const LENGTHS = { 217: "uint8", 218: "uint16", 219: "uint32" };

export class Reader {
  readonly #bytes: Buffer;
  #at = 0;
  #littleEndian = true;

  constructor(bytes: Buffer) {
    this.#bytes = bytes;
  }

  get done() {
    return this.#at >= this.#bytes.length;
  }

  read(type: string) {
    if (type === "boolean") return this.read("uint8") === 1;
    if (type === "number") return this.#number(this.read("uint8"));
    if (type === "string") return this.#string(this.read("uint8"));
    const [getter, size] = FIXED[type];
    const view = new DataView(this.#bytes.buffer, this.#bytes.byteOffset, this.#bytes.length);
    this.#at += size;
    return view[getter](this.#at - size, this.#littleEndian);
  }

  /** A payload ends the frame, so nothing after it is little-endian again. */
  payload() {
    this.#littleEndian = false;
    const first = this.read("uint8");
    const list = (length, item) => Array.from({ length }, item);
    const size = () => (first < 0xa0 ? first & 15 : this.read("uint16"));
    if (first >> 4 === 8 || first === 0xde)
      return Object.fromEntries(list(size(), () => [this.payload(), this.payload()]));
    if (first >> 4 === 9 || first === 0xdc) return list(size(), () => this.payload());
    if (first === 0xc0) return null;
    if (first === 0xc2 || first === 0xc3) return first === 0xc3;
    return first >> 5 === 5 || first in LENGTHS ? this.#string(first) : this.#number(first);
  }

  #number(first: number) {
    if (first < 0x80) return first;
    return first >= 0xe0 ? first - 256 : this.read(NUMBERS[first]);
  }

  #string(first: number) {
    const length = first <= 0xbf ? first - 0xa0 : this.read(LENGTHS[first]);
    this.#at += length;
    return this.#bytes.toString("utf8", this.#at - length, this.#at);
  }
}

/** MessagePack for small objects of short texts and whole numbers below 128. Frames write those texts and numbers the same way. */
export function pack(value): number[] {
  if (typeof value === "number") return [value];
  if (typeof value === "string") return [0xa0 + Buffer.byteLength(value), ...Buffer.from(value)];
  return [0x80 + Object.keys(value).length, ...Object.entries(value).flat().flatMap(pack)];
}
