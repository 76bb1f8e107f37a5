import { gunzipSync, inflateSync } from "node:zlib";
import { InputError, quote } from "../config/problems.ts";
import type { TiledChunk, TiledTileData } from "./format.ts";

const GID_BYTES = 4;

/** The global tile ids of a chunk, row by row, from any of Tiled's layer formats. */
export function decodeCells(chunk: TiledChunk, { encoding, compression }: TiledTileData): Uint32Array {
  const { data, width, height } = chunk;
  if (Array.isArray(data)) return fromList(data, chunk);
  if (typeof data !== "string") throw new InputError("it has no tile data");
  if (encoding === "csv") {
    const cells = data
      .trim()
      .replace(/,$/, "")
      .split(",", width * height + 1);
    return fromList(data.trim() === "" ? [] : cells, chunk);
  }
  if (encoding !== "base64")
    throw new InputError(`the encoding ${quote(encoding)} is not supported; use CSV or Base64`);

  // Node's decoder would skip what it does not know, and shift every later tile.
  if (/[^\sA-Za-z0-9+/=]/.test(data)) throw new InputError("its tile data is not valid Base64");
  const bytes = decompress(Buffer.from(data, "base64"), compression, chunk);
  checkCount(bytes.length / GID_BYTES, chunk);
  return new Uint32Array(width * height).map((_, at) => bytes.readUInt32LE(at * GID_BYTES));
}

function fromList(cells: unknown[], chunk: TiledChunk): Uint32Array {
  const list = cells.map((cell) =>
    typeof cell === "string" && /^\s*\d+\s*$/.test(cell) ? Number(cell) : cell,
  );
  const bad = list.findIndex((gid) => typeof gid !== "number" || gid !== gid >>> 0);
  if (bad >= 0) {
    const place = `column ${bad % chunk.width}, row ${Math.floor(bad / chunk.width)}`;
    throw new InputError(
      `the cell at ${place} holds ${quote(JSON.stringify(list[bad]).replace(/^"|"$/g, ""))}, which is not a tile id`,
    );
  }
  checkCount(list.length, chunk);
  return Uint32Array.from(list as number[]);
}

function checkCount(cells: number, { width, height }: TiledChunk): void {
  if (cells === width * height) return;
  const found = cells > width * height ? "more" : `only ${Math.floor(cells)}`;
  throw new InputError(
    `its size of ${width} × ${height} needs ${width * height} tiles, but its data holds ${found}`,
  );
}

function decompress(bytes: Buffer, compression: string, { width, height }: TiledChunk): Buffer {
  if (compression === "") return bytes;
  if (compression !== "zlib" && compression !== "gzip") {
    throw new InputError(
      `${quote(compression)} compression is not supported; in Map Properties, set the tile layer format to CSV, zlib or gzip`,
    );
  }
  try {
    // Stopping at the stated size keeps a small file from filling the memory.
    const options = { maxOutputLength: Math.max(1, width * height * GID_BYTES) };
    return compression === "zlib" ? inflateSync(bytes, options) : gunzipSync(bytes, options);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw new InputError(
      code === "ERR_BUFFER_TOO_LARGE"
        ? `once decompressed, its data is larger than its stated size of ${width} × ${height} tiles`
        : `its ${compression} data is damaged: ${message}`,
    );
  }
}
