import { type Expression, type SqlBool, sql, type UpdateQueryBuilder, type UpdateResult } from "kysely";
import type { Batches } from "../database/batches.ts";
import type { Backend, Claim } from "../database/engine.ts";
import type { KeptReason, SaveKind, Tables } from "../database/tables.ts";
import { StoreError, worldVanished } from "../errors.ts";
import type { PackedSave } from "../history/codec.ts";
import { expendable } from "../history/retention.ts";

/** Keeps one statement's parameters well under either database's limit. */
const MAX_PRUNED_AT_ONCE = 10_000;

/**
 * The right to write one world. Each write is a single statement that checks the epoch, so one that arrives late,
 * from a frozen process or a slow network, does nothing.
 */
export class Lease {
  readonly world: string;
  readonly epoch: number;
  readonly #backend: Backend;
  readonly #batches: Batches;
  readonly #claim: Claim;
  readonly #leaseMs: number;
  #runs = 0;
  #lastSaveId = 0;
  #verifiedId: number | undefined;
  /** Whether the world is marked as having reports. Undefined after a change of the mark that may not have landed. */
  #marked: boolean | undefined;

  private constructor(backend: Backend, batches: Batches, world: string, claim: Claim, leaseMs: number) {
    this.world = world;
    this.epoch = claim.epoch;
    this.#backend = backend;
    this.#batches = batches;
    this.#claim = claim;
    this.#leaseMs = leaseMs;
  }

  static async take(
    backend: Backend,
    batches: Batches,
    world: string,
    owner: string,
    leaseMs: number,
  ): Promise<Lease> {
    const { db } = backend;
    const row = db.selectFrom("keelson_worlds").select(["runs", "reports_since"]).where("name", "=", world);
    // Looking first matters: even an insert that does nothing waits for whoever has the row locked.
    if (!(await row.executeTakeFirst())) {
      await db
        .insertInto("keelson_worlds")
        .values({ name: world, epoch: 0, runs: 0, owner: null, expires_at: 0 })
        .onConflict((conflict) => conflict.doNothing())
        .execute();
    }
    const lease = new Lease(backend, batches, world, await backend.claim(world, owner, leaseMs), leaseMs);
    try {
      const { runs, lastId, reports_since } = await row
        .select(sql<number | null>`(select max(id) from keelson_saves where world = ${world})`.as("lastId"))
        .executeTakeFirstOrThrow(() => worldVanished(world));
      lease.#runs = runs;
      lease.#marked = reports_since !== null;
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
    const { numUpdatedRows } = await this.#backend.db
      .updateTable("keelson_worlds")
      .set({ runs: this.#runs + 1 })
      .where(this.#isOurRow())
      .executeTakeFirst();
    if (numUpdatedRows === 0n) throw this.#lost();
    return ++this.#runs;
  }

  /** Adds a newest save and returns its id. `run` is the run whose state it holds. With a `base`, it is a change to the last one written. */
  async write(
    save: PackedSave,
    kind: SaveKind,
    run: number,
    hasReports = false,
    base: number | null = null,
  ): Promise<number> {
    // Numbered here, so a write that timed out and lands later still sorts before those that followed it.
    const id = ++this.#lastSaveId;
    // The mark is set before the save and cleared after it, so that a crash in between hides no report.
    if (hasReports) await this.#markReports(id, true);
    const { world, epoch } = this;
    if (!(await this.#batches.insert({ world, epoch, id, base, run, kind, save }))) {
      if (base === null) throw this.#lost();
      await this.renew();
      throw new StoreError("unavailable", `Save ${id - 1} of world "${world}" has gone from the database`);
    }
    if (!hasReports) await this.#markReports(id, false).catch(() => undefined);
    return id;
  }

  /** Rejects if the database is locked or out of reach. */
  async checkWritable(): Promise<void> {
    await this.#batches.probe();
  }

  /** Exempts a save from pruning for good, and with `from` those since that one too. */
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
    const { db } = this.#backend;
    const saves = await db
      .selectFrom("keelson_saves")
      .select(["id", "base", "kept", "saved_at as savedAt"])
      .where("world", "=", this.world)
      .orderBy("id", "desc")
      .execute();
    // A save may have been verified since that was read.
    const isPinned = (id: number): boolean => id === this.#verifiedId || isNeeded?.(id) === true;
    const history = saves.map((save) => ({ ...save, pinned: save.kept !== null || isPinned(save.id) }));
    // The newest go first, so what is left of a chain is whole.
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
    const { numDeletedRows } = await this.#backend.db
      .deleteFrom("keelson_saves")
      .where("world", "=", this.world)
      .where(this.#isHeld())
      .executeTakeFirst();
    if (numDeletedRows === 0n) throw this.#lost();
  }

  /** Does nothing to a world that another has taken since. */
  async release(): Promise<void> {
    try {
      await this.#backend.db
        .updateTable("keelson_worlds")
        .set({ owner: null, expires_at: 0 })
        .where(this.#isOurRow())
        .execute();
    } finally {
      await this.#claim.unlock();
    }
  }

  /** It goes by the save's id, so that a change which timed out and lands later cannot undo one that followed it. */
  async #markReports(id: number, marked: boolean): Promise<void> {
    if (this.#marked === marked) return;
    this.#marked = undefined;
    await this.#backend.db
      .updateTable("keelson_worlds")
      .set({ reports_since: marked ? id : null })
      .where(this.#isOurRow())
      .where(sql<boolean>`coalesce(reports_since, 0) < ${id}`)
      .execute();
    this.#marked = marked;
  }

  #updateSaves(): UpdateQueryBuilder<Tables, "keelson_saves", "keelson_saves", UpdateResult> {
    return this.#backend.db
      .updateTable("keelson_saves")
      .where("world", "=", this.world)
      .where(this.#isHeld());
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
