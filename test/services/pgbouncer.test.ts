import pg from "pg";
import { describe, expect, onTestFinished, test } from "vitest";
import { PostgresPool } from "../../server/store/postgres/pool.ts";
import { type Site, tempDir } from "../store/harness.ts";
import { persisterSuite } from "../store/saving/persister-suite.ts";
import { storeSuite } from "../store/store-suite.ts";
import { until } from "../support/server.ts";
import { freshDatabase, query } from "./postgres.ts";
import { startPgBouncer } from "./programs.ts";

type Mode = "session" | "transaction";

const siteIn = (mode: Mode) => async (): Promise<Site> => {
  const direct = await freshDatabase();
  const databaseUrl = await startPgBouncer(direct, mode);
  return { dataDir: tempDir(), databaseUrl, tamper: (text, values) => query(direct, text, values) };
};

describe("the store, in session mode", () => storeSuite(siteIn("session")));
describe("the store, in transaction mode", () => storeSuite(siteIn("transaction")));
describe("a persister, in transaction mode", () => persisterSuite(siteIn("transaction")));

const SHOW_TIMEOUTS = "select setting from pg_settings where name = any($1) order by name";
const NAMES = ["idle_in_transaction_session_timeout", "lock_timeout", "statement_timeout"];
const settings = (...ms: number[]) => ms.map((each) => ({ setting: String(each) }));

describe.each(["no", "session", "transaction"] as const)("with %s pooling", (mode) => {
  async function connect(parameters = "") {
    const direct = await freshDatabase();
    const url = mode === "no" ? direct : await startPgBouncer(direct, mode);
    const pool = new PostgresPool(url + parameters, 5000);
    const connection = await pool.connect();
    onTestFinished(async () => {
      connection.release();
      await pool.close();
    });
    return { direct, url, run: (text: string, values: unknown[] = []) => connection.query(text, values) };
  }

  test("PostgreSQL has the timeouts, in a transaction and out of one, and other programs do not", async () => {
    const { url, run } = await connect("?statement_timeout=4321");
    expect((await run(SHOW_TIMEOUTS, [NAMES])).rows).toEqual(settings(1500, 2000, 4321));
    await run("begin");
    expect((await run(SHOW_TIMEOUTS, [NAMES])).rows).toEqual(settings(1500, 2000, 4321));
    await run("commit");
    expect((await run(SHOW_TIMEOUTS, [NAMES])).rows).toEqual(settings(1500, 2000, 4321));
    expect(await query(url, SHOW_TIMEOUTS, [NAMES])).toEqual(settings(0, 0, 0));
  });

  test("a statement is committed when it returns, and a transaction only when it says so", async () => {
    const { direct, run } = await connect();
    await run("create table t as select 1 as n");
    for (const text of ["begin", "insert into t values (2)", "rollback", "insert into t values (3)"])
      await run(text);
    expect(await query(direct, "select n from t order by n")).toEqual([{ n: 1 }, { n: 3 }]);
  });

  test("PostgreSQL ends a wait for a lock, and a transaction that is left open", async () => {
    const { direct, run } = await connect("?lock_timeout=50");
    const rival = new pg.Client({ connectionString: direct });
    await rival.connect();
    await rival.query("select pg_advisory_lock(1)");
    await expect(run("select pg_advisory_xact_lock(1)")).rejects.toThrow("lock timeout");
    await rival.end();

    const idler = await connect("?idle_in_transaction_session_timeout=500");
    await idler.run("begin");
    await idler.run("select pg_advisory_xact_lock(1)");
    await until(async () => (await query(idler.direct, "select 1 where pg_try_advisory_lock(1)")).length > 0);
    await expect(idler.run("commit")).rejects.toMatchObject({ code: "unavailable" });
  });
});
