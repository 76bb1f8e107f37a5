import { Kysely, PostgresAdapter, PostgresIntrospector, PostgresQueryCompiler, sql } from "kysely";
import { type Claim, createDriver, type Engine, type TimedLeases } from "../database/engine.ts";
import type { Database, Tables } from "../database/tables.ts";
import { hasCode, WorldHeldError } from "../errors.ts";
import { APPLICATION_NAME, PostgresPool, SESSION_LOCK_CLASS, STATEMENT_MARK } from "./pool.ts";

/** Leases are timed by the database alone, so the servers' clocks need not agree. */
export const NOW_MS = sql<number>`(extract(epoch from clock_timestamp()) * 1000)::bigint`;
const LOCK_TIMED_OUT = "55P03";
/** How long to wait for a lease's row. Another process that is taking the same lease needs far less. */
const STUCK_AFTER_MS = 1000;

export function openPostgres(url: string, timeoutMs: number): Engine {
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
    kind: "postgres",
    name: pool.name,
    db,
    claim: (world, owner, leaseMs) =>
      claim(db, world, owner, leaseMs).catch(async (error: unknown) => {
        if (!(error instanceof Error && hasCode(error.cause, LOCK_TIMED_OUT))) throw error;
        await evictBlocker(db, world, 0);
        return claim(db, world, owner, leaseMs);
      }),
    timedLeases: timedLeases(db, pool),
  };
}

async function claim(db: Database, world: string, owner: string, leaseMs: number): Promise<Claim> {
  const before = await holderOf(db, world);
  if (before.remainingMs > 0) throw heldError(world, before);
  // The last holder never released the lease. If it froze with the row locked, waiting would only delay the takeover.
  if (before.owner !== null) await evictBlocker(db, world, STUCK_AFTER_MS);

  const expiry = sql<number>`${NOW_MS} + ${Math.ceil(leaseMs)}`;
  const row = db.updateTable("keelson_worlds").where("name", "=", world);
  const taken = await row
    .set((eb) => ({ epoch: eb("epoch", "+", 1), owner, expires_at: expiry }))
    .where("expires_at", "<=", NOW_MS)
    .returning("epoch")
    .executeTakeFirst();
  if (!taken) throw heldError(world, await holderOf(db, world));
  return { epoch: taken.epoch, unlock: () => Promise.resolve() };
}

interface Holder {
  owner: string | null;
  remainingMs: number;
}

async function holderOf(db: Database, world: string): Promise<Holder> {
  const holder = await db
    .selectFrom("keelson_worlds")
    .select(["owner", sql<number>`greatest(0, expires_at - ${NOW_MS})`.as("remainingMs")])
    .where("name", "=", world)
    .executeTakeFirst();
  return holder ?? { owner: null, remainingMs: 0 };
}

const heldError = (world: string, { owner, remainingMs }: Holder): WorldHeldError =>
  new WorldHeldError(world, owner ?? "another process", remainingMs);

function timedLeases(db: Database, pool: PostgresPool): TimedLeases {
  return {
    connections: {
      kind: "postgres",
      ownId: async () => (await pool.sessionLock())?.toString(),
      async isGone(id) {
        const { rows } = await sql`
          select 1 from pg_locks
          where locktype = 'advisory' and classid = ${SESSION_LOCK_CLASS} and objid::text = ${id} and objsubid = 2
        `.execute(db);
        return rows.length === 0;
      },
    },
    isHeld: async (world) => (await holderOf(db, world)).remainingMs > 0,
    async revoke(world, holder, maxRemainingMs) {
      await db
        .updateTable("keelson_worlds")
        .set({ expires_at: 0 })
        .where("name", "=", world)
        .where("owner", "=", holder)
        .where("expires_at", "<=", sql<number>`${NOW_MS} + ${Math.floor(maxRemainingMs)}`)
        .execute();
    },
  };
}

/**
 * Even a single statement keeps its row lock until the client's closing Sync message arrives, and no server timeout
 * covers that wait. So a Keelson connection that has sat on the row of an expired lease for `minAgeMs` is ended.
 * Older releases, which did not mark their statements, are recognised by `application_name`.
 */
async function evictBlocker(db: Database, world: string, minAgeMs: number): Promise<void> {
  await sql`
    select pg_terminate_backend(activity.pid)
    from keelson_worlds as world join pg_stat_activity as activity on activity.backend_xid = world.xmax
    where world.name = ${world} and world.expires_at <= ${NOW_MS}
      and activity.xact_start <= clock_timestamp() - ${minAgeMs} * interval '1 millisecond'
      and (starts_with(activity.query, ${STATEMENT_MARK})
        or activity.application_name in (${APPLICATION_NAME}, nullif(current_setting('application_name'), '')))
  `.execute(db);
}
