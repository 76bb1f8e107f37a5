import { expect, onTestFinished, test } from "vitest";
import { takeLease } from "../../server/store/leases/takeover.ts";
import { PostgresPool } from "../../server/store/postgres/pool.ts";
import { open, play, tempDir, WORLD } from "../store/harness.ts";
import { spawnServer, until } from "../support/server.ts";
import { within } from "../support/window.ts";
import { freshDatabase, query } from "./postgres.ts";
import { startPgBouncer } from "./programs.ts";

/** So long that no lease here runs out by itself. */
const LEASE_MS = 600_000;

const otherProbe = (gone: boolean) => ({ kind: "other", ownId: async () => "1", isGone: async () => gone });

test.each([
  { holder: "is killed and overdue", killed: true, overdue: true, taken: true },
  { holder: "is overdue but connected", killed: false, overdue: true, taken: false },
  { holder: "is disconnected but has just renewed", killed: true, overdue: false, taken: false },
  {
    holder: "still passes another probe",
    killed: true,
    overdue: true,
    probes: [otherProbe(false)],
    taken: false,
  },
  { holder: "fails both its probes", killed: true, overdue: true, probes: [otherProbe(true)], taken: true },
  {
    holder: "is behind PgBouncer, and so named no probe",
    killed: true,
    overdue: true,
    pooled: true,
    taken: false,
  },
])("the lease of a holder that $holder is taken early: $taken", async (scene) => {
  const direct = await freshDatabase();
  const site = {
    dataDir: tempDir(),
    databaseUrl: scene.pooled ? await startPgBouncer(direct, "transaction") : direct,
  };
  const [first, second] = [await open(site), await open(site)];
  const take = (store) => {
    const livenessProbes = [store.timedLeases.connections, ...(scene.probes ?? [])];
    return takeLease({ store, world: WORLD, owner: "a server", leaseMs: LEASE_MS, livenessProbes });
  };
  const lease = await take(first);
  if (scene.overdue)
    await query(direct, `update keelson_worlds set expires_at = expires_at - ${LEASE_MS / 2}`);
  if (scene.killed) {
    const id = await first.timedLeases.connections.ownId();
    await first.close();
    if (id) await until(() => second.timedLeases.connections.isGone(id));
  }
  const outcome = await take(second).catch((error) => error);
  expect(outcome).toMatchObject(scene.taken ? { epoch: lease.epoch + 1 } : { code: "held" });
});

test("a lone server that is started again after a kill does not wait for its old lease", async () => {
  const DATABASE_URL = await freshDatabase();
  const [killed, next] = await Promise.all([spawnServer({ DATABASE_URL }), spawnServer({ DATABASE_URL })]);
  await killed.join({ reconnectMs: 0 });
  await until(async () => (await query(DATABASE_URL, "select id from keelson_saves")).length > 0);
  killed.child.kill("SIGKILL");
  const [lease] = await query(DATABASE_URL, "select expires_at from keelson_worlds");
  await within(Number(lease.expires_at) - Date.now(), () => next.join());
  const loaded = JSON.parse(next.lines.find((line) => line.includes("World loaded"))!);
  expect(loaded.time).toBeLessThan(Number(lease.expires_at));
});

test("a world that takes longer to load than a lease lasts is not taken meanwhile", async () => {
  const site = { dataDir: tempDir(), databaseUrl: await freshDatabase() };
  const store = await open(site);
  await (await play(store)).persister.close();
  let refusal;
  async function load(json: string) {
    if (refusal) return JSON.parse(json);
    const [{ expires_at }] = await query(site.databaseUrl, "select expires_at from keelson_worlds");
    await query(site.databaseUrl, "select pg_sleep_until(to_timestamp(($1::bigint + 500) / 1000.0))", [
      expires_at,
    ]);
    refusal = await store.lease(WORLD, "two", LEASE_MS).catch((error) => error);
    return JSON.parse(json);
  }
  await play(store, { leaseMs: 3000, load });
  expect(refusal).toMatchObject({ code: "held" });
});

test("a frozen holder is evicted, whatever application_name each server has", async () => {
  const url = await freshDatabase();
  const store = await open({ dataDir: tempDir(), databaseUrl: `${url}?application_name=blue` });
  await store.lease(WORLD, "frozen", 0);
  // No timeout covers a statement that waits for its Sync message, so this one has none either.
  const pool = new PostgresPool(`${url}?application_name=green&idle_in_transaction_session_timeout=0`, 5000);
  const frozen = await pool.connect();
  onTestFinished(async () => {
    frozen.release();
    await pool.close();
  });
  await frozen.query("begin", []);
  expect((await frozen.query("show application_name", [])).rows).toEqual([{ application_name: "green" }]);
  await frozen.query("select 1 from keelson_worlds for share", []);
  await expect(store.lease(WORLD, "two", LEASE_MS)).resolves.toMatchObject({ epoch: 2 });
});
