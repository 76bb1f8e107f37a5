import { finished } from "node:stream/promises";
import { promisify } from "node:util";
import { constants, crc32, createGzip, gunzip } from "node:zlib";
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

/** How much text is encoded in one turn of the event loop, so that a large save does not hold up a tick. */
const SLICE_BYTES = 2 * 1024 * 1024;
const MAX_UTF8_BYTES_PER_UNIT = 3;

const decompress = promisify(gunzip);

export async function pack(json: string): Promise<PackedSave> {
  checkSize(json.length);
  const { format, tick } = readHeader(json);
  const slice = Buffer.allocUnsafe(Math.min(SLICE_BYTES, json.length * MAX_UTF8_BYTES_PER_UNIT));
  // Each chunk of output also waits for a turn of the loop, so make room for a slice's worth in one.
  const chunkSize = Math.max(constants.Z_DEFAULT_CHUNK, slice.length >> 2);
  const gzip = createGzip({ level: constants.Z_BEST_SPEED, chunkSize });
  const chunks: Buffer[] = [];
  let checksum = 0;
  let bytes = 0;
  gzip.on("data", (chunk: Buffer) => {
    chunks.push(chunk);
    checksum = crc32(chunk, checksum);
  });
  const feed = async (): Promise<void> => {
    for (let at = 0; at < json.length; ) {
      const { read, written } = new TextEncoder().encodeInto(json.slice(at), slice);
      at += read;
      bytes += written;
      checkSize(bytes);
      await new Promise((resolve) => gzip.write(slice.subarray(0, written), resolve));
    }
    gzip.end();
  };
  await Promise.all([feed(), finished(gzip)]).finally(() => gzip.destroy());
  return { format, tick, bytes, checksum, data: Buffer.concat(chunks) };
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
    throw new StoreError("too_large", `The save is over the limit of ${MAX_SAVE_BYTES} bytes`);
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
