import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { countInRegatta } from "../../loadtest/bench/count-rows.ts";
import { plotTrials } from "../../loadtest/bench/plot.ts";
import { Bench } from "../../loadtest/bench/runner.ts";
import { tempDir } from "../support/server.ts";

test("each server is measured in a process of its own, once, and leaves only its profile", async () => {
  const out = tempDir();
  const { signal } = new AbortController();
  const runner = new Bench({
    seconds: 1.5,
    warmSeconds: 1,
    soakSeconds: 1,
    soakWorlds: 1,
    scale: 1,
    profile: true,
    out,
    signal,
  });
  const [keelson, plain, empty] = await Promise.all([
    runner.trial("regatta", 4),
    runner.trial("plain", 4),
    runner.trial("empty", 4),
  ]);

  const bytesPerPatch = ({ bots }: typeof empty) => bots.perClient.bytesDown / bots.perClient.patches;
  expect(bytesPerPatch(empty)).toBeCloseTo(200, -0.5);
  expect(bytesPerPatch(plain)).toBeGreaterThan(bytesPerPatch(keelson));
  expect(empty.bots.perClient.bytesUp).toBe(0);
  for (const { server } of [keelson, plain]) expect(server.tickMs.count).toBeGreaterThan(0);
  expect((await runner.trial("regatta", 4)).server).toBe(keelson.server);
  expect(readdirSync(out)).toEqual(["regatta-4.cpuprofile"]);
  expect(plotTrials([...runner.trials.values()], "a <test>")).toMatch(/Keelson.*plain.*empty.*&#60;test/s);
});

test("the count of calls repeats exactly, and the counts see what patches and shapes add", async () => {
  const count = (options) =>
    countInRegatta({ what: "calls", boats: 2, vessel: "boat", withPatches: false, ...options });
  const calls = await count({});
  expect(await count({})).toBe(calls);
  expect(await count({ withPatches: true })).toBeGreaterThan(calls);
  expect(await count({ vessel: "galleon" })).toBeGreaterThan(calls);
  expect(await count({ what: "bytes" })).toBeGreaterThan(0);
  await expect(count({ vessel: "zeppelin" })).rejects.toThrow("Cannot spawn zeppelin");
});
