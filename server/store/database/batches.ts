import { type RawBuilder, sql } from "kysely";
import type { PackedSave } from "../history/codec.ts";
import { NOW_MS } from "../postgres/engine.ts";
import { roundsDone } from "../rounds.ts";
import { withTimeout } from "../timeout.ts";
import type { Engine } from "./engine.ts";
import type { SaveKind } from "./tables.ts";

/** How long a statement waits for the one before it, which may be stuck on a dead connection. */
const TURN_WAIT_MS = 100;
/** A larger save has a statement to itself, so that no batch grows too large to write in time. */
const MAX_BATCHED_BYTES = 64 * 1024;

interface Fenced {
  world: string;
  epoch: number;
}

interface Renewal extends Fenced {
  leaseMs: number;
}

interface NewSave extends Fenced {
  id: number;
  base: number | null;
  run: number;
  kind: SaveKind;
  save: PackedSave;
}

interface Waiting<T> {
  item: T;
  resolve(done: boolean | Promise<boolean>): void;
  reject(error: unknown): void;
}

/** Writes the items whose lease holds, and returns their worlds and epochs. `lock` is appended to its locking clause. */
type Statement<T> = (items: T[], lock: RawBuilder<unknown>) => RawBuilder<Fenced>;

/**
 * Gathers the saves of a process's worlds into one statement, and likewise their renewals. Each world's epoch is checked
 * separately, so a lost lease or a locked row fails only that world. Each call resolves with whether its write was done.
 */
export class Batches {
  readonly #engine: Engine;
  readonly #saves: Waiting<NewSave>[] = [];
  readonly #renewals: Waiting<Renewal>[] = [];
  #probe: Promise<unknown> | undefined;
  #turn: Promise<unknown> = Promise.resolve();

  constructor(engine: Engine) {
    this.#engine = engine;
  }

  insert(item: NewSave): Promise<boolean> {
    if (item.save.data.length > MAX_BATCHED_BYTES) return this.#alone(this.#insertion, item);
    return this.#join(this.#saves, this.#insertion, item);
  }

  renew(item: Renewal): Promise<boolean> {
    return this.#join(this.#renewals, this.#renewal, item);
  }

  /** Rejects if a save could not be written now, and writes nothing. The worlds of a round share one probe. */
  probe(): Promise<unknown> {
    this.#probe ??= roundsDone().then(() => {
      this.#probe = undefined;
      return sql`delete from keelson_saves where false`.execute(this.#engine.db);
    });
    return this.#probe;
  }

  #join<T extends Fenced>(batch: Waiting<T>[], statement: Statement<T>, item: T): Promise<boolean> {
    return new Promise((resolve, reject) => {
      if (batch.push({ item, resolve, reject }) > 1) return;
      // Taking turns keeps renewals and saves off each other's row locks, and lets a batch fill while the disk is busy.
      const before = this.#turn;
      this.#turn = roundsDone()
        .then(() => withTimeout(TURN_WAIT_MS, before))
        .catch(() => undefined)
        .then(() => this.#send(statement, batch.splice(0)));
    });
  }

  async #send<T extends Fenced>(statement: Statement<T>, batch: Waiting<T>[]): Promise<void> {
    try {
      // One world's locked row must not hold up the rest. An item that was skipped is then tried again by itself.
      const items = batch.map(({ item }) => item);
      const { rows } = await statement(items, sql`skip locked`).execute(this.#engine.db);
      const done = new Map(rows.map(({ world, epoch }) => [world, epoch]));
      for (const { item, resolve } of batch)
        resolve(done.get(item.world) === item.epoch || this.#alone(statement, item));
    } catch (error) {
      for (const { reject } of batch) reject(error);
    }
  }

  async #alone<T>(statement: Statement<T>, item: T): Promise<boolean> {
    return (await statement([item], sql``).execute(this.#engine.db)).rows.length > 0;
  }

  /** The statement has two parameters for any number of saves: their columns as JSON, and their data concatenated. */
  readonly #insertion: Statement<NewSave> = (items, lock) => {
    const savedAt = Date.now();
    let end = 0;
    const rows = items.map(({ world, epoch, id, base, run, kind, save }) => {
      const { format, tick, bytes, checksum, data } = save;
      end += data.length;
      const place = [end - data.length + 1, data.length];
      return [world, epoch, kind, id, base, run, savedAt, format, tick, bytes, checksum, ...place];
    });
    const data = Buffer.concat(items.map(({ save }) => save.data));
    const numbers = sql.join([3, 4, 5, 6, 7, 8, 9, 10].map((at) => numberAt(at)));
    // The lock makes a takeover wait for this write and then see it. SQLite has one writer anyway.
    const locking = this.#engine.kind === "postgres" ? sql`for share of keelson_worlds ${lock}` : sql``;
    const blob = this.#engine.kind === "postgres" ? sql`${data}::bytea` : sql`${data}`;
    return sql`
      insert into keelson_saves (world, kind, id, base, run, saved_at, format, tick, bytes, checksum, data)
      select name, value->>2, ${numbers}, substr(${blob}, ${numberAt(11, "integer")}, ${numberAt(12, "integer")})
      from ${this.#held(rows)} and (value->>4 is null or ${FOLLOWS_A_SAVE}) ${locking}
      returning world, (select epoch from keelson_worlds where name = world) as epoch`;
  };

  /** SQLite's leases are file locks, so there a renewal only checks the epoch. */
  readonly #renewal: Statement<Renewal> = (items, lock) => {
    const held = this.#held(items.map(({ world, epoch, leaseMs }) => [world, epoch, Math.ceil(leaseMs)]));
    if (this.#engine.kind === "sqlite") return sql`select name as world, epoch from ${held}`;
    return sql`
      update keelson_worlds set expires_at = ${NOW_MS} + held.ms
      from (select name as world, ${numberAt(2)} as ms from ${held} for no key update of keelson_worlds ${lock}) as held
      where name = held.world returning world, epoch`;
  };

  /** Selects, as `value`, the rows whose lease holds. Each row begins with a world and an epoch. */
  #held(rows: unknown[][]): RawBuilder<unknown> {
    const each = sql.raw(this.#engine.kind === "postgres" ? "json_array_elements" : "json_each");
    return sql`${each}(${JSON.stringify(rows)}) cross join keelson_worlds
      where name = value->>0 and epoch = ${numberAt(1)} and owner is not null`;
  }
}

const numberAt = (at: number, type = "bigint"): RawBuilder<number> =>
  sql.raw(`cast(value->>${at} as ${type})`);

/** A change is worthless without the save before it, which a restore or a failover may have removed while the world is live. */
const FOLLOWS_A_SAVE = sql`exists (
  select 1 from keelson_saves as earlier where earlier.world = name and earlier.id = ${numberAt(3)} - 1)`;
