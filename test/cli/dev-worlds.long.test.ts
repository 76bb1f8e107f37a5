import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { createWorld } from "keelson";
import { expect, test, vi } from "vitest";
import { scratch } from "../config/scratch.ts";
import { dev } from "../support/dev.ts";
import { ADMIN_TOKEN, CLI, handlesOn, ISOLATED, spawnServer, tempDir, until } from "../support/server.ts";

const fromRoot = (path: string) => readFileSync(new URL(`../../${path}`, import.meta.url));

const PLUGIN = `import { accountOf, defineCommand, definePlugin } from "keelson/sim";
export default definePlugin({
  name: "hats",
  commands: [defineCommand({ name: "name", run: (world) => world.name })],
  on: {
    player_joined(player) {
      player.name = String(accountOf(player).data?.hat);
      player.world.report("joined", { hat: player.name });
    },
  },
});
`;

const SERVER = `import type { Authenticate, OnReport, Routes } from "keelson";
import { HAT } from "./hat.js";

const reports: unknown[] = [];
export const authenticate: Authenticate = ({ token = "" }) => ({ id: token, data: { hat: HAT } });
export const onReport: OnReport = ({ data }) => void reports.push(data);
export const routes: Routes = (app, { command }) => {
  app.get("/news", async (_, response) => response.json([await command("dock-1", "name"), ...reports]));
};
`;

const GAME = {
  "keelson.json": {
    map: "open-sea",
    plugins: ["./plugin.js"],
    server: "./server.ts",
    worldTypes: {
      "dock-*": { map: "dock/starter.tmx", maxPlayers: 4 },
      "sea-*": { map: "sea/starter.tmx", tuning: { walking: { runSpeed: 5 } } },
    },
  },
  "package.json": { type: "module" },
  "plugin.js": PLUGIN,
  "server.ts": SERVER,
  "hat.js": 'export const HAT = "red";\n',
  ...Object.fromEntries(
    ["dock", "sea"].flatMap((folder) =>
      ["starter.tmx", "terrain.xml", "terrain.png"].map((file) => [
        `${folder}/${file}`,
        fromRoot(`maps/${file}`),
      ]),
    ),
  ),
};

async function developing() {
  for (const [name, value] of Object.entries({ ...ISOLATED, ADMIN_TOKEN })) vi.stubEnv(name, value);
  const folder = dirname(scratch(GAME));
  const server = dev(folder);
  const said = await server.outcome();
  expect(said).toContain("Serving");
  return { ...server, ...handlesOn(/http:\S+/.exec(said)![0]), folder };
}

const afresh = (said: string) => said.match(/(?<=The world )\S+(?= starts afresh)/g)?.sort() ?? [];
const news = async (url: string) => (await fetch(`${url}/news`)).json();

test("keelson serve runs the config's server module, with its world types", async () => {
  const { url, join } = await spawnServer({}, ["--config", scratch(GAME)]);
  const game = await join({ world: "sea-1", token: "ada" });
  expect([game.me.fields.name, game.tuning.walking.runSpeed]).toEqual(["red", 5]);
  await expect.poll(() => news(url)).toEqual(["dock-1", { hat: "red" }]);
});

test("keelson dev reloads the server module, and shows its mistakes as it does a plugin's", async () => {
  const { url, join, edit, save } = await developing();
  const ada = await join({ token: "ada" });
  await expect.poll(() => news(url)).toEqual(["dock-1", { hat: "red" }]);

  for (const [from, to, shown] of [
    ["= [];", "= NONE;", "server.ts:4: NONE is not defined\nkeelson:   4 | const reports"],
    ["app.get(", "app.got(", "server.ts:8: routes failed: app.got is not a function"],
    ["const onReport", "const onreport", 'server.ts:6: unknown export "onreport"; did you mean "onReport"?'],
  ] as const) {
    const said = await save("server.ts", SERVER.replace(from, to));
    expect(said).toContain(shown);
    expect(said).toContain("The last good version keeps running");
    expect(ada.connection).toBe("connected");
  }
  expect(await save("server.ts", SERVER)).toContain("Serving");
  expect(await edit("hat.js", "red", "blue")).toContain("Serving");
  expect((await join({ token: "bo" })).me.fields.name).toBe("blue");
  await expect.poll(() => news(url)).toContainEqual({ hat: "blue" });
});

test("a change to one type's map remakes only the worlds of that type", async () => {
  const { url, admin, join, edit } = await developing();
  for (const world of ["dock-1", "dock-2", "sea-1", "other"])
    await admin("POST", `/${world}/entities`, { prefab: "hot_spring", x: 0, z: 0 });
  const count = async (world: string, prefab: string) =>
    (await admin("GET", `/${world}/entities?prefab=${prefab}`)).body.length;
  const ada = await join({ world: "sea-1", token: "ada" });
  const { id } = ada.me;

  expect(afresh(await edit("dock/starter.tmx", 'type="bench"', 'type="chair"'))).toEqual([
    "dock-1",
    "dock-2",
  ]);
  expect([await count("dock-1", "bench"), await count("dock-1", "hot_spring")]).toEqual([0, 1]);
  expect([await count("sea-1", "bench"), await count("sea-1", "hot_spring")]).toEqual([1, 2]);

  expect(afresh(await edit("keelson.json", '"runSpeed": 5', '"runSpeed": 9'))).toEqual([]);
  await until(() => ada.tuning.walking.runSpeed === 9);
  expect(afresh(await edit("sea/terrain.xml", "terrain.png", "other.png"))).toEqual([]);
  expect(await (await fetch(`${url}/tiles/map.json?world=sea-1`)).json()).toMatchObject({
    images: [{ name: "other.png" }],
  });
  await until(() => ada.connection === "connected");
  expect(ada.me.id).toBe(id);

  expect(afresh(await edit("sea/terrain.xml", '"shallow"', '"deep"'))).toEqual(["sea-1"]);
  expect(afresh(await edit("keelson.json", '"dock-*"', '"dock-1*"'))).toEqual(["dock-2"]);
  expect(afresh(await edit("keelson.json", '"open-sea"', '"archipelago"'))).toEqual(["dock-2", "other"]);

  expect(await edit("keelson.json", "maxPlayers", "maxplayers")).toMatch(
    /keelson.json:\d+: world type "dock-1\*": unknown key "maxplayers".*\n.*"maxplayers": 4/,
  );
  await edit("keelson.json", "maxplayers", "maxPlayers");
  expect(await edit("sea/starter.tmx", 'orientation="orthogonal"', 'orientation="isometric"')).toMatch(
    /sea\/starter.tmx:2: .*not orthogonal/,
  );
});

test("keelson saves checks a save with the tuning of its world's type", () => {
  const world = createWorld({ map: "open-sea" });
  const plugin = `export default { name: "tuned", opened({ name, tuning }) { console.log(name, tuning.walking.runSpeed); } };`;
  const worldTypes = { "sea-*": { map: "not-needed.tmx", tuning: { walking: { runSpeed: 5 } } } };
  const config = scratch({
    "keelson.json": { worldTypes, plugins: ["./plugin.mjs"] },
    "plugin.mjs": plugin,
    "save.json": world.save(),
  });
  const env = { ...process.env, ...ISOLATED, DATA_DIR: tempDir() };
  const save = join(dirname(config), "save.json");
  const imported = (name: string) =>
    spawnSync(process.execPath, [...CLI, "saves", "import", name, save, "--config", config], {
      env,
      encoding: "utf8",
    }).stdout;
  expect(imported("sea-1")).toMatch(/^sea-1 5\nImported/);
  expect(imported("other")).toMatch(/^other 6\nImported/);
});
