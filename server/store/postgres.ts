import { Kysely, PostgresAdapter, PostgresIntrospector, PostgresQueryCompiler, sql } from "kysely";
import { type Backend, type Claim, createDriver } from "./backend.ts";
import { hasCode, WorldHeldError } from "./errors.ts";
import { APPLICATION_NAME, PostgresPool } from "./postgres-pool.ts";
import type { Database, Tables } from "./tables.ts";

/** Leases are timed by the database alone, so the servers' clocks need not agree. */
const NOW_MS = sql<number>`(extract(epoch from clock_timestamp()) * 1000)::bigint`;
const LOCK_TIMED_OUT = "55P03";

export function openPostgres(url: string, timeoutMs: number): Backend {
  const pool = new PostgresPool(url, timeoutMs);
  const db = new Kysely<Tables>({
    dialect: {
      createDriver: () =>
        createDriver({ connect: () => pool.connect(), begin: "begin", close: () => pool.close() }),
      createAdapter: () => new PostgresAdapter(),
      createQueryCompiler: () => new PostgresQueryCompiler(),
      createIntrospector: (db) => new PostgresIntrospector(db),
    },
  });
  return {
    engine: "postgres",
    name: pool.name,
    db,
    claim: (world, owner, leaseMs) =>
      claim(db, world, owner, leaseMs).catch(async (error: unknown) => {
        if (!(error instanceof Error && hasCode(error.cause, LOCK_TIMED_OUT))) throw error;
        await evictBlocker(db, world);
        return claim(db, world, owner, leaseMs);
      }),
  };
}

async function claim(db: Database, world: string, owner: string, leaseMs: number): Promise<Claim> {
  const expiry = sql<number>`${NOW_MS} + ${Math.ceil(leaseMs)}`;
  const row = db.updateTable("keelson_worlds").where("name", "=", world);
  const taken = await row
    .set((eb) => ({ epoch: eb("epoch", "+", 1), owner, expires_at: expiry }))
    .where("expires_at", "<=", NOW_MS)
    .returning("epoch")
    .executeTakeFirst();
  if (!taken) {
    const held = await db
      .selectFrom("keelson_worlds")
      .select(["owner", sql<number>`greatest(0, expires_at - ${NOW_MS})`.as("remainingMs")])
      .where("name", "=", world)
      .executeTakeFirst();
    throw new WorldHeldError(world, held?.owner ?? "another process", held?.remainingMs ?? 0);
  }
  const extension = row
    .set({ expires_at: expiry })
    .where("epoch", "=", taken.epoch)
    .where("owner", "is not", null);
  return {
    epoch: taken.epoch,
    extend: async () => (await extension.executeTakeFirst()).numUpdatedRows > 0n,
    unlock: () => Promise.resolve(),
  };
}

/**
 * Even a single statement keeps its row lock until the client's closing Sync message arrives, and no server timeout
 * covers that wait. So a Keelson connection that sits on the row of an expired lease is ended.
 */
async function evictBlocker(db: Database, world: string): Promise<void> {
  await sql`
    select pg_terminate_backend(activity.pid)
    from keelson_worlds as world join pg_stat_activity as activity on activity.backend_xid = world.xmax
    where world.name = ${world} and world.expires_at <= ${NOW_MS}
      and activity.application_name = ${APPLICATION_NAME}
  `.execute(db);
}
