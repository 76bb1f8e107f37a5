import { inspect } from "node:util";
import pg from "pg";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { pack } from "../../server/store/history/codec.ts";
import { newestTick, open, play, tempDir, until, WORLD } from "../store/harness.ts";
import { within } from "../support/window.ts";
import { behindProxy, freshDatabase, session } from "./postgres.ts";

const TIMEOUT_MS = 2000;
const LEASE_MS = 2000;

/** One store behind a proxy, and another with a direct line to the same database. */
async function twoStores() {
  const dataDir = tempDir();
  const databaseUrl = await freshDatabase();
  const direct = await open({ dataDir, databaseUrl });
  const { url, proxy } = await behindProxy(databaseUrl);
  return { direct, proxy, url, databaseUrl, store: await open({ dataDir, databaseUrl: url }, TIMEOUT_MS) };
}

describe.each(["cut", "freeze"] as const)("when the link is %s", (fault) => {
  test("calls fail, without the password, and the store still closes", async () => {
    const { store, proxy, url } = await twoStores();
    proxy[fault]();
    await expect(store.ping()).rejects.toMatchObject({ code: "unavailable" });
    await store.close();
    const databaseUrl = Object.assign(new URL(url), { password: "hunter2" }).href;
    const error = await open({ dataDir: tempDir(), databaseUrl }, TIMEOUT_MS).catch((error) => error);
    expect(error.message).toContain(`Cannot connect to PostgreSQL at 127.0.0.1:${proxy.port}`);
    expect(inspect(error, { depth: 9 })).not.toContain("hunter2");
  });

  test("a lone server plays on past its lease, and saves again afterwards", async () => {
    const { store, direct, proxy } = await twoStores();
    const { persister, state, onLost } = await play(store, { saveIntervalMs: 50, leaseMs: LEASE_MS });
    proxy[fault]();
    await until(() => expect(persister.saveAgeMs).toBeGreaterThan(2 * LEASE_MS));
    expect(persister.health).toBe("failing");
    state.tick = 4;
    proxy.restore();
    await until(async () => expect([await newestTick(direct), persister.health]).toEqual([4, "ok"]));
    expect(onLost).not.toHaveBeenCalled();
  });

  test("a clustered server has stopped by the time another takes its world", async () => {
    const { store, direct, proxy } = await twoStores();
    const first = await play(store, { saveIntervalMs: 50, leaseMs: LEASE_MS, clustered: true });
    proxy[fault]();
    first.state.tick = 666;
    const second = await vi.waitFor(() => play(direct), { timeout: 50_000 });
    expect(first.onLost).toHaveBeenCalledOnce();
    proxy.restore();
    await expect(first.persister.close()).rejects.toMatchObject({ code: "lease_lost" });
    await second.persister.close();
    expect((await direct.saves(WORLD)).map(({ tick }) => tick)).not.toContain(666);
  });

  test("closing gives up at its deadline", async () => {
    const { store, proxy } = await twoStores();
    const { persister } = await play(store, { closeDeadlineMs: 600 });
    proxy[fault]();
    await expect(persister.close()).rejects.toThrow(/final save of world "harbour" failed/);
  });
});

test("the final save is retried until the database is back", async () => {
  const { store, direct, proxy } = await twoStores();
  const { persister, state } = await play(store);
  proxy.freeze();
  state.tick = 4;
  const closed = persister.close();
  // The second of these begins after the first attempt at saving did, so that has timed out too.
  await expect(store.ping()).rejects.toThrow();
  await expect(store.ping()).rejects.toThrow();
  proxy.cut();
  proxy.restore();
  await closed;
  const next = await play(direct);
  expect([next.loaded?.tick, next.persister.uncleanOpens]).toEqual([4, 0]);
});

test("renewals keep a world for longer than one lease", async () => {
  const { store, direct } = await twoStores();
  const { persister, onLost } = await play(store, {
    saveIntervalMs: 600_000,
    leaseMs: LEASE_MS,
    clustered: true,
  });
  await until(() => expect(persister.saveAgeMs).toBeGreaterThan(2 * LEASE_MS));
  const refusal = await play(direct).catch((error) => error);
  expect(refusal).toMatchObject({ code: "held", holder: "one" });
  expect(refusal.retryAfterMs).toBeGreaterThan(0);
  expect(refusal.retryAfterMs).toBeLessThanOrEqual(LEASE_MS);
  expect(onLost).not.toHaveBeenCalled();
});

test("a write that was in flight during a takeover does not land", async () => {
  const { store, direct, proxy } = await twoStores();
  const lease = await store.lease(WORLD, "one", 0);
  const save = await pack('{"format":1,"tick":1}');
  proxy.freeze();
  const write = lease.write(save, "auto", 1).catch((error) => error.code);
  await until(() => expect(proxy.isHolding()).toBe(true));
  await direct.lease(WORLD, "two", LEASE_MS);
  proxy.restore();
  expect(await write).toBe("lease_lost");
  expect(await direct.saves(WORLD)).toEqual([]);
});

test("a world whose row is locked holds up no other's save or renewal", async () => {
  const { direct, databaseUrl } = await twoStores();
  const [stuck, free] = [await direct.lease("a", "one", LEASE_MS), await direct.lease("b", "one", LEASE_MS)];
  const save = await pack('{"format":1,"tick":1}');
  const rival = await session(databaseUrl);
  await rival.query("begin; select 1 from keelson_worlds where name = 'a' for update");
  const refusals = [stuck.write(save, "auto", 1), stuck.renew()].map((work) =>
    work.catch(({ message }) => message),
  );
  // The wait for the lock ends after 2 s, and by then anything would get through.
  const done = await within(1900, () => Promise.all([free.write(save, "auto", 1), free.renew()]));
  expect(done).toEqual([1, undefined]);
  for (const refusal of await Promise.all(refusals)) expect(refusal).toContain("lock timeout");
});

test.each([
  "select 1 from keelson_worlds for share",
  "update keelson_worlds set expires_at = expires_at + 60000",
])("a process frozen before committing `%s` does not block a takeover", async (statement) => {
  const { store, direct, databaseUrl } = await twoStores();
  await direct.lease(WORLD, "frozen", 0);
  const frozen = new pg.Client({ connectionString: databaseUrl, application_name: "keelson" });
  frozen.on("error", () => undefined);
  await frozen.connect();
  onTestFinished(() => frozen.end());
  await frozen.query("begin");
  await frozen.query(statement);
  await expect(store.lease(WORLD, "two", LEASE_MS)).resolves.toMatchObject({ epoch: 2 });
});

test.each([
  "mysql://user:hunter2@127.0.0.1/db",
  "postgres://user:12/hunter2@127.0.0.1/db",
  "postgres://user:hunter2@127.0.0.1:port/db",
])("the malformed URL %s is refused without being repeated", async (databaseUrl) => {
  const error = await open({ dataDir: tempDir(), databaseUrl }).catch((error) => error);
  expect(error.code).toBe("invalid");
  expect(inspect(error)).not.toContain("hunter2");
});
