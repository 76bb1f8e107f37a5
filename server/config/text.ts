import { channel } from "node:diagnostics_channel";
import { readFileSync, statSync } from "node:fs";
import { InputError } from "./problems.ts";

const MEBIBYTE = 1024 * 1024;
const DEFAULT_MAX_BYTES = 64 * MEBIBYTE;

/** How much of a file's start is searched for signs of its encoding. */
const SNIFF_BYTES = 512;

/** Gets the path of each file before it is read, so that `keelson dev` learns what to watch. */
export const TEXT_READS = channel("keelson:text-reads");

const SYSTEM_CAUSES: Record<string, string> = {
  ENOENT: "there is no such file",
  ENOTDIR: "there is no such file",
  EACCES: "permission to read it is denied",
  EPERM: "permission to read it is denied",
  ELOOP: "its symbolic links form a loop",
  ENAMETOOLONG: "the name is too long",
  ERR_INVALID_ARG_VALUE: "that is not a valid file name",
};

/**
 * Reads a text file as any editor may have saved it: UTF-8 or UTF-16, with or without a byte-order mark, or in
 * the encoding that its XML declaration names. Line ends become "\n". Errors read "path: cause".
 */
export function readTextFile(path: string, maxBytes: number = DEFAULT_MAX_BYTES): string {
  TEXT_READS.publish(path);
  try {
    return decode(readBytes(path, maxBytes)).replace(/\r\n?/g, "\n");
  } catch (error) {
    const { code = "", message } = error as NodeJS.ErrnoException;
    throw new InputError(`${path}: ${SYSTEM_CAUSES[code] ?? message}`, { cause: error });
  }
}

function readBytes(path: string, maxBytes: number): Buffer {
  const stats = statSync(path);
  if (stats.isDirectory()) throw new Error("this is a directory, not a file");
  // Reading a pipe or a device may never end.
  if (!stats.isFile()) throw new Error("this is not a regular file");
  if (stats.size > maxBytes) {
    const limit = maxBytes % MEBIBYTE === 0 ? `${maxBytes / MEBIBYTE} MiB` : `${maxBytes} bytes`;
    throw new Error(`the file is too large: ${stats.size} bytes, and the limit is ${limit}`);
  }
  return readFileSync(path);
}

function decode(bytes: Buffer): string {
  const encoding = encodingOf(bytes.subarray(0, SNIFF_BYTES));
  let text: string;
  try {
    const decoder = new TextDecoder(encoding, { fatal: true });
    // Streaming avoids a shortcut in some releases of Node that takes Windows-1252 for Latin-1.
    text = decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch (error) {
    if (error instanceof RangeError)
      throw new Error(`the encoding ${encoding} is not supported; save it as UTF-8`);
    const where = encoding === "UTF-8" ? `line ${firstBadUtf8Line(bytes)}` : "the file";
    throw new Error(`${where} is not valid ${encoding} text; save the file as UTF-8`);
  }
  if (text.includes("\0")) throw new Error("this is not a text file: it holds zero bytes");
  // A tool that ignores byte-order marks may leave the old mark after the one that it adds.
  return text.replace(/^\uFEFF+/, "");
}

function encodingOf(head: Buffer): string {
  const mark = head.toString("hex", 0, 4);
  if (mark === "fffe0000" || mark === "0000feff") return "UTF-32";
  if (mark.startsWith("efbbbf")) return "UTF-8";
  if (mark.startsWith("fffe")) return "UTF-16LE";
  if (mark.startsWith("feff")) return "UTF-16BE";

  // Our formats all hold some ASCII near the start, and in UTF-16 each such character has a zero byte.
  const zeros = (parity: number): number => head.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  if (zeros(0) !== zeros(1)) return zeros(1) > zeros(0) ? "UTF-16LE" : "UTF-16BE";

  const declared = /^\s*<\?xml\s[^>]*?encoding\s*=\s*["']([\w.:-]+)["']/.exec(head.toString("latin1"))?.[1];
  // A declaration that could be read one byte at a time is not in UTF-16, whatever it claims.
  return declared === undefined || /^utf/i.test(declared) ? "UTF-8" : declared;
}

function firstBadUtf8Line(bytes: Buffer): number {
  const lenient = bytes.toString("utf8");
  return lenient.slice(0, lenient.indexOf("\uFFFD")).split("\n").length;
}
