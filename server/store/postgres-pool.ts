import { Socket } from "node:net";
import pg from "pg";
import type { Connection } from "./backend.ts";
import { within } from "./deadline.ts";
import { reasonOf, StoreError } from "./errors.ts";

export const APPLICATION_NAME = "keelson";
const MAX_CONNECTIONS = 10;
const CLOSE_GRACE_MS = 500;

/** Connections to PostgreSQL on which nothing waits longer than `timeoutMs`. */
export class PostgresPool {
  readonly name: string;
  readonly #pool: pg.Pool;
  readonly #timeoutMs: number;
  readonly #sockets = new Set<Socket>();

  constructor(url: string, timeoutMs: number) {
    this.name = describe(url);
    this.#timeoutMs = timeoutMs;
    const types = new pg.TypeOverrides();
    types.setTypeParser(pg.types.builtins.INT8, Number);
    this.#pool = new pg.Pool({
      connectionString: url,
      application_name: APPLICATION_NAME,
      max: MAX_CONNECTIONS,
      connectionTimeoutMillis: timeoutMs,
      statement_timeout: timeoutMs,
      // A process that freezes in a migration is cut off before whoever waits behind it gives up.
      idle_in_transaction_session_timeout: Math.ceil(timeoutMs * 0.3),
      lock_timeout: Math.ceil(timeoutMs * 0.4),
      types,
      stream: () => this.#newSocket(),
    });
    // An unheard "error" event ends the process. The query that it breaks, if any, reports it.
    this.#pool.on("error", () => undefined);
    this.#pool.on("connect", (client) => client.on("error", () => undefined));
  }

  async connect(): Promise<Connection> {
    const client = await this.#pool.connect().catch((error: unknown) => {
      throw this.#failure("Cannot connect to", error);
    });
    let failure: StoreError | undefined;
    return {
      query: async (text, parameters) => {
        if (failure) throw failure;
        try {
          const { rows, rowCount } = await within(this.#timeoutMs, client.query(text, [...parameters]));
          return { rows, changes: rowCount ?? 0 };
        } catch (error) {
          failure = this.#failure("A query failed on", error);
          throw failure;
        }
      },
      // After a failure the connection may be dead or mid-query, so it is not used again.
      release: () => client.release(failure !== undefined),
    };
  }

  async close(): Promise<void> {
    // A server that has gone silent never answers the goodbye, and the sockets would keep the process alive.
    await within(CLOSE_GRACE_MS, this.#pool.end()).catch(() => undefined);
    for (const socket of this.#sockets) socket.destroy();
  }

  #newSocket(): Socket {
    const socket = new Socket();
    this.#sockets.add(socket);
    return socket.once("close", () => this.#sockets.delete(socket));
  }

  #failure(what: string, cause: unknown): StoreError {
    return new StoreError("unavailable", `${what} ${this.name}: ${reasonOf(cause)}`, { cause });
  }
}

function describe(url: string): string {
  const invalid = new StoreError(
    "invalid",
    "DATABASE_URL must look like postgres://user:password@host:5432/database, with any / ? # or @ in a part percent-encoded",
  );
  // An "@" past the host means that part of a password would be read, and printed, as the host or database.
  if (!/^postgres(ql)?:\/\/[^/?#]*([/?#][^@]*)?$/.test(url)) throw invalid;
  try {
    const { host, port, database } = new pg.Client({ connectionString: url });
    return `PostgreSQL at ${host}:${port}/${database}`;
  } catch (error) {
    // Node's URL errors carry the whole input. A missing certificate file is safe to name.
    if (error instanceof Error && "path" in error) {
      throw new StoreError("invalid", `DATABASE_URL names a file that cannot be read: ${reasonOf(error)}`);
    }
    throw invalid;
  }
}
