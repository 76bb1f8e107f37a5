import { statSync } from "node:fs";
import Sqlite from "libsql";
import type { Answer } from "../database/engine.ts";
import { restamping, startOfLog } from "./log.ts";
import { BEGIN_WRITE, isRead, type Query } from "./query.ts";

/** A plain `begin` takes no lock until something is read. */
const BEGIN_READ = "begin; pragma schema_version";

export const NO_ROWS: Answer = { rows: [], changes: 0 };

export function codeOf(error: unknown): string {
  return error instanceof Error && "code" in error ? String(error.code) : "";
}

/** Whether a lock stopped the work. Nothing was changed, so it can be tried again. */
export const isBusy = (error: unknown): boolean => codeOf(error).startsWith("SQLITE_BUSY");

/**
 * A connection on which a write succeeds only if it is committed. It never waits for a lock: see `isBusy`.
 *
 * libsql does not reset a prepared statement that met a lock, and offers no way to. Until that statement is collected,
 * SQLite commits no later write by itself, yet reports success. So locks are taken only through `exec`, which
 * finalizes its statements, and every write ends in an explicit commit, which fails if any is still open.
 */
export class SqliteConnection {
  readonly #file: string;
  readonly #db: Sqlite.Database;
  #inodes = "";
  /** The caller whose transaction of several statements is open. */
  #owner: number | undefined;
  /** The salt of the last log that this connection tried to stamp. */
  #triedLog: bigint | undefined;

  constructor(file: string) {
    this.#file = file;
    this.#db = new Sqlite(file, { timeout: 0 });
  }

  /** Must succeed before the first query. */
  configure(): void {
    // Syncing every commit keeps an epoch from being handed out twice after a power cut.
    // A commit writes whole pages, and most hold a small change. A database keeps the page size that it was made with.
    this.#db.exec(`
      pragma page_size = 4096;
      pragma journal_mode = wal;
      pragma synchronous = full;
      pragma journal_size_limit = 33554432;
    `);
    // The first read makes the write-ahead log.
    this.#alone(BEGIN_READ, () => NO_ROWS);
    this.#inodes = this.#currentInodes();
  }

  isInTransaction(caller: number): boolean {
    return this.#owner === caller;
  }

  query(query: Query): Answer {
    if (this.#owner === query.caller) return this.#continueTransaction(query);
    if (this.#owner !== undefined) {
      throw Object.assign(new Error("a transaction is in progress"), { code: "SQLITE_BUSY" });
    }
    // A rollback that failed has left its transaction open.
    this.#rollBack();
    if (query.text === BEGIN_WRITE) {
      this.#db.exec(BEGIN_WRITE);
      this.#owner = query.caller;
      return NO_ROWS;
    }
    if (isRead(query.text)) return this.#alone(BEGIN_READ, () => this.#run(query));
    this.#checkFiles();
    const answer = this.#alone(BEGIN_WRITE, () => this.#run(query));
    this.#stampLog();
    return answer;
  }

  /** Rolls back the caller's transaction, if it has one open. */
  release(caller: number): void {
    if (this.#owner !== caller) return;
    this.#owner = undefined;
    this.#rollBack();
  }

  close(): void {
    // Uncollected statements keep the real connection open, and it must not keep a lock.
    this.#rollBack();
    this.#db.close();
  }

  #alone(begin: string, work: () => Answer): Answer {
    try {
      this.#db.exec(begin);
      const answer = work();
      this.#db.exec("commit");
      return answer;
    } finally {
      this.#rollBack();
    }
  }

  #continueTransaction(query: Query): Answer {
    if (query.text === "rollback") {
      this.release(query.caller);
      return NO_ROWS;
    }
    // A full disk ends a transaction, and its later statements would each be committed alone.
    if (!this.#db.inTransaction) throw new Error("an earlier error has rolled back the transaction");
    if (query.text !== "commit") return this.#run(query);
    this.#checkFiles();
    this.#db.exec("commit");
    this.#owner = undefined;
    this.#stampLog();
    return NO_ROWS;
  }

  /** Starts a stamped log in place of one that SQLite has just begun: see `log.ts`. */
  #stampLog(): void {
    const stamp = (): Answer => {
      const [{ user_version }] = this.#db.prepare("pragma user_version").all() as [{ user_version: number }];
      this.#db.exec(restamping(user_version));
      return NO_ROWS;
    };
    try {
      const { salt, isStamped } = startOfLog(this.#file);
      if (isStamped || salt === this.#triedLog) return;
      // The first stamp goes into the file, so that it differs from every copy made so far. The second opens the new log.
      this.#alone(BEGIN_WRITE, stamp);
      this.#db.exec("pragma wal_checkpoint(passive)");
      this.#alone(BEGIN_WRITE, stamp);
      this.#triedLog = salt;
    } catch {
      // The caller's write is committed, and must be reported so. The next write tries this again.
    }
  }

  #run({ text, parameters }: Query): Answer {
    const statement = this.#db.prepare(text);
    const values = parameters.map((value) =>
      value instanceof Uint8Array ? Buffer.from(value.buffer, value.byteOffset, value.length) : value,
    );
    if (statement.reader) return { rows: statement.all(values), changes: 0 };
    return { rows: [], changes: statement.run(values).changes };
  }

  #rollBack(): void {
    if (this.#db.inTransaction) this.#db.exec("rollback");
  }

  /** SQLite goes on committing to an open file that has lost its name, where no restart would find it. */
  #checkFiles(): void {
    if (this.#currentInodes() === this.#inodes) return;
    throw new Error("it or its -wal file was deleted or replaced while in use: put it back, or restart");
  }

  #currentInodes(): string {
    return [this.#file, `${this.#file}-wal`]
      .map((file) => statSync(file, { bigint: true, throwIfNoEntry: false })?.ino)
      .join();
  }
}
