import { promisify } from "node:util";
import { constants, crc32, gunzip, gzip } from "node:zlib";
import { reasonOf, StoreError } from "./errors.ts";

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

const compress = promisify(gzip);
const decompress = promisify(gunzip);

export async function pack(json: string): Promise<PackedSave> {
  const text = Buffer.from(json);
  checkSize(text.length);
  const { format, tick } = readHeader(json);
  // Each chunk of output waits for a turn of a busy event loop, so make room for all of it in one.
  const chunkSize = Math.max(constants.Z_DEFAULT_CHUNK, text.length >> 2);
  const data = await compress(text, { level: constants.Z_BEST_SPEED, chunkSize });
  return { format, tick, bytes: text.length, checksum: crc32(data), data };
}

export async function unpack({ bytes, checksum, data }: PackedSave): Promise<string> {
  if (crc32(data) !== checksum) throw new StoreError("damaged", "its checksum does not match");
  checkSize(bytes);
  try {
    const chunkSize = Math.max(constants.Z_DEFAULT_CHUNK, bytes);
    return (await decompress(data, { maxOutputLength: bytes, chunkSize })).toString();
  } catch (error) {
    throw new StoreError("damaged", `it does not decompress: ${reasonOf(error)}`);
  }
}

export function checkSize(bytes: number): void {
  if (bytes > MAX_SAVE_BYTES) {
    throw new StoreError("too_large", `A save of ${bytes} bytes is over the limit of ${MAX_SAVE_BYTES}`);
  }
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
