import { type Expression, type SqlBool, sql, type UpdateQueryBuilder, type UpdateResult } from "kysely";
import type { Batches } from "../database/batches.ts";
import type { Claim, Engine } from "../database/engine.ts";
import type { Database, KeptReason, SaveKind, Tables } from "../database/tables.ts";
import { StoreError, worldVanished } from "../errors.ts";
import type { PackedSave } from "../history/codec.ts";
import { expendable } from "../history/retention.ts";

/** Keeps one statement's parameters well under either database's limit. */
const MAX_PRUNED_AT_ONCE = 10_000;

type Update<Table extends keyof Tables> = UpdateQueryBuilder<Tables, Table, Table, UpdateResult>;

/**
 * The right to write one world. Each write is a single statement that checks the epoch, so one that arrives late,
 * from a frozen process or a slow network, does nothing.
 */
export class Lease {
  readonly world: string;
  readonly epoch: number;
  readonly #engine: Engine;
  readonly #batches: Batches;
  readonly #claim: Claim;
  readonly #leaseMs: number;
  #runs = 0;
  #lastSaveId = 0;
  #verifiedId: number | undefined;
  /** Whether the world's row is marked as having reports. It is `unknown` after a write that may not have been committed. */
  #reportsMark: "set" | "clear" | "unknown" = "unknown";

  private constructor(engine: Engine, batches: Batches, world: string, claim: Claim, leaseMs: number) {
    this.world = world;
    this.epoch = claim.epoch;
    this.#engine = engine;
    this.#batches = batches;
    this.#claim = claim;
    this.#leaseMs = leaseMs;
  }

  static async take(
    engine: Engine,
    batches: Batches,
    world: string,
    owner: string,
    leaseMs: number,
  ): Promise<Lease> {
    const { db } = engine;
    const row = db.selectFrom("keelson_worlds").select(["runs", "reports_since"]).where("name", "=", world);
    // The row is read first, since even an insert that does nothing waits for whoever has it locked.
    if (!(await row.executeTakeFirst())) {
      await db
        .insertInto("keelson_worlds")
        .values({ name: world, epoch: 0, runs: 0, owner: null, expires_at: 0 })
        .onConflict((conflict) => conflict.doNothing())
        .execute();
    }
    const lease = new Lease(engine, batches, world, await engine.claim(world, owner, leaseMs), leaseMs);
    try {
      const { runs, lastId, reports_since } = await row
        .select(sql<number | null>`(select max(id) from keelson_saves where world = ${world})`.as("lastId"))
        .executeTakeFirstOrThrow(() => worldVanished(world));
      lease.#runs = runs;
      lease.#reportsMark = reports_since === null ? "clear" : "set";
      // The mark may name a save that was never written, or has been deleted.
      lease.#lastSaveId = Math.max(lastId ?? 0, reports_since ?? 0);
      return lease;
    } catch (error) {
      await lease.release().catch(() => undefined);
      throw error;
    }
  }

  /** The newest save that `markVerified` has marked under this lease. */
  get verifiedId(): number | undefined {
    return this.#verifiedId;
  }

  async renew(): Promise<void> {
    const { world, epoch } = this;
    if (!(await this.#batches.renew({ world, epoch, leaseMs: this.#leaseMs }))) throw this.#lost();
  }

  /** Records that the world is going live, and returns the number of this run, from 1. */
  async beginRun(): Promise<number> {
    const runs = this.#runs + 1;
    const { numUpdatedRows } = await this.#updateWorld().set({ runs }).executeTakeFirst();
    if (numUpdatedRows === 0n) throw this.#lost();
    return ++this.#runs;
  }

  /** Adds a newest save and returns its id. `run` is the run whose state it holds. With a `base`, it is a change to the last save. */
  async write(
    save: PackedSave,
    kind: SaveKind,
    run: number,
    hasReports = false,
    base: number | null = null,
  ): Promise<number> {
    // The id is taken here, so a write that times out and commits later still sorts before the writes that followed it.
    const id = ++this.#lastSaveId;
    // The mark is set before the save and cleared after it, so that a crash in between hides no report.
    if (hasReports) await this.#markReports(id, "set");
    const { world, epoch } = this;
    if (!(await this.#batches.insert({ world, epoch, id, base, run, kind, save }))) {
      if (base === null) throw this.#lost();
      await this.renew();
      throw new StoreError("unavailable", `Save ${id - 1} of world "${world}" has gone from the database`);
    }
    if (!hasReports) await this.#markReports(id, "clear").catch(() => undefined);
    return id;
  }

  /** Runs a transaction that commits only while this lease holds. A takeover waits for it, and then sees all of it. */
  transaction<T>(work: (tx: Database) => Promise<T>): Promise<T> {
    return this.#engine.db.transaction().execute(async (tx) => {
      const row = tx.selectFrom("keelson_worlds").select("name").where(this.#isOurRow());
      if (!(await (this.#engine.kind === "postgres" ? row.forShare() : row).executeTakeFirst()))
        throw this.#lost();
      return work(tx);
    });
  }

  /** Rejects if the database is locked or out of reach. */
  async checkWritable(): Promise<void> {
    await this.#batches.probe();
  }

  /** Exempts the saves from `from` to `id` from pruning for good. */
  async keep(id: number, reason: Exclude<KeptReason, "verified">, from = id): Promise<void> {
    await this.#updateSaves()
      .set({ kept: reason })
      .where("id", ">=", from)
      .where("id", "<=", id)
      .where((eb) => eb.or([eb("kept", "is", null), eb("kept", "not in", [reason, "damaged"])]))
      .execute();
  }

  /** Records that a save has loaded. It is exempt from pruning until a later one has, and no longer `damaged`. */
  async markVerified(id: number): Promise<void> {
    const { numUpdatedRows } = await this.#updateSaves()
      .set({ kept: sql`case when kept = 'superseded' then kept else 'verified' end` })
      .where("id", "=", id)
      .executeTakeFirst();
    if (numUpdatedRows === 0n) return;
    this.#verifiedId = id;
    // The old mark is cleared second, so that a crash in between leaves two saves marked and not none.
    await this.#updateSaves()
      .set({ kept: null })
      .where("kept", "=", "verified")
      .where("id", "<", id)
      .execute();
  }

  /** Replaces the mark of a save that was found damaged and has loaded since. */
  async clearDamage(id: number, kept: "superseded" | null): Promise<void> {
    await this.#updateSaves().set({ kept }).where("id", "=", id).where("kept", "=", "damaged").execute();
  }

  /** Thins the history, and says how many saves are left. `isNeeded` spares a save that has no mark yet. */
  async prune(isNeeded?: (id: number) => boolean): Promise<number> {
    const { db } = this.#engine;
    const saves = await db
      .selectFrom("keelson_saves")
      .select(["id", "base", "kept", "saved_at as savedAt"])
      .where("world", "=", this.world)
      .orderBy("id", "desc")
      .execute();
    // A save may have been verified since that was read.
    const isPinned = (id: number): boolean => id === this.#verifiedId || isNeeded?.(id) === true;
    const history = saves.map((save) => ({ ...save, pinned: save.kept !== null || isPinned(save.id) }));
    // The newest are deleted first, so that the rest of a chain has no gap.
    const ids = expendable(history).slice(0, MAX_PRUNED_AT_ONCE);
    if (ids.length === 0) return saves.length;
    await db
      .deleteFrom("keelson_saves")
      .where("world", "=", this.world)
      .where("id", "in", ids)
      .where("kept", "is", null)
      .where(this.#isHeld())
      .execute();
    return saves.length - ids.length;
  }

  /** Deletes every save. The world's row stays, so that its epoch still fences off an earlier holder. */
  async erase(): Promise<void> {
    const { numDeletedRows } = await this.#engine.db
      .deleteFrom("keelson_saves")
      .where("world", "=", this.world)
      .where(this.#isHeld())
      .executeTakeFirst();
    if (numDeletedRows === 0n) throw this.#lost();
  }

  /** Gives up the lease. Does nothing if another process has taken the world since. */
  async release(): Promise<void> {
    try {
      await this.#updateWorld().set({ owner: null, expires_at: 0 }).execute();
    } finally {
      await this.#claim.unlock();
    }
  }

  /** The update compares save ids, so that one which times out and commits later cannot undo a later update. */
  async #markReports(id: number, mark: "set" | "clear"): Promise<void> {
    if (this.#reportsMark === mark) return;
    this.#reportsMark = "unknown";
    await this.#updateWorld()
      .set({ reports_since: mark === "set" ? id : null })
      .where(sql<boolean>`coalesce(reports_since, 0) < ${id}`)
      .execute();
    this.#reportsMark = mark;
  }

  #updateWorld(): Update<"keelson_worlds"> {
    return this.#engine.db.updateTable("keelson_worlds").where(this.#isOurRow());
  }

  #updateSaves(): Update<"keelson_saves"> {
    return this.#engine.db.updateTable("keelson_saves").where("world", "=", this.world).where(this.#isHeld());
  }

  #isOurRow(): Expression<SqlBool> {
    return sql`name = ${this.world} and epoch = ${this.epoch} and owner is not null`;
  }

  #isHeld(): Expression<SqlBool> {
    return sql`exists (select 1 from keelson_worlds where ${this.#isOurRow()})`;
  }

  #lost(): StoreError {
    return new StoreError("lease_lost", `World "${this.world}" is no longer held by this process`);
  }
}
