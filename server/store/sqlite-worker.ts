// Runs on a thread of its own: libsql's calls block, and a write waits for the disk.
import { parentPort } from "node:worker_threads";
import Sqlite from "libsql";
import type { Answer } from "./backend.ts";

export type Request =
  | { do: "open"; file: string; busyMs: number }
  | { do: "query"; text: string; parameters: readonly unknown[] }
  /** Answers with one change if it took the lock, and none if another has it. */
  | { do: "lock"; key: number; file: string }
  | { do: "unlock"; key: number }
  | { do: "close" };

export type Reply = { id: number; answer: Answer } | { id: number; code: string; message: string };

const NOTHING: Answer = { rows: [], changes: 0 };
const OPEN_RETRY_MS = 10;

let database: Sqlite.Database | undefined;
const locks = new Map<number, Sqlite.Database>();

parentPort?.on("message", ({ id, request }: { id: number; request: Request }) => {
  let reply: Reply;
  try {
    reply = { id, answer: handle(request) ?? NOTHING };
  } catch (error) {
    reply = { id, code: codeOf(error), message: error instanceof Error ? error.message : String(error) };
  }
  parentPort?.postMessage(reply);
});

function handle(request: Request): Answer | undefined {
  if (request.do === "query") return query(request.text, request.parameters);
  if (request.do === "lock") return { rows: [], changes: Number(lock(request.key, request.file)) };
  if (request.do === "unlock") unlock(request.key);
  else if (request.do === "open") open(request.file, request.busyMs);
  else close();
}

function open(file: string, busyMs: number): void {
  database = new Sqlite(file, { timeout: busyMs });
  const deadline = performance.now() + busyMs;
  for (;;) {
    try {
      // Syncing every commit keeps an epoch from being handed out twice after a power cut.
      database.exec(`
        pragma page_size = 16384;
        pragma journal_mode = wal;
        pragma synchronous = full;
        pragma journal_size_limit = 33554432;
      `);
      return;
    } catch (error) {
      // When two processes switch a new file to WAL at once, SQLite fails one without waiting.
      if (!isBusy(error) || performance.now() > deadline) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, OPEN_RETRY_MS);
    }
  }
}

function query(text: string, parameters: readonly unknown[]): Answer {
  if (!database) throw new Error("the database is closed");
  const statement = database.prepare(text);
  const values = parameters.map((value) =>
    value instanceof Uint8Array ? Buffer.from(value.buffer, value.byteOffset, value.length) : value,
  );
  if (statement.reader) return { rows: statement.all(values), changes: 0 };
  return { rows: [], changes: statement.run(values).changes };
}

/** An open transaction on an empty database is a portable file lock, which the system drops with the process. */
function lock(key: number, file: string): boolean {
  const handle = new Sqlite(file, { timeout: 0 });
  try {
    handle.exec("pragma journal_mode = memory; begin immediate");
  } catch (error) {
    handle.close();
    if (isBusy(error)) return false;
    throw error;
  }
  locks.set(key, handle);
  return true;
}

function unlock(key: number): void {
  const handle = locks.get(key);
  locks.delete(key);
  handle?.exec("rollback");
  handle?.close();
}

function close(): void {
  for (const key of locks.keys()) unlock(key);
  database?.close();
  database = undefined;
}

function codeOf(error: unknown): string {
  return error instanceof Error && "code" in error ? String(error.code) : "";
}

function isBusy(error: unknown): boolean {
  return codeOf(error).startsWith("SQLITE_BUSY");
}
