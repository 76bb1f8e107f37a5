import { access, constants, mkdir, realpath, writeFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import { Kysely, SqliteAdapter, SqliteIntrospector, SqliteQueryCompiler } from "kysely";
import { type Claim, type Connection, createDriver, type Engine } from "../database/engine.ts";
import type { Tables } from "../database/tables.ts";
import { hasCode, reasonOf, StoreError, WorldHeldError, worldVanished } from "../errors.ts";
import { withTimeout } from "../timeout.ts";
import { checkSideFiles } from "./log.ts";
import { BEGIN_WRITE } from "./query.ts";
import { SqliteThread } from "./thread.ts";

const LOCKS_FOLDER = "locks";

/** The real path of the database that each of this process's SQLite threads has open. */
const openFiles = new Map<SqliteThread, string>();

export async function openSqlite(dataDir: string, timeoutMs: number): Promise<Engine> {
  const file = resolve(dataDir, "keelson.db");
  const locks = resolve(dataDir, LOCKS_FOLDER);
  await withTimeout(timeoutMs, prepareFiles(file, locks)).catch((error: unknown) => {
    const message = `Cannot write to the data directory ${resolve(dataDir)}: ${reasonOf(error)}`;
    throw new StoreError("unavailable", message);
  });

  const name = `SQLite database ${file}`;
  // SQLite keeps its side files beside the target of a link.
  const realFile = await realpath(file);
  if (![...openFiles.values()].includes(realFile)) checkSideFiles(realFile);
  const thread = new SqliteThread(name, timeoutMs);
  openFiles.set(thread, realFile);
  const close = (): Promise<void> => thread.close().finally(() => openFiles.delete(thread));
  try {
    await thread.ask({ do: "open", file: realFile, busyMs: Math.ceil(timeoutMs * 0.8) });
  } catch (error) {
    await close();
    throw error;
  }

  let nextCaller = 0;
  async function connect(): Promise<Connection> {
    const caller = nextCaller++;
    let began = false;
    return {
      query(text, parameters) {
        began ||= text === BEGIN_WRITE;
        return thread.ask({ do: "query", caller, text, parameters });
      },
      release() {
        // A transaction that timed out may be open all the same, and would keep every other caller waiting.
        if (began) void thread.ask({ do: "release", caller }).catch(() => undefined);
      },
    };
  }
  const db = new Kysely<Tables>({
    dialect: {
      createDriver: () => createDriver({ connect, begin: BEGIN_WRITE, close }),
      createAdapter: () => new SqliteAdapter(),
      createQueryCompiler: () => new SqliteQueryCompiler(),
      createIntrospector: (db) => new SqliteIntrospector(db),
    },
  });

  let nextKey = 0;
  /** The file lock says whether the holder lives, so a lease here neither expires nor outlasts a kill. */
  async function claim(world: string, owner: string): Promise<Claim> {
    const key = nextKey++;
    const unlock = async (): Promise<void> => void (await thread.ask({ do: "unlock", key }));
    const row = db.selectFrom("keelson_worlds").select(["epoch", "owner"]).where("name", "=", world);
    try {
      const locked = (await thread.ask({ do: "lock", key, file: lockFileOf(dataDir, world) })).changes > 0;
      const before = await row.executeTakeFirstOrThrow(() => worldVanished(world));
      const epoch = before.epoch + 1;
      const take = db
        .updateTable("keelson_worlds")
        .set({ epoch, owner })
        .where("name", "=", world)
        .where("epoch", "=", before.epoch);
      if (!locked || (await take.executeTakeFirst()).numUpdatedRows === 0n) {
        throw new WorldHeldError(world, before.owner ?? "another process", undefined);
      }
      return { epoch, unlock };
    } catch (error) {
      // Even a request that timed out may yet take the lock; this queues behind it.
      void unlock().catch(() => undefined);
      throw error;
    }
  }

  return { kind: "sqlite", name, db, claim };
}

/** The file whose lock says that a world's holder lives. */
export function lockFileOf(dataDir: string, world: string): string {
  // The name is in hex, since names may differ only in case, or be reserved on Windows.
  return resolve(dataDir, LOCKS_FOLDER, Buffer.from(world).toString("hex"));
}

async function prepareFiles(file: string, locks: string): Promise<void> {
  await mkdir(locks, { recursive: true });
  // The file is private, since it holds the token secret. An existing file is not opened, since closing it would drop SQLite's locks.
  await writeFile(file, "", { flag: "wx", mode: 0o600 }).catch((error: unknown) => {
    if (!hasCode(error, "EEXIST")) throw error;
  });
  for (const path of [join(file, ".."), file, locks]) await access(path, constants.R_OK | constants.W_OK);
}
