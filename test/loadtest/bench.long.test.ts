import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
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
