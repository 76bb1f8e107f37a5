import { randomInt } from "node:crypto";
import { Socket } from "node:net";
import pg from "pg";
import type { Connection } from "../database/engine.ts";
import { reasonOf, StoreError } from "../errors.ts";
import { withTimeout } from "../timeout.ts";

export const APPLICATION_NAME = "keelson";
/** Leads every statement, so that `pg_stat_activity` shows it as Keelson's under any `application_name`. */
export const STATEMENT_MARK = "/* keelson */";
/** The first key of the advisory locks that show which pools are connected. Every release must use the same. */
export const SESSION_LOCK_CLASS = 0x6b65656c;
const MAX_CONNECTIONS = 10;
const CLOSE_GRACE_MS = 500;

/** Connections to PostgreSQL, direct or through a pooler such as PgBouncer, on which nothing waits longer than `timeoutMs`. */
export class PostgresPool {
  readonly name: string;
  readonly #pool: pg.Pool;
  readonly #timeoutMs: number;
  readonly #serverTimeouts: Record<string, number>;
  readonly #sockets = new Set<Socket>();
  readonly #sessionLock = randomInt(2 ** 31);
  /** For each client that has been set up, whether it reaches PostgreSQL with no pooler in between. */
  readonly #direct = new WeakMap<pg.PoolClient, boolean>();

  constructor(url: string, timeoutMs: number) {
    this.name = describe(url);
    this.#timeoutMs = timeoutMs;
    const { connectionString, timeouts } = takeTimeouts(url, {
      statement_timeout: timeoutMs,
      // A process that freezes in a transaction is cut off before whoever waits behind it gives up.
      idle_in_transaction_session_timeout: Math.ceil(timeoutMs * 0.3),
      lock_timeout: Math.ceil(timeoutMs * 0.4),
    });
    this.#serverTimeouts = timeouts;
    const types = new pg.TypeOverrides();
    types.setTypeParser(pg.types.builtins.INT8, Number);
    this.#pool = new pg.Pool({
      connectionString,
      application_name: APPLICATION_NAME,
      max: MAX_CONNECTIONS,
      connectionTimeoutMillis: timeoutMs,
      types,
      stream: () => this.#newSocket(),
    });
    // An "error" event with no listener ends the process. Any query that the error breaks will report it.
    this.#pool.on("error", () => undefined);
    this.#pool.on("connect", (client) => client.on("error", () => undefined));
  }

  async connect(): Promise<Connection> {
    const { client, direct } = await this.#checkOut();
    let failure: StoreError | undefined;
    let inTransaction = false;
    const send = (text: string, parameters: readonly unknown[] = []): Promise<pg.QueryResult> =>
      client.query(`${STATEMENT_MARK} ${text}`, [...parameters]);

    // A pooler may run each transaction on another session, and lend ours to another program in between.
    const sendThroughPooler = async (
      text: string,
      parameters: readonly unknown[],
    ): Promise<pg.QueryResult> => {
      if (inTransaction) {
        inTransaction = text !== "commit" && text !== "rollback";
        return send(text, parameters);
      }
      const begun = await send(`begin; ${this.#setTimeouts("local")}`);
      inTransaction = text === "begin";
      if (inTransaction) return { ...begun, rows: [], rowCount: 0 };
      const result = await send(text, parameters);
      await send("commit");
      return result;
    };

    return {
      query: async (text, parameters) => {
        if (failure) throw failure;
        try {
          const sent = (direct ? send : sendThroughPooler)(text, parameters);
          const { rows, rowCount } = await withTimeout(this.#timeoutMs, sent);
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

  /** The second key of the advisory lock that each of this pool's sessions holds. Undefined behind a pooler. */
  async sessionLock(): Promise<number | undefined> {
    const { client, direct } = await this.#checkOut();
    client.release();
    return direct ? this.#sessionLock : undefined;
  }

  async close(): Promise<void> {
    // A server that has gone silent never answers the goodbye, and the sockets would keep the process alive.
    await withTimeout(CLOSE_GRACE_MS, this.#pool.end()).catch(() => undefined);
    for (const socket of this.#sockets) socket.destroy();
  }

  async #checkOut(): Promise<{ client: pg.PoolClient; direct: boolean }> {
    let client: pg.PoolClient | undefined;
    try {
      client = await this.#pool.connect();
      const direct = this.#direct.get(client) ?? (await withTimeout(this.#timeoutMs, this.#setUp(client)));
      this.#direct.set(client, direct);
      return { client, direct };
    } catch (error) {
      client?.release(true);
      throw this.#failure("Cannot connect to", error);
    }
  }

  /** Returns whether the connection is direct. Only then is the session ours to change. */
  async #setUp(client: pg.PoolClient): Promise<boolean> {
    const { rows } = await client.query<{ pid: number }>("select pg_backend_pid() as pid");
    // A pooler makes up the process id that it gives at log-in, since cancel requests must come to it.
    if (!("processID" in client) || client.processID !== rows[0]?.pid) return false;
    const lock = `select pg_advisory_lock_shared(${SESSION_LOCK_CLASS}, ${this.#sessionLock})`;
    await client.query(`${this.#setTimeouts("session")}; ${lock}`);
    return true;
  }

  #setTimeouts(scope: "session" | "local"): string {
    return Object.entries(this.#serverTimeouts)
      .map(([name, ms]) => `set ${scope} ${name} = ${ms}`)
      .join("; ");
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

/** Takes any timeouts out of a URL, and fills in the defaults. `pg` would send them at log-in, which PgBouncer refuses. */
function takeTimeouts(
  url: string,
  defaults: Record<string, number>,
): { connectionString: string; timeouts: Record<string, number> } {
  const [address = "", ...query] = url.split("?");
  const timeouts = { ...defaults };
  const others: string[] = [];
  for (const parameter of query.join("?").split("&")) {
    const [name = "", ms = ""] = parameter.split("=");
    if (!Object.hasOwn(defaults, name)) others.push(parameter);
    else if (/^\d{1,9}$/.test(ms)) timeouts[name] = Number(ms);
    else throw new StoreError("invalid", `${name} in DATABASE_URL must be a whole number of milliseconds`);
  }
  return { connectionString: `${address}?${others.join("&")}`, timeouts };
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
