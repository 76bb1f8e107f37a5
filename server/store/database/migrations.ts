import { sql } from "kysely";
import { hasCode, reasonOf, StoreError } from "../errors.ts";
import type { Engine } from "./engine.ts";
import type { Database } from "./tables.ts";

type Migration = (db: Database, engine: Engine["kind"]) => Promise<void>;

/** A schema's version is how many of these it has had. Append; never edit one that has shipped. */
const MIGRATIONS: Migration[] = [createTables, addMakersAndBans, addReportMarks, addChanges, addTravel];

/** The advisory lock's key. Any number will do, so long as every release uses the same. */
const MIGRATION_LOCK = 0x6b65656c;
const UNDEFINED_TABLE = "42P01";

/** Kysely's own migrator takes no lock on SQLite, where two processes may also start at once. */
export async function migrate({ db, kind: engine, name }: Engine): Promise<void> {
  // The usual start has nothing to do, and so need not wait for any other process's lock.
  if ((await versionOf(db).catch(noSchemaYet)) === MIGRATIONS.length) return;

  await db.transaction().execute(async (tx) => {
    if (engine === "postgres") await sql`select pg_advisory_xact_lock(${MIGRATION_LOCK})`.execute(tx);
    await tx.schema
      .createTable("keelson_schema")
      .ifNotExists()
      .addColumn("version", "integer", (column) => column.primaryKey())
      .execute();
    let version = await versionOf(tx);
    if (version > MIGRATIONS.length) {
      throw new StoreError(
        "newer_schema",
        `${name} was migrated by a newer release of Keelson: its schema is version ${version}, and this release knows up to ${MIGRATIONS.length}`,
      );
    }
    for (const migration of MIGRATIONS.slice(version)) {
      await migration(tx, engine);
      await tx.insertInto("keelson_schema").values({ version: ++version }).execute();
    }
  });
}

function noSchemaYet(error: unknown): number {
  const cause = error instanceof Error ? error.cause : undefined;
  if (hasCode(cause, UNDEFINED_TABLE) || reasonOf(error).includes("no such table")) return 0;
  throw error;
}

async function versionOf(db: Database): Promise<number> {
  const newest = await db
    .selectFrom("keelson_schema")
    .select("version")
    .orderBy("version", "desc")
    .executeTakeFirst();
  return newest?.version ?? 0;
}

async function createTables(db: Database, engine: Engine["kind"]): Promise<void> {
  await db.schema
    .createTable("keelson_settings")
    .addColumn("name", "text", (column) => column.primaryKey())
    .addColumn("value", "text", (column) => column.notNull())
    .execute();
  await db.schema
    .createTable("keelson_worlds")
    .addColumn("name", "text", (column) => column.primaryKey())
    .addColumn("epoch", "bigint", (column) => column.notNull())
    .addColumn("runs", "bigint", (column) => column.notNull())
    .addColumn("owner", "text")
    .addColumn("expires_at", "bigint", (column) => column.notNull())
    .execute();
  await db.schema
    .createTable("keelson_saves")
    .addColumn("world", "text", (column) => column.notNull())
    .addColumn("id", "bigint", (column) => column.notNull())
    .addColumn("run", "bigint", (column) => column.notNull())
    .addColumn("kind", "text", (column) => column.notNull())
    .addColumn("kept", "text")
    .addColumn("saved_at", "bigint", (column) => column.notNull())
    .addColumn("format", "bigint", (column) => column.notNull())
    .addColumn("tick", "bigint", (column) => column.notNull())
    .addColumn("bytes", "bigint", (column) => column.notNull())
    .addColumn("checksum", "bigint", (column) => column.notNull())
    // The blob is the last column, so that SQLite lists saves without reading through it.
    .addColumn("data", engine === "postgres" ? "bytea" : "blob", (column) => column.notNull())
    .addPrimaryKeyConstraint("keelson_saves_key", ["world", "id"])
    .execute();
  if (engine === "postgres") {
    // It is gzip already; PostgreSQL would try to compress it again.
    await sql`alter table keelson_saves alter column data set storage external`.execute(db);
  }
}

async function addMakersAndBans(db: Database): Promise<void> {
  await db.schema.alterTable("keelson_worlds").addColumn("maker", "text").execute();
  await db.schema.createIndex("keelson_worlds_maker").on("keelson_worlds").column("maker").execute();
  await db.schema
    .createTable("keelson_bans")
    .addColumn("subject", "text", (column) => column.primaryKey())
    .addColumn("reason", "text", (column) => column.notNull())
    .addColumn("banned_at", "bigint", (column) => column.notNull())
    .execute();
}

async function addReportMarks(db: Database): Promise<void> {
  await db.schema.alterTable("keelson_worlds").addColumn("reports_since", "bigint").execute();
  await sql`create index keelson_worlds_reports on keelson_worlds (name) where reports_since is not null`.execute(
    db,
  );
}

async function addChanges(db: Database): Promise<void> {
  await db.schema.alterTable("keelson_saves").addColumn("base", "bigint").execute();
}

async function addTravel(db: Database, engine: Engine["kind"]): Promise<void> {
  await db.schema.alterTable("keelson_worlds").addColumn("sending", "bigint").execute();
  await db.schema.alterTable("keelson_worlds").addColumn("forgotten_seq", "bigint").execute();
  await sql`create index keelson_worlds_sending on keelson_worlds (name) where sending is not null`.execute(
    db,
  );
  await db.schema
    .createTable("keelson_transfers")
    .addColumn("id", "text", (column) => column.primaryKey())
    .addColumn("source", "text", (column) => column.notNull())
    .addColumn("left_seq", "bigint")
    .addColumn("left_at", "bigint", (column) => column.notNull())
    .addColumn("destination", "text")
    .addColumn("arrived_seq", "bigint")
    .addColumn("arrived_at", "bigint")
    .addColumn("failure", "text")
    .addColumn("accounts", "text", (column) => column.notNull())
    .addColumn("travellers", "text", (column) => column.notNull())
    .addColumn("parcel", engine === "postgres" ? "bytea" : "blob")
    .execute();
  await sql`create unique index keelson_transfers_left on keelson_transfers (source, left_seq)`.execute(db);
  await sql`create unique index keelson_transfers_arrived on keelson_transfers (destination, arrived_seq)`.execute(
    db,
  );
  await db.schema
    .createTable("keelson_characters")
    .addColumn("account", "text", (column) => column.notNull())
    .addColumn("world", "text", (column) => column.notNull())
    .addColumn("now_in", "text", (column) => column.notNull())
    .addColumn("seen_at", "bigint", (column) => column.notNull())
    .addPrimaryKeyConstraint("keelson_characters_key", ["account", "world"])
    .execute();
  await sql`create index keelson_characters_now_in on keelson_characters (now_in)`.execute(db);
}
