import { randomBytes } from "node:crypto";
import { cpSync, existsSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import Sqlite from "libsql";
import { expect, test } from "vitest";
import { pack } from "../../../server/store/history/codec.ts";
import { startOfLog } from "../../../server/store/sqlite/log.ts";
import { fileOfRelease } from "../database/released-database.ts";
import { open, outsider, tempDir, WORLD } from "../harness.ts";

const db = (dataDir: string, suffix = "") => join(dataDir, `keelson.db${suffix}`);

/** Between two writes, a copy of a live folder is what `kill -9` would leave. */
function copyOf(dataDir: string, into = tempDir()) {
  cpSync(dataDir, into, { recursive: true });
  return into;
}

async function run(dataDir: string) {
  const store = await open({ dataDir });
  const lease = await store.lease(WORLD, "one", 60_000);
  const save = async (tick: number, bytes = 0) =>
    lease.write(
      await pack(JSON.stringify({ format: 1, tick, noise: randomBytes(bytes).toString("base64") })),
      "auto",
      1,
    );
  return { save, stop: () => store.close() };
}

/** Saves one tick, and gives what a kill then leaves. `dataDir` itself is stopped in good order. */
async function killedAt(tick: number, dataDir: string) {
  const { save, stop } = await run(dataDir);
  await save(tick);
  const killed = copyOf(dataDir);
  await stop();
  return killed;
}

async function newestTick(dataDir: string) {
  const store = await open({ dataDir });
  const [newest] = await store.saves(WORLD);
  await store.close();
  return newest?.tick;
}

async function expectRefused(dataDir: string, suffix: string, tickWithoutIt: number) {
  await expect(open({ dataDir })).rejects.toThrow(`move ${db(dataDir, suffix)} away`);
  renameSync(db(dataDir, suffix), db(dataDir, ".stale"));
  expect(await newestTick(dataDir)).toBe(tickWithoutIt);
}

test("a backup that is copied over a killed server's files is refused until the old log is moved away", async () => {
  const live = tempDir();
  await killedAt(1, live);
  const backup = copyOf(live);
  const killed = await killedAt(2, live);
  expect(await newestTick(copyOf(killed))).toBe(2);
  await expectRefused(copyOf(backup, copyOf(killed)), "-wal", 1);

  // The same goes for a database that is newer than the log, and for one from elsewhere.
  await killedAt(3, live);
  await expectRefused(copyOf(live, copyOf(killed)), "-wal", 3);
  const other = tempDir();
  await killedAt(9, other);
  await expectRefused(copyOf(other, copyOf(killed)), "-wal", 9);
});

test("a backup that has a log of its own is restored with it, whatever the index beside it", async () => {
  const live = tempDir();
  const backup = await killedAt(1, live);
  const killed = await killedAt(2, live);
  expect(await newestTick(copyOf(backup, live))).toBe(1);
  rmSync(db(backup, "-shm"));
  expect(await newestTick(copyOf(backup, killed))).toBe(1);
});

test("SQLite's own copy of a live database is told from that database", async () => {
  const [live, backup] = [tempDir(), tempDir()];
  const { save } = await run(live);
  await save(1);
  outsider({ dataDir: live }).exec(`vacuum into '${db(backup)}'`);
  await save(2);
  await expectRefused(copyOf(backup, copyOf(live)), "-wal", 1);
});

test("a kill loses nothing and a restore is seen, also once the log has started again or been checkpointed", async () => {
  const live = tempDir();
  await killedAt(1, live);
  const backup = copyOf(live);
  const { save } = await run(live);
  const { salt } = startOfLog(db(live));
  const other = outsider({ dataDir: live });
  const steps = [
    // SQLite starts its log again after 4 MB.
    () => save(0, 4_500_000),
    () => other.exec("pragma wal_checkpoint(truncate)"),
    () => other.exec("create table notes (text); begin; select * from notes"),
    () => other.exec("rollback; pragma wal_checkpoint(passive)"),
  ];
  for (const [at, step] of steps.entries()) {
    await step();
    await save(at + 2);
    expect(startOfLog(db(live)).salt).not.toBe(salt);
    expect(await newestTick(copyOf(live))).toBe(at + 2);
    await expect(open({ dataDir: copyOf(backup, copyOf(live)) })).rejects.toThrow("keelson.db-wal");
  }
  other.exec("pragma wal_checkpoint(passive)");
  expect(await newestTick(copyOf(live))).toBe(5);
});

test("a backup of an earlier release is told from today's log, and today's backup from that release's log", async () => {
  const released = tempDir();
  for (const suffix of ["", "-wal"])
    writeFileSync(db(released, suffix), fileOfRelease("9dba031", `keelson.db${suffix}`));
  const live = copyOf(released);
  const tick = await newestTick(live);
  const backup = copyOf(live);
  await expectRefused(copyOf(backup, await killedAt(1, live)), "-wal", tick!);
  await expectRefused(copyOf(live, released), "-wal", 1);
});

test("the rollback journal of an interrupted conversion is applied to its own database, and not to a backup", async () => {
  const live = tempDir();
  await killedAt(1, live);
  const backup = copyOf(live);
  await killedAt(2, live);
  const converter = new Sqlite(db(live));
  converter.exec(`pragma journal_mode = delete; pragma cache_size = 1; begin; delete from keelson_saves;
    insert into keelson_settings values ('filler', hex(randomblob(100000)))`);
  const killed = copyOf(live);
  converter.close();
  expect(existsSync(db(killed, "-journal"))).toBe(true);
  expect(await newestTick(copyOf(killed))).toBe(2);
  await expectRefused(copyOf(backup, killed), "-journal", 1);
});
