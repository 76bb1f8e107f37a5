import { promisify } from "node:util";
import { constants, gunzip, gzip } from "node:zlib";
import { sql } from "kysely";
import type { Database } from "../database/tables.ts";
import { reasonOf, StoreError } from "../errors.ts";
import type { Lease } from "../leases/lease.ts";
import { moveCharacters } from "./characters.ts";

// Each world has a travel log: its departures and arrivals, numbered by whoever holds its lease. A save holds the number
// of the last entry that it reflects, so the entries after that bring any save up to date.

/** What the logs know of a transfer, without opening its parcel. */
interface Manifest {
  id: string;
  accounts: string[];
  travellers: string[];
}

export interface LogEntry extends Manifest {
  seq: number;
  kind: "left" | "arrived";
}

/** How far a world's log goes. */
interface LogExtent {
  /** The number of the last entry, or 0. */
  head: number;
  /** The entries up to this number are no longer kept. */
  forgotten: number;
  /** Whether the world is marked as having something on its way. */
  isSending: boolean;
}

interface StoredTransfer {
  source: string;
  /** Null until a world has claimed it. */
  destination: string | null;
  /** The JSON of why it came back to its source, if it did. */
  failure: string | null;
  /** The parcel's JSON. Null once the destination has forgotten it. */
  parcel: string | null;
}

/** The records of transfers. Each write takes the lease of the world whose log it changes, and may be repeated. */
export interface TransferTable {
  extent(world: string): Promise<LogExtent>;
  /** The entries of a world's log after a number, in order. */
  entriesAfter(world: string, seq: number): Promise<LogEntry[]>;
  /** The ids of the transfers that have left a world, and that no world has claimed. */
  unclaimed(world: string): Promise<string[]>;
  /** Undefined once both worlds have forgotten it. Throws `damaged` for a parcel that cannot be read. */
  read(id: string): Promise<StoredTransfer | undefined>;
  markSending(lease: Lease, isSending: boolean): Promise<void>;
  /** Records a departure. */
  post(lease: Lease, seq: number, manifest: Manifest, parcel: string): Promise<void>;
  /** Records an arrival, and says whether this world has the transfer. Only one world ever does. */
  claim(lease: Lease, seq: number, id: string, failure: string | null): Promise<boolean>;
  /** Forgets a world's entries up to a number, or up to the last one that is older than `before` if that is sooner. */
  forget(lease: Lease, through: number, before: number): Promise<void>;
}

const compress = promisify(gzip);
const decompress = promisify(gunzip);

/** The two sides of a row. */
const SIDES = {
  left: { world: "source", seq: "left_seq", at: "left_at" },
  arrived: { world: "destination", seq: "arrived_seq", at: "arrived_at" },
} as const;

/** The number of a world's last entry up to `through` that was made before a time, or 0. */
async function lastEntry(db: Database, world: string, through: number, before: number): Promise<number> {
  const [left, arrived] = Object.values(SIDES).map(
    (side) => sql`(select coalesce(max(${sql.ref(side.seq)}), 0) from keelson_transfers
      where ${sql.ref(side.world)} = ${world} and ${sql.ref(side.seq)} <= ${through} and ${sql.ref(side.at)} < ${before})`,
  );
  const { rows } = await sql<{
    gone: number;
    come: number;
  }>`select ${left} as gone, ${arrived} as come`.execute(db);
  return Math.max(rows[0]?.gone ?? 0, rows[0]?.come ?? 0);
}

export const FOR_EVER = Number.MAX_SAFE_INTEGER;

export function transferTable(open: () => Database): TransferTable {
  const transfers = () => open().selectFrom("keelson_transfers");
  return {
    async extent(world) {
      const [row, last] = await Promise.all([
        open()
          .selectFrom("keelson_worlds")
          .select(["sending", "forgotten_seq"])
          .where("name", "=", world)
          .executeTakeFirst(),
        lastEntry(open(), world, FOR_EVER, FOR_EVER),
      ]);
      const forgotten = row?.forgotten_seq ?? 0;
      return { head: Math.max(last, forgotten), forgotten, isSending: Boolean(row?.sending) };
    },

    async entriesAfter(world, after) {
      const entries: LogEntry[] = [];
      for (const kind of ["left", "arrived"] as const) {
        const side = SIDES[kind];
        const rows = await transfers()
          .select(["id", "accounts", "travellers", sql<number>`${sql.ref(side.seq)}`.as("seq")])
          .where(side.world, "=", world)
          .where(side.seq, ">", after)
          .execute();
        for (const { accounts, travellers, ...row } of rows)
          entries.push({ ...row, kind, accounts: JSON.parse(accounts), travellers: JSON.parse(travellers) });
      }
      return entries.sort((a, b) => a.seq - b.seq);
    },

    async unclaimed(world) {
      const rows = await transfers()
        .select("id")
        .where("source", "=", world)
        .where("destination", "is", null)
        .orderBy("left_seq")
        .execute();
      return rows.map(({ id }) => id);
    },

    async read(id) {
      const row = await transfers()
        .select(["source", "destination", "failure", "parcel"])
        .where("id", "=", id)
        .executeTakeFirst();
      if (!row?.parcel) return row && { ...row, parcel: null };
      // From SQLite's thread a blob arrives as an ArrayBuffer.
      const parcel = await decompress(Buffer.from(row.parcel)).catch((error: unknown) => {
        throw new StoreError("damaged", `The record of the transfer ${id} is damaged: ${reasonOf(error)}`);
      });
      return { ...row, parcel: parcel.toString() };
    },

    async markSending(lease, isSending) {
      await lease.transaction((tx) =>
        tx
          .updateTable("keelson_worlds")
          .set({ sending: isSending ? 1 : null })
          .where("name", "=", lease.world)
          .execute(),
      );
    },

    async post(lease, seq, { id, accounts, travellers }, json) {
      const parcel = await compress(json, { level: constants.Z_BEST_SPEED });
      const lists = { accounts: JSON.stringify(accounts), travellers: JSON.stringify(travellers) };
      await lease.transaction((tx) =>
        tx
          .insertInto("keelson_transfers")
          .values({ id, source: lease.world, left_seq: seq, left_at: Date.now(), ...lists, parcel })
          .onConflict((conflict) => conflict.column("id").doNothing())
          .execute(),
      );
    },

    claim(lease, seq, id, failure) {
      const { world } = lease;
      return lease.transaction(async (tx) => {
        const { numUpdatedRows } = await tx
          .updateTable("keelson_transfers")
          .set({ destination: world, arrived_seq: seq, arrived_at: Date.now(), failure })
          .where("id", "=", id)
          .where("destination", "is", null)
          .executeTakeFirst();
        const row = await tx
          .selectFrom("keelson_transfers")
          .select(["source", "destination", "arrived_seq", "accounts"])
          .where("id", "=", id)
          .executeTakeFirst();
        if (row && numUpdatedRows > 0n) await moveCharacters(tx, JSON.parse(row.accounts), row.source, world);
        // An earlier try that timed out may have been committed.
        return row?.destination === world && row.arrived_seq === seq;
      });
    },

    async forget(lease, through, before) {
      const { world } = lease;
      const last = await lastEntry(open(), world, through, before);
      if (last === 0) return;
      await lease.transaction(async (tx) => {
        const rows = tx.updateTable("keelson_transfers");
        await tx
          .updateTable("keelson_worlds")
          .set({ forgotten_seq: last })
          .where("name", "=", world)
          .where(sql<boolean>`coalesce(forgotten_seq, 0) < ${last}`)
          .execute();
        await rows
          .set({ left_seq: null })
          .where("source", "=", world)
          .where("left_seq", "<=", last)
          .execute();
        await rows
          .set({ arrived_seq: null, parcel: null })
          .where("destination", "=", world)
          .where("arrived_seq", "<=", last)
          .execute();
        // A transfer that no world has claimed still has its parcel, and so stays.
        await tx
          .deleteFrom("keelson_transfers")
          .where((eb) => eb.or([eb("source", "=", world), eb("destination", "=", world)]))
          .where("left_seq", "is", null)
          .where("parcel", "is", null)
          .execute();
      });
    },
  };
}
