import { spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import Sqlite from "libsql";
import { describe, expect, onTestFinished, test } from "vitest";
import { pack } from "../../server/store/codec.ts";
import { cliSuite } from "./cli-suite.ts";
import { newestTick, open, play, sqliteSite, tempDir, until, WORLD } from "./harness.ts";
import { keeperSuite } from "./keeper-suite.ts";
import { storeSuite } from "./store-suite.ts";

describe("the store", () => storeSuite(sqliteSite));
describe("a keeper", () => keeperSuite(sqliteSite));
describe("keelson saves", () => cliSuite(sqliteSite));

test("a live process keeps its world, and a killed one gives it up at once", async () => {
  const site = await sqliteSite();
  const holder = fileURLToPath(new URL("holder.ts", import.meta.url));
  const child = spawn(process.execPath, ["--import", "tsx", holder, site.dataDir, WORLD], {
    stdio: ["pipe", "pipe", "inherit"],
  });
  onTestFinished(() => void child.kill("SIGKILL"));
  await once(child.stdout, "data");
  const store = await open(site);
  await expect(play(store)).rejects.toMatchObject({ code: "held", holder: "child", retryAfterMs: undefined });
  child.kill("SIGKILL");
  await once(child, "exit");
  const { keeper, loaded } = await play(store);
  expect(loaded?.tick).toBeGreaterThanOrEqual(2);
  expect(keeper).toMatchObject({ epoch: 2, uncleanOpens: 1 });
});

test("play goes on while another program has the database locked, and saving resumes", async () => {
  const site = await sqliteSite();
  const store = await open(site, 1000);
  const { keeper, state, onLost } = await play(store, { saveIntervalMs: 20, leaseMs: 100, clustered: true });
  const intruder = new Sqlite(join(site.dataDir, "keelson.db"), { timeout: 5000 });
  intruder.exec("begin immediate");
  await until(() => expect(keeper.healthy).toBe(false));
  state.tick = 4;
  intruder.exec("rollback");
  intruder.close();
  await until(async () => expect([await newestTick(store), keeper.healthy]).toEqual([4, true]));
  expect(onLost).not.toHaveBeenCalled();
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
