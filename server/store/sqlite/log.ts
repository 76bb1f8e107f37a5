// SQLite applies whatever log lies beside a database, so a backup that is copied over a killed server's file would be
// undone or corrupted. Keelson therefore begins each log with a stamp, which names the state of the file that it follows.
// The offsets are those of https://www.sqlite.org/fileformat2.html.
import { randomInt } from "node:crypto";
import { closeSync, openSync, readSync } from "node:fs";
import { hasCode, StoreError } from "../errors.ts";

const HEADER_BYTES = 100;
const LOG_HEADER_BYTES = 32;
const FRAME_HEADER_BYTES = 24;
const WAL_MODE = 2;

/** The statements that give a database a new stamp, and record the one that it had. */
export const restamping = (stamp: number): string =>
  `pragma application_id = ${stamp}; pragma user_version = ${randomInt(1, 2 ** 31)}`;

const stampOf = (header: Buffer): number => header.readInt32BE(60);
const previousStampOf = (header: Buffer): number => header.readInt32BE(68);
/** SQLite's own backups keep the stamp, but change this. */
const schemaCookieOf = (header: Buffer): number => header.readInt32BE(40);

/** What is missing of the file reads as zeros. */
function readAt(path: string, position: number, length: number): Buffer {
  const bytes = Buffer.alloc(length);
  try {
    const descriptor = openSync(path, "r");
    try {
      readSync(descriptor, bytes, 0, length, position);
    } finally {
      closeSync(descriptor);
    }
  } catch (error) {
    if (!hasCode(error, "ENOENT")) throw error;
  }
  return bytes;
}

/** How a database's write-ahead log begins. Its `salt` changes whenever SQLite starts it again. */
export function startOfLog(file: string): { salt: bigint; pageBytes: number; isStamped: boolean } {
  const start = readAt(`${file}-wal`, 0, LOG_HEADER_BYTES + FRAME_HEADER_BYTES);
  // A stamp is a commit of the first page alone.
  const isStamped =
    start.readUInt32BE(LOG_HEADER_BYTES) === 1 && start.readUInt32BE(LOG_HEADER_BYTES + 4) > 0;
  return { salt: start.readBigUInt64BE(16), pageBytes: start.readUInt32BE(8), isStamped };
}

function logFollows(file: string, header: Buffer): boolean {
  const { salt, pageBytes, isStamped } = startOfLog(file);
  let hasHeaders = false;
  for (let at = LOG_HEADER_BYTES; ; at += FRAME_HEADER_BYTES + pageBytes) {
    const frame = readAt(`${file}-wal`, at, FRAME_HEADER_BYTES + HEADER_BYTES);
    const page = frame.readUInt32BE(0);
    if (page === 0 || frame.readBigUInt64BE(8) !== salt) break;
    if (page !== 1) continue;
    hasHeaders = true;
    const logged = frame.subarray(FRAME_HEADER_BYTES);
    // The file is as it was before the log, or a checkpoint has copied this page to it. Earlier releases stamp both with 0.
    if (stampOf(header) === previousStampOf(logged)) return true;
    if (
      stampOf(header) === stampOf(logged) &&
      (!isStamped || schemaCookieOf(header) === schemaCookieOf(logged))
    )
      return true;
  }
  // Files that change meanwhile are in use by another process, which has checked them.
  return !hasHeaders || startOfLog(file).salt !== salt || !header.equals(readAt(file, 0, HEADER_BYTES));
}

/**
 * Throws if a side file was left by another state of the database. This process must not have the database open, since
 * closing any descriptor of a file drops the process's locks on it.
 */
export function checkSideFiles(file: string): void {
  const header = readAt(file, 0, HEADER_BYTES);
  // SQLite itself discards the side files of an empty database, and refuses what is no database.
  if (!header.toString("latin1").startsWith("SQLite format 3")) return;
  // A database in WAL mode uses no rollback journal, except to write its first page.
  const hasStaleJournal =
    header[18] === WAL_MODE && header.readUInt32BE(28) > 1 && readAt(`${file}-journal`, 0, 1)[0] !== 0;
  const stale = hasStaleJournal ? `${file}-journal` : !logFollows(file, header) && `${file}-wal`;
  if (!stale) return;
  throw new StoreError(
    "corrupt_database",
    `${stale} was not written for this copy of ${file}, and would undo or corrupt it. If you have restored a backup, move ${stale} away and start again`,
  );
}
