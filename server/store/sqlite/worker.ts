// Runs on a thread of its own: libsql's calls block, and a write waits for the disk.
import { mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { parentPort, workerData } from "node:worker_threads";
import Sqlite from "libsql";
import type { Answer } from "../database/engine.ts";
import { reasonOf } from "../errors.ts";
import { codeOf, isBusy, NO_ROWS, SqliteConnection } from "./connection.ts";
import { type ExitGate, throughGate } from "./exit-gate.ts";
import { isRead, type Query } from "./query.ts";

export type Request =
  /** `busyMs` is how long any request waits for another program's lock, counted from its arrival. */
  | { do: "open"; file: string; busyMs: number }
  | ({ do: "query" } & Query)
  | { do: "release"; caller: number }
  /** Answers with one change if it took the lock, and none if another has it. */
  | { do: "lock"; key: number; file: string }
  | { do: "unlock"; key: number }
  | { do: "close" };

export type Reply = { id: number; answer: Answer } | { id: number; code: string; message: string };

const BUSY_RETRY_MS = 10;

const gate: ExitGate = workerData.gate;
let connection: SqliteConnection | undefined;
let busyMs = 0;
/** Once set, nothing waits for a lock. */
let closing = false;
let queue = Promise.resolve();
const locks = new Map<number, Sqlite.Database>();

parentPort?.on("message", ({ id, request }: { id: number; request: Request }) => {
  if (request.do === "open") busyMs = request.busyMs;
  closing ||= request.do === "close";
  const deadline = performance.now() + busyMs;
  const serve = async (): Promise<void> => {
    const reply = await replyTo(id, request, deadline);
    // This ends the thread alone, and at a moment when it is outside libsql.
    if (request.do === "close") process.exit();
    parentPort?.postMessage(reply);
  };
  if (skipsQueue(request)) void serve();
  else queue = queue.then(serve);
});

/** A read needs no write lock. A request within a transaction cannot queue, since the queue may be waiting for that transaction. */
function skipsQueue(request: Request): boolean {
  if ("caller" in request && connection?.isInTransaction(request.caller)) return true;
  return request.do === "query" && isRead(request.text);
}

async function replyTo(id: number, request: Request, deadline: number): Promise<Reply> {
  for (;;) {
    try {
      return { id, answer: throughGate(gate, () => handle(request)) ?? NO_ROWS };
    } catch (error) {
      if (!isBusy(error) || closing || performance.now() >= deadline) {
        return { id, code: codeOf(error), message: reasonOf(error) };
      }
      await sleep(BUSY_RETRY_MS);
    }
  }
}

function handle(request: Request): Answer | undefined {
  if (request.do === "query") {
    if (!connection) throw new Error("it is closed");
    return connection.query(request);
  }
  if (request.do === "lock") return { rows: [], changes: Number(lock(request.key, request.file)) };
  if (request.do === "unlock") unlock(request.key);
  else if (request.do === "release") connection?.release(request.caller);
  else if (request.do === "close") close();
  else {
    connection ??= new SqliteConnection(request.file);
    connection.configure();
  }
}

/** An open transaction on an empty database is a portable file lock, which the system drops with the process. */
function lock(key: number, file: string): boolean {
  let handle: Sqlite.Database | undefined;
  try {
    mkdirSync(dirname(file), { recursive: true });
    handle = new Sqlite(file, { timeout: 0 });
    handle.exec("pragma journal_mode = memory; begin immediate");
  } catch (error) {
    handle?.close();
    if (isBusy(error)) return false;
    // SQLite's error code is left out, since it would be taken to be about the database itself.
    throw new Error(`its lock file ${file} cannot be used: ${reasonOf(error)}`);
  }
  locks.set(key, handle);
  return true;
}

function unlock(key: number): void {
  // It never had a prepared statement, so closing it ends its transaction at once.
  locks.get(key)?.close();
  locks.delete(key);
}

function close(): void {
  for (const key of locks.keys()) unlock(key);
  const closing = connection;
  connection = undefined;
  closing?.close();
}
