import { CompiledQuery, type DatabaseConnection, type Driver, type QueryResult } from "kysely";
import type { Database } from "./tables.ts";

/** What differs between SQLite and PostgreSQL: how to reach it, and how to tell that a world's holder is gone. */
export interface Engine {
  readonly kind: "sqlite" | "postgres";
  /** Names the database in messages. It holds no password. */
  readonly name: string;
  readonly db: Database;
  /** Takes the lease of a world that has a row, or throws `WorldHeldError`. */
  claim(world: string, owner: string, leaseMs: number): Promise<Claim>;
  /** Absent where a lease ends with its holder, as SQLite's file lock does. */
  readonly timedLeases?: TimedLeases;
}

/** Leases that outlast a killed holder until their time is up. */
export interface TimedLeases {
  /** Tells whether a process still has connections to the database. */
  readonly connections: LivenessProbe;
  /** Whether anyone has an unexpired lease on the world. */
  isHeld(world: string): Promise<boolean>;
  /** Ends `holder`'s lease now, unless more than `maxRemainingMs` is left of it. */
  revoke(world: string, holder: string, maxRemainingMs: number): Promise<void>;
}

/** Tells a killed process from a stalled one, by something that only a kill ends, such as a connection. */
export interface LivenessProbe {
  /** One word, the same in every process. */
  readonly kind: string;
  /** This process's id for the probe, with no spaces. Undefined if the process cannot be probed in this way. */
  ownId(): Promise<string | undefined>;
  /** Whether the process with this id has ended. False when in doubt. */
  isGone(id: string): Promise<boolean>;
}

export interface Claim {
  readonly epoch: number;
  /** Releases any lock that is held outside the database. */
  unlock(): Promise<void>;
}

export interface Answer {
  rows: unknown[];
  changes: number;
}

export interface Connection {
  query(text: string, parameters: readonly unknown[]): Promise<Answer>;
  release(): void;
}

interface DriverParts {
  connect(): Promise<Connection>;
  /** The statement that starts a transaction. */
  begin: string;
  close(): Promise<void>;
}

class KyselyConnection implements DatabaseConnection {
  readonly inner: Connection;

  constructor(inner: Connection) {
    this.inner = inner;
  }

  async executeQuery<Row>({ sql, parameters }: CompiledQuery): Promise<QueryResult<Row>> {
    const { rows, changes } = await this.inner.query(sql, parameters);
    return { rows: rows as Row[], numAffectedRows: BigInt(changes) };
  }

  async *streamQuery<Row>(query: CompiledQuery): AsyncIterableIterator<QueryResult<Row>> {
    yield await this.executeQuery<Row>(query);
  }
}

/** Kysely's own drivers run SQLite on the calling thread, and reuse a PostgreSQL connection that has timed out. */
export function createDriver({ connect, begin, close }: DriverParts): Driver {
  const run = async (connection: DatabaseConnection, text: string): Promise<void> => {
    await connection.executeQuery(CompiledQuery.raw(text));
  };
  return {
    init: () => Promise.resolve(),
    acquireConnection: async () => new KyselyConnection(await connect()),
    releaseConnection: async (connection: KyselyConnection) => connection.inner.release(),
    beginTransaction: (connection) => run(connection, begin),
    commitTransaction: (connection) => run(connection, "commit"),
    // A failed rollback would hide the error that led to it, and the connection is dropped in any case.
    rollbackTransaction: (connection) => run(connection, "rollback").catch(() => undefined),
    destroy: close,
  };
}
