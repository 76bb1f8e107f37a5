import { spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { describe, expect, onTestFinished, test } from "vitest";
import { cliSuite } from "../cli-suite.ts";
import { open, play, sqliteSite, tempDir, WORLD } from "../harness.ts";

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
  const { persister, loaded } = await play(store);
  expect(loaded?.tick).toBeGreaterThanOrEqual(2);
  expect(persister).toMatchObject({ epoch: 2, uncleanOpens: 1 });
});

test.each([
  ["exit", 7],
  ["throw", 1],
  ["close", 7],
  ["return", 7],
])("a process that ends by %s during a statement exits with %i, and does not abort", async (how, code) => {
  const quitter = fileURLToPath(new URL("quitter.ts", import.meta.url));
  const child = spawn(process.execPath, ["--import", "tsx", quitter, tempDir(), how], { stdio: "ignore" });
  onTestFinished(() => void child.kill("SIGKILL"));
  expect(await once(child, "exit")).toEqual([code, null]);
});
