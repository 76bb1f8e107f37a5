import { finished } from "node:stream/promises";
import { promisify } from "node:util";
import { constants, crc32, createGzip, gunzip, gunzipSync, gzipSync } from "node:zlib";
import { reasonOf, StoreError } from "../errors.ts";

/** The most JSON that one save may hold, in UTF-8. */
export const MAX_SAVE_BYTES = 64 * 1024 * 1024;

export interface PackedSave {
  format: number;
  tick: number;
  /** The size of the JSON text. */
  bytes: number;
  /** CRC-32 of `data`. Gzip carries another, of the text. */
  checksum: number;
  data: Buffer;
}

/** How much text is encoded in one turn of the event loop, so that a large save does not hold up a tick. */
const SLICE_LENGTH = 1024 * 1024;
/** Text up to this length is compressed on the main thread, which costs less than handing it to another. */
const SHORT_LENGTH = 32 * 1024;
/** zlib clears all its tables for each text, and a short text needs neither their usual 256 kB nor its own Huffman codes. */
const SHORT_OPTIONS = {
  level: constants.Z_BEST_SPEED,
  strategy: constants.Z_FIXED,
  windowBits: 12,
  memLevel: 5,
  chunkSize: 2048,
};

const decompress = promisify(gunzip);

export const lengthOf = (parts: readonly string[]): number =>
  parts.reduce((sum, part) => sum + part.length, 0);

/** Takes JSON, or its parts in order, of which the first names the format and the tick. */
export async function pack(json: string | readonly string[]): Promise<PackedSave> {
  const parts = typeof json === "string" ? [json] : json;
  const length = lengthOf(parts);
  checkSize(length);
  const { format, tick } = readHeader(parts[0] ?? "");
  if (length > SHORT_LENGTH) return { format, tick, ...(await packLong(parts)) };
  const text = Buffer.from(parts.join(""));
  const data = gzipSync(text, SHORT_OPTIONS);
  return { format, tick, bytes: text.length, checksum: crc32(data), data };
}

async function packLong(parts: readonly string[]): Promise<Omit<PackedSave, "format" | "tick">> {
  // Each chunk of output also waits for a turn of the loop, so make room for a slice's worth in one.
  const gzip = createGzip({ level: constants.Z_BEST_SPEED, chunkSize: SLICE_LENGTH >> 2 });
  const chunks: Buffer[] = [];
  let checksum = 0;
  let bytes = 0;
  gzip.on("data", (chunk: Buffer) => {
    chunks.push(chunk);
    checksum = crc32(chunk, checksum);
  });
  const feed = async (): Promise<void> => {
    for (const slice of slicesOf(parts)) {
      const encoded = Buffer.from(slice);
      bytes += encoded.length;
      checkSize(bytes);
      await new Promise((resolve) => gzip.write(encoded, resolve));
    }
    gzip.end();
  };
  await Promise.all([feed(), finished(gzip)]).finally(() => gzip.destroy());
  return { bytes, checksum, data: Buffer.concat(chunks) };
}

/** Joins parts into slices. A part is never split, so no surrogate pair is either. */
function* slicesOf(parts: readonly string[]): Generator<string> {
  for (let from = 0, to = 0; from < parts.length; from = to) {
    for (let length = 0; to < parts.length && length < SLICE_LENGTH; to++)
      length += (parts[to] as string).length;
    yield parts.slice(from, to).join("");
  }
}

export async function unpack({ bytes, checksum, data }: PackedSave): Promise<string> {
  if (crc32(data) !== checksum) throw new StoreError("damaged", "its checksum does not match");
  checkSize(bytes);
  try {
    const options = { maxOutputLength: bytes, chunkSize: Math.max(constants.Z_MIN_CHUNK, bytes + 1) };
    return (bytes > SHORT_LENGTH ? await decompress(data, options) : gunzipSync(data, options)).toString();
  } catch (error) {
    throw new StoreError("damaged", `it does not decompress: ${reasonOf(error)}`);
  }
}

export function checkSize(bytes: number, save?: { largestPart: string }): void {
  if (bytes <= MAX_SAVE_BYTES) return;
  const cause = save ? `; its largest part is ${save.largestPart}` : "";
  throw new StoreError("too_large", `The save is over the limit of ${MAX_SAVE_BYTES} bytes${cause}`);
}

function readHeader(json: string): { format: number; tick: number } {
  const { format, tick } = leadingHeader(json) ?? parsedHeader(json);
  if (isCount(format) && isCount(tick)) return { format, tick };
  throw new StoreError("invalid", 'A save must be a JSON object with whole numbers "format" and "tick"');
}

type Header = { format?: unknown; tick?: unknown };

/** Parsing a whole save would cost more than writing it, so first look among the scalars that it opens with. */
function leadingHeader(json: string): Header | undefined {
  const member = /\s*[{,]\s*"(\w+)"\s*:\s*(?:([\w.+-]+)|"[^"\\]*")(?=\s*[,}])/y;
  const header: Header = {};
  for (let match = member.exec(json); match; match = member.exec(json)) {
    const [, key, value] = match;
    if (key === "format" || key === "tick") header[key] = Number(value);
    if ("format" in header && "tick" in header) return header;
  }
}

function parsedHeader(json: string): Header {
  try {
    return JSON.parse(json) ?? {};
  } catch {
    return {};
  }
}

function isCount(value: unknown): value is number {
  return typeof value === "number" && Number.isSafeInteger(value) && value >= 0;
}
