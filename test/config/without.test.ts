import { fileURLToPath } from "node:url";
import { Server } from "@colyseus/core";
import { loadMap, mount } from "keelson";
import { pino } from "pino";
import { expect, test } from "vitest";
import { loadConfig } from "../../server/config/config-file.ts";
import { startServer, tempDir } from "../support/server.ts";
import { scratch } from "./scratch.ts";

const STARTER = fileURLToPath(new URL("../../maps/starter.tmx", import.meta.url));
const NO_BOATS = { without: ["boats"] };

test("a config file lists the mechanics to leave out, and a slip is named with its path", async () => {
  expect(await loadConfig(scratch({ "keelson.json": NO_BOATS }))).toMatchObject(NO_BOATS);
  await expect(loadConfig(scratch({ "keelson.json": { without: ["seats", "boat"] } }))).rejects.toThrow(
    /keelson\.json: .*without\[1\].*boats/,
  );
});

test("a config file sets a plugin's own tuning, and a slip is named with its path", async () => {
  const load = (tuning, plugins = ["./kites.mjs"]) =>
    loadConfig(
      scratch({
        "keelson.json": { plugins, tuning },
        "kites.mjs": `import { tunable } from "keelson/sim";
          export default { name: "kites", tuning: { kite: { lift: tunable.share(0.5, "Lift") } } };`,
      }),
    );
  expect((await load({ kite: { lift: 1 } })).tuning).toEqual({ kite: { lift: 1 } });
  await expect(load({ kite: { lifts: 1 } })).rejects.toThrow(
    'unknown key "tuning.kite.lifts"; did you mean "lift"?',
  );
  await expect(load({ kite: { lift: 2 } })).rejects.toThrow(/keelson\.json: .*tuning\.kite\.lift/);
  await expect(load({ kite: { lift: 1 } }, [])).rejects.toThrow('unknown key "tuning.kite"');
});

test("loadMap leaves out an object whose mechanic is left out, and says so", () => {
  const prefabs = ({ map }) => map.objects.map(({ prefab }) => prefab);
  expect(prefabs(loadMap(STARTER))).toContain("sloop");
  const loaded = loadMap(STARTER, NO_BOATS);
  expect(prefabs(loaded)).not.toContain("sloop");
  expect(loaded.warnings).toContainEqual(
    expect.stringMatching(/"sloop", since the mechanic "\w+" is left out/),
  );
});

test("a config leaves out a newer mechanic by its plain name", async () => {
  const config = await loadConfig(scratch({ "keelson.json": { without: ["planks", "gates"] } }));
  expect(config.without).toEqual(["planks", "gates"]);
});

test("a server without boats lets a player in, and tells an operator why there is no anchor", async () => {
  const server = await startServer(NO_BOATS);
  const game = await server.join();
  expect(await game.act("row", { x: 9, z: 0 })).toEqual({ ok: false, reason: "unknown_action" });
  const spawn = (prefab) => server.admin("POST", "/harbour/entities", { prefab, ...game.me.position });
  expect((await spawn("chair")).body).toMatchObject({ prefab: "chair" });
  const { status, body } = await spawn("anchor");
  expect(status).toBe(400);
  expect(JSON.stringify(body)).toMatch(/the mechanic \S+anchor\S+ is left out/);
});

test.each(["players", "walking"])("neither serve nor mount starts without %s", async (name) => {
  const cause = 'without: a server needs the mechanic "players"';
  await expect(startServer({ without: [name] })).rejects.toThrow(cause);
  const server = new Server({ greet: false, gracefullyShutdown: false });
  const options = { without: [name], map: "open-sea", dataDir: tempDir(), log: pino({ level: "silent" }) };
  await expect(mount(server, options)).rejects.toThrow(cause);
});
