import { randomBytes } from "node:crypto";
import { readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { sql } from "kysely";
import { describe, expect, onTestFinished, test } from "vitest";
import { pack } from "../../../server/store/history/codec.ts";
import { lockFileOf, openSqlite } from "../../../server/store/sqlite/engine.ts";
import { open, outsider, play, seed, sqliteSite, tempDir, until, WORLD } from "../harness.ts";
import { persisterSuite } from "../saving/persister-suite.ts";
import { verifierSuite } from "../saving/verifier-suite.ts";
import { storeSuite } from "../store-suite.ts";

describe("the store", () => storeSuite(sqliteSite));
describe("a persister", () => persisterSuite(sqliteSite));
describe("verifying saves", () => verifierSuite(sqliteSite));

test("play goes on while another program has the database locked, and saves are committed afterwards", async () => {
  const site = await sqliteSite();
  const store = await open(site, 500);
  const { persister, state, onLost, errors } = await play(store, {
    saveIntervalMs: 20,
    leaseMs: 100,
    clustered: true,
  });
  const other = outsider(site);
  // The store's own connection would see its uncommitted writes too.
  const committedTick = () => other.prepare("select max(tick) from keelson_saves").pluck().all()[0];
  other.exec("begin immediate");
  await until(() => expect(errors).toEqual(["Saving failed; it will be retried"]));
  expect(persister.health).toBe("failing");
  state.tick = 4;
  other.exec("rollback");
  await until(() => expect(persister.health).toBe("ok"));
  await until(() => expect(committedTick()).toBe(4));
  state.tick = 5;
  await persister.close();
  expect(committedTick()).toBe(5);
  expect(onLost).not.toHaveBeenCalled();
});

test("reads are answered while writes wait for a lock, and the writes then land", async () => {
  const site = await sqliteSite();
  const store = await open(site, 30_000);
  const lease = await store.lease(WORLD, "one", 1000);
  const save = await pack('{"format":1,"tick":1}');
  const other = outsider(site);
  other.exec("begin immediate");
  const writes = [lease.write(save, "auto", 1), lease.write(save, "auto", 1)];
  await store.ping();
  expect(await store.saves(WORLD)).toEqual([]);
  other.exec("rollback");
  expect(await Promise.all(writes)).toEqual([1, 2]);
});

test("closing does not wait for another program's lock, and fails the writes that do", async () => {
  const dataDir = tempDir();
  const { db } = await openSqlite(dataDir, 600_000);
  await sql`create table notes (text)`.execute(db);
  outsider({ dataDir }).exec("begin immediate");
  const write = sql`insert into notes values ('late')`.execute(db).catch((error) => error);
  await sql`select 1`.execute(db);
  await db.destroy();
  expect((await write).message).toMatch(/database is locked/);
});

test("a migration that meets a lock changes nothing, and the next start does it", async () => {
  const dataDir = tempDir();
  const other = outsider({ dataDir });
  other.exec("pragma journal_mode = wal; begin immediate");
  await expect(open({ dataDir }, 500)).rejects.toThrow(/keelson.db: database is locked/);
  other.exec("rollback");
  await seed(await open({ dataDir }), { tick: 3 });
  expect(other.prepare("select tick from keelson_saves").all()).toEqual([{ tick: 3 }]);
});

test("a write never joins another caller's transaction, which may be rolled back", async () => {
  const dataDir = tempDir();
  const { db } = await openSqlite(dataDir, 5000);
  onTestFinished(() => db.destroy());
  await sql`create table notes (text)`.execute(db);
  let alone: Promise<unknown> | undefined;
  const transaction = db.transaction().execute(async (tx) => {
    alone = sql`insert into notes values ('kept')`.execute(db);
    await sql`insert into notes values ('undone')`.execute(tx);
    await sql`insert into nowhere values (1)`.execute(tx);
  });
  await expect(transaction).rejects.toThrow("no such table");
  await alone;
  expect(outsider({ dataDir }).prepare("select text from notes").all()).toEqual([{ text: "kept" }]);
});

test.skipIf(process.platform === "win32").each(["keelson.db", "keelson.db-wal"])(
  "saving fails aloud while %s is moved away",
  async (name) => {
    const site = await sqliteSite();
    const lease = await (await open(site)).lease(WORLD, "one", 1000);
    const save = await pack('{"format":1,"tick":1}');
    const file = join(site.dataDir, name);
    renameSync(file, `${file}.moved`);
    await expect(lease.write(save, "auto", 1)).rejects.toThrow(/deleted or replaced/);
    renameSync(`${file}.moved`, file);
    expect(await lease.write(save, "auto", 1)).toBe(2);
  },
);

test("a spoiled lock file is named, and not taken for a corrupt database", async () => {
  const site = await sqliteSite();
  const store = await open(site);
  const file = lockFileOf(site.dataDir, WORLD);
  writeFileSync(file, "not a database ".repeat(500));
  await expect(play(store)).rejects.toMatchObject({
    code: "unavailable",
    message: expect.stringContaining(file),
  });
  rmSync(dirname(file), { recursive: true });
  expect((await play(store)).persister.epoch).toBe(1);
});

test("a data directory that cannot be made is named", async () => {
  const file = join(tempDir(), "file");
  writeFileSync(file, "");
  await expect(open({ dataDir: file })).rejects.toThrow(`Cannot write to the data directory ${file}`);
});

test("a file that is not a database is refused and left alone", async () => {
  const dataDir = tempDir();
  const file = join(dataDir, "keelson.db");
  const junk = "not a database ".repeat(500);
  writeFileSync(file, junk);
  await expect(open({ dataDir })).rejects.toMatchObject({
    code: "corrupt_database",
    message: expect.stringContaining(file),
  });
  expect(readFileSync(file, "utf8")).toBe(junk);
});

test("corruption deep in the file is reported when it is met", async () => {
  const site = await sqliteSite();
  const store = await open(site);
  const lease = await store.lease(WORLD, "one", 1000);
  const noise = randomBytes(200_000).toString("hex");
  await lease.write(await pack(JSON.stringify({ format: 1, tick: 1, noise })), "auto", 1);
  await site.tamper("pragma wal_checkpoint(truncate)");
  const bytes = readFileSync(join(site.dataDir, "keelson.db"));
  const dataDir = tempDir();
  writeFileSync(join(dataDir, "keelson.db"), bytes.fill(0xff, bytes.length - 100_000));
  await expect(play(await open({ dataDir }))).rejects.toMatchObject({ code: "corrupt_database" });
});

test.skipIf(process.platform === "win32")(
  "only its owner can read the file that holds the secret",
  async () => {
    const site = await sqliteSite();
    await (await open(site)).secret();
    for (const name of ["keelson.db", "keelson.db-wal"]) {
      expect(statSync(join(site.dataDir, name)).mode & 0o077).toBe(0);
    }
  },
);
