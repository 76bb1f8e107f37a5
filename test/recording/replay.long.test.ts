import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { loadWorld } from "keelson/sim";
import { expect, test } from "vitest";
import { CLI, spawnServer, tempDir, until } from "../support/server.ts";

function keelson(args: string[], dataDir = "") {
  const { status, stdout, stderr } = spawnSync(process.execPath, [...CLI, ...args], {
    encoding: "utf8",
    env: { ...process.env, DATA_DIR: dataDir, DATABASE_URL: "" },
  });
  return { status, output: stdout + stderr };
}

test("a recorded world replays to the same hash, and an altered one names the first tick that differs", async () => {
  const server = await spawnServer({}, ["--record"]);
  const game = await server.join();
  const sloop = [...game.entities.values()].find(({ prefab }) => prefab === "sloop")!;
  game.move(sloop.position.x - game.me.position.x, sloop.position.z - game.me.position.z);
  await until(() => game.me.platform && !game.me.hasTag("hopping"));
  expect(await game.act("row", { x: 100, z: 0 })).toEqual({ ok: true });
  await server.admin("PATCH", `/harbour/entities/${sloop.id}`, { health: 0 });
  await until(() => sloop.hasTag("dead"));
  server.child.kill("SIGTERM");
  await server.exited;

  const folder = join(server.dataDir, "recordings");
  const file = join(folder, readdirSync(folder)[0]!);
  const saved = loadWorld(keelson(["saves", "export", "harbour"], server.dataDir).output);
  expect(keelson(["replay", file])).toEqual({
    status: 0,
    output: expect.stringContaining(`State hash ${saved.hash()}`),
  });

  const text = readFileSync(file, "utf8");
  const altered = join(tempDir(), "altered.jsonl");
  const { tick } = JSON.parse(text.split("\n").find((line) => line.includes('"action":"row"'))!);
  writeFileSync(altered, text.replace('"args":{"x":100,"z":0}', '"args":{"x":100,"z":50}'));
  expect(keelson(["replay", altered])).toEqual({
    status: 1,
    output: expect.stringContaining(`tick ${tick} differs`),
  });

  writeFileSync(altered, text.slice(0, -10));
  expect(keelson(["replay", altered])).toEqual({ status: 0, output: expect.stringContaining("cut short") });

  writeFileSync(altered, "{}");
  expect(keelson(["replay", altered])).toEqual({
    status: 1,
    output: expect.stringContaining("is not a Keelson recording"),
  });
});
