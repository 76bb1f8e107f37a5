import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { createWorld } from "keelson/sim";
import { expect, test } from "vitest";
import { scratch } from "../config/scratch.ts";
import { CLI, spawnServer, startServer, tempDir, until } from "../support/server.ts";

const file = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const noBoats = () => ["--config", scratch({ "keelson.json": { without: ["boats"] } })];

function keelson(args, dataDir = tempDir()) {
  const env = { ...process.env, DATABASE_URL: "", DATA_DIR: dataDir };
  const { status, stdout, stderr } = spawnSync(process.execPath, [...CLI, ...args], {
    env,
    encoding: "utf8",
  });
  return { status, output: stdout + stderr };
}

test("check-map finds no fault in a map with no water, if boats are left out", () => {
  expect(keelson(["check-map", file("examples/train.tmx"), "--config", file("examples/train.json")])).toEqual(
    {
      status: 0,
      output: expect.stringMatching(/256 land tiles.*5 prefabs.*No warnings/s),
    },
  );
});

test("saves import takes a save only if it needs no mechanic that is left out", () => {
  const load = (options) =>
    keelson(["saves", "import", "w", scratch({ "w.json": createWorld(options).save() }), ...noBoats()]);
  expect(load({})).toEqual({ status: 1, output: expect.stringContaining("boats") });
  expect(load({ without: ["boats"] })).toEqual({ status: 0, output: expect.stringContaining("Imported") });
});

test("a recording of a world without boats replays, with no config", async () => {
  const server = await spawnServer({}, ["--record", ...noBoats()]);
  const game = await server.join();
  expect([...game.entities.values()].map(({ prefab }) => prefab)).not.toContain("sloop");
  const { x } = game.me.position;
  game.move(-1, 0);
  await until(() => game.me.position.x < x - 1);
  await game.leave();
  server.child.kill("SIGTERM");
  await server.exited;
  const folder = join(server.dataDir, "recordings");
  expect(keelson(["replay", join(folder, readdirSync(folder)[0])])).toEqual({
    status: 0,
    output: expect.stringMatching(/all \d+ ticks match/),
  });
});

test("a server without boats refuses a world that has them, and leaves its save as it was", async () => {
  const first = await startServer({ map: "archipelago" });
  await (await first.join()).leave();
  await first.close();
  const { dataDir } = first;
  const before = keelson(["saves", "export", "harbour"], dataDir);
  expect(before.output).toContain("sloop");

  const second = await startServer({ dataDir, without: ["boats"] });
  await expect(second.join()).rejects.toThrow();
  await second.close();
  expect(JSON.stringify(second.logs)).toContain("it was made with the missing plugin boats");
  expect(keelson(["saves", "export", "harbour"], dataDir)).toEqual(before);
});
