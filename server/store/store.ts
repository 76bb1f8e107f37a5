import { randomBytes } from "node:crypto";
import { rm } from "node:fs/promises";
import { sql } from "kysely";
import type { Logger } from "pino";
import { WORLD_NAME } from "../../shared/protocol.ts";
import { runSliced } from "../host/scheduling/slices.ts";
import { type BanTable, banTable } from "./bans.ts";
import { Batches } from "./database/batches.ts";
import type { Engine, TimedLeases } from "./database/engine.ts";
import { migrate } from "./database/migrations.ts";
import type { KeptReason, SaveKind } from "./database/tables.ts";
import { StoreError } from "./errors.ts";
import { assembling } from "./history/chain.ts";
import { Lease } from "./leases/lease.ts";
import { openPostgres } from "./postgres/engine.ts";
import { lockFileOf, openSqlite } from "./sqlite/engine.ts";
import { type CharacterTable, characterTable } from "./travel/characters.ts";
import { type TransferTable, transferTable } from "./travel/transfers.ts";

const DEFAULT_TIMEOUT_MS = 5000;
const SECRET_BYTES = 32;
const HAS_SAVE = sql<boolean>`exists (select 1 from keelson_saves where world = keelson_worlds.name)`;
/** This works only on PostgreSQL. */
const IS_LEASED = sql<boolean>`expires_at > extract(epoch from now()) * 1000`;

export type Log = Pick<Logger, "debug" | "info" | "warn" | "error">;

interface StoreOptions {
  /** Where SQLite keeps its files. Untouched if there is a `databaseUrl`. */
  dataDir: string;
  databaseUrl?: string | undefined;
  log: Log;
  /** The longest wait for a connection, and for one statement. */
  timeoutMs?: number | undefined;
}

export interface SaveInfo {
  /** Rises with each save of a world. */
  id: number;
  /** Null for a whole save. For one that is stored as a change, the whole save that it builds on. */
  base: number | null;
  /** In ms since 1970. */
  savedAt: number;
  kind: SaveKind;
  kept: KeptReason | null;
  run: number;
  format: number;
  tick: number;
  /** The size of this row's JSON. For a change, that is the change alone. */
  bytes: number;
  storedBytes: number;
}

interface WorldInfo {
  name: string;
  saves: number;
  savedAt: number;
  storedBytes: number;
}

/** Saved worlds. Every failure is a `StoreError`, and no call waits without limit. */
export interface Store {
  readonly engine: "sqlite" | "postgres";
  /** Undefined where a lease ends with its holder. */
  readonly timedLeases: TimedLeases | undefined;
  readonly bans: BanTable;
  readonly transfers: TransferTable;
  readonly characters: CharacterTable;
  /** Rejects unless the database answers. */
  ping(): Promise<void>;
  /** A random secret, made once and shared by every process on this database. */
  secret(): Promise<string>;
  /** The worlds that have a save, by name. */
  worlds(): Promise<WorldInfo[]>;
  /** The worlds whose newest save may hold undelivered reports. `unleased` leaves out those that are known to be live. */
  worldsWithReports(options?: { unleased: boolean }): Promise<string[]>;
  /** The worlds from which something may still be on its way. `isLeased` is true for those that are known to be live. */
  worldsSending(): Promise<{ name: string; isLeased: boolean }[]>;
  /** How many worlds have a save, apart from those named. */
  countWorlds(except: string[]): Promise<number>;
  /** Notes who made a world, whose lease the caller holds. */
  setCreator(world: string, maker: string | null): Promise<void>;
  /** How many of a maker's worlds have a save, or are open anywhere in a cluster, apart from those named. */
  countCreatedBy(maker: string, except: string[]): Promise<number>;
  /** Removes every trace of a world that was never saved, once its first lease is released. Does nothing to any other world. */
  forget(world: string): Promise<void>;
  /** Newest first. */
  saves(world: string): Promise<SaveInfo[]>;
  /** A save's whole JSON text, once the checksum of each of its pieces has passed. */
  read(world: string, id: number): Promise<string>;
  /** Takes the right to write a world, or throws `WorldHeldError` at once. */
  lease(world: string, owner: string, leaseMs: number): Promise<Lease>;
  close(): Promise<void>;
}

export async function openStore(options: StoreOptions): Promise<Store> {
  const { dataDir, databaseUrl, log, timeoutMs = DEFAULT_TIMEOUT_MS } = options;
  const engine = databaseUrl ? openPostgres(databaseUrl, timeoutMs) : await openSqlite(dataDir, timeoutMs);
  try {
    await migrate(engine);
  } catch (error) {
    await engine.db.destroy();
    throw error;
  }
  log.debug(`Opened ${engine.name}`);
  return storeOver(engine, dataDir);
}

function storeOver(engine: Engine, dataDir: string): Store {
  const { db } = engine;
  const batches = new Batches(engine);
  let closed: Promise<void> | undefined;
  const savesTable = () => open().selectFrom("keelson_saves");
  function open(): typeof db {
    if (closed) throw new StoreError("unavailable", `Cannot use ${engine.name}: it is closed`);
    return db;
  }
  const worldsBut = (except: string[]) =>
    open()
      .selectFrom("keelson_worlds")
      .select(sql<number>`count(*)`.as("count"))
      .$if(except.length > 0, (query) => query.where("name", "not in", except));

  return {
    engine: engine.kind,
    timedLeases: engine.timedLeases,
    bans: banTable(open),
    transfers: transferTable(open),
    characters: characterTable(open),

    async ping() {
      await open().selectFrom("keelson_schema").select("version").execute();
    },

    async secret() {
      const name = "secret";
      const stored = open().selectFrom("keelson_settings").select("value").where("name", "=", name);
      if (!(await stored.executeTakeFirst())) {
        await db
          .insertInto("keelson_settings")
          .values({ name, value: randomBytes(SECRET_BYTES).toString("base64url") })
          .onConflict((conflict) => conflict.doNothing())
          .execute();
      }
      return (await stored.executeTakeFirstOrThrow()).value;
    },

    async worlds() {
      const worlds = await savesTable()
        .select([
          "world as name",
          sql<number>`count(*)`.as("saves"),
          sql<number>`max(saved_at)`.as("savedAt"),
          sql<number>`sum(length(data))`.as("storedBytes"),
        ])
        .groupBy("world")
        .execute();
      // The two databases collate differently.
      return worlds.sort((a, b) => (a.name < b.name ? -1 : 1));
    },

    async worldsWithReports(options) {
      const worlds = await open()
        .selectFrom("keelson_worlds")
        .select("name")
        .where("reports_since", "is not", null)
        .where(HAS_SAVE)
        .$if(options?.unleased === true && engine.kind === "postgres", (query) =>
          query.where((eb) => eb.not(IS_LEASED)),
        )
        .execute();
      return worlds.map(({ name }) => name);
    },

    async worldsSending() {
      const worlds = await open()
        .selectFrom("keelson_worlds")
        .select(["name", (engine.kind === "postgres" ? IS_LEASED : sql<boolean>`false`).as("isLeased")])
        .where("sending", "is not", null)
        .execute();
      return worlds.map(({ name, isLeased }) => ({ name, isLeased: Boolean(isLeased) }));
    },

    async countWorlds(except) {
      return (await worldsBut(except).where(HAS_SAVE).executeTakeFirstOrThrow()).count;
    },

    async setCreator(world, maker) {
      await open().updateTable("keelson_worlds").set({ maker }).where("name", "=", world).execute();
    },

    async countCreatedBy(maker, except) {
      const { count } = await worldsBut(except)
        .where("maker", "=", maker)
        .where((eb) => (engine.kind === "postgres" ? eb.or([HAS_SAVE, IS_LEASED]) : HAS_SAVE))
        .executeTakeFirstOrThrow();
      return count;
    },

    async forget(world) {
      const { numDeletedRows } = await open()
        .deleteFrom("keelson_worlds")
        .where("name", "=", checkedName(world))
        // A later epoch fences off an earlier holder, which a new row's first epoch would let write again.
        .where("epoch", "=", 1)
        .where("owner", "is", null)
        .where((eb) => eb.not(HAS_SAVE))
        .executeTakeFirst();
      if (numDeletedRows > 0n && engine.kind === "sqlite")
        await rm(lockFileOf(dataDir, world), { force: true });
    },

    async saves(world) {
      return savesTable()
        .select(["id", "base", "saved_at as savedAt", "kind", "kept", "run", "format", "tick", "bytes"])
        .select(sql<number>`length(data)`.as("storedBytes"))
        .where("world", "=", checkedName(world))
        .orderBy("id", "desc")
        .execute();
    },

    async read(world, id) {
      // All pieces are read in one statement, so that pruning cannot remove some of them meanwhile.
      const pieces = await savesTable()
        .select(["id", "base", "format", "tick", "bytes", "checksum", "data"])
        .where("world", "=", checkedName(world))
        .where("id", "<=", id)
        .where(
          "id",
          ">=",
          sql<number>`(
          select case when base < id then base else id end from keelson_saves where world = ${world} and id = ${id})`,
        )
        .orderBy("id")
        .execute();
      if (pieces.length === 0) throw new StoreError("not_found", `World "${world}" has no save ${id}`);
      // From SQLite's thread a blob arrives as an ArrayBuffer.
      const buffered = pieces.map((piece) => ({ ...piece, data: Buffer.from(piece.data) }));
      return runSliced(assembling(world, buffered));
    },

    async lease(world, owner, leaseMs) {
      open();
      return Lease.take(engine, batches, checkedName(world), owner, leaseMs);
    },

    close() {
      closed ??= db.destroy();
      return closed;
    },
  };
}

function checkedName(world: string): string {
  if (WORLD_NAME.test(world)) return world;
  throw new StoreError(
    "invalid",
    `${JSON.stringify(world.slice(0, 80))} is not a world name: use up to 64 letters, digits, "_", "." or "-", starting with a letter or digit`,
  );
}
