import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { loadWorld } from "keelson";
import { expect, test, vi } from "vitest";
import { scratch } from "../config/scratch.ts";
import { dev } from "../support/dev.ts";
import { ADMIN_TOKEN, CLI, handlesOn, ISOLATED, until } from "../support/server.ts";

const fromMaps = (file: string) => readFileSync(new URL(`../../maps/${file}`, import.meta.url));

const PLUGIN = `import * as sim from "keelson/sim";
const named = (world, name) => [...world.entities.values()].find((each) => each.name === name);
const command = (name, run) => sim.defineCommand({ name, run });
const Log = sim.defineComponent({ name: "log", data: sim.z.object({ miles: sim.z.number().default(0) }) });

export default sim.definePlugin({
  name: "fleet",
  components: [Log],
  commands: [
    command("board", (world, crew) => {
      const ship = named(world, "Sloop") ?? world.entitiesWith(sim.WalkablePlatform)[0];
      ship.name = "Gull";
      ship.add(Log);
      for (const id of crew) sim.findPlayer(world, id).teleport(ship.position);
    }),
    command("send", (world, { to }) => sim.transfer(named(world, "Gull"), { to }) ?? "sent"),
    command("land", (world, { id }) => void sim.findPlayer(world, id).teleport(world.spawnPoints[0])),
    command("sail", (world) => ++named(world, "Gull").edit(Log).miles),
    command("census", (world) => [
      ...world.entitiesWith(Log).map((ship) => ship.name + " " + ship.get(Log).miles),
      ...world.entitiesWith(sim.Player).map((player) => sim.accountOf(player).id + " " + sim.accountOf(player).data.hat),
    ].sort()),
  ],
});
`;

const GAME = {
  "keelson.json": {
    plugins: ["./plugin.js"],
    server: "./server.js",
    worldTypes: { dock: { map: "dock.tmx" }, sea: { map: "sea.tmx" } },
  },
  "package.json": { type: "module" },
  "plugin.js": PLUGIN,
  "server.js": 'export const authenticate = ({ token }) => ({ id: token, data: { hat: "red" } });',
  "dock.tmx": fromMaps("starter.tmx"),
  "sea.tmx": fromMaps("starter.tmx"),
  "terrain.xml": fromMaps("terrain.xml"),
};

async function developing(folder = dirname(scratch(GAME)), ...flags: string[]) {
  for (const [name, value] of Object.entries({ ...ISOLATED, ADMIN_TOKEN })) vi.stubEnv(name, value);
  const server = dev(folder, ...flags);
  const { admin, join } = handlesOn(/http:\S+/.exec(await server.outcome())![0]);
  const command = async (world: string, name: string, args?: unknown) => {
    const { body } = await admin("POST", `/${world}/commands/${name}`, args);
    expect(body).not.toHaveProperty("error");
    return body.result;
  };
  let edits = 0;
  return {
    ...server,
    folder,
    join,
    command,
    census: async () => ({ dock: await command("dock", "census"), sea: await command("sea", "census") }),
    async editMap(world: string) {
      const said = await server.edit(
        `${world}.tmx`,
        /(?<=name="Bench" type="\w+" x=")\d+/,
        String(340 + ++edits),
      );
      expect(said).toContain(`The world ${world} starts afresh`);
      return said;
    },
  };
}

const ALL = ["Gull 1", "ada red", "bo red", "cy red"];

/** Ada is at sea aboard the Gull. Bo logged out aboard before it left, and Cy went ashore at sea and logged out there. */
async function atSea() {
  const server = await developing();
  const { join, command } = server;
  const [ada, bo, cy] = await Promise.all(["ada", "bo", "cy"].map((token) => join({ world: "dock", token })));
  await command("dock", "board", ["ada", "bo", "cy"]);
  await bo!.leave();
  expect(await command("dock", "send", { to: "sea" })).toBe("sent");
  await until(() => [ada, cy].every((game) => game!.world === "sea" && game!.connection === "connected"));
  await command("sea", "land", { id: "cy" });
  await cy!.leave();
  await command("sea", "sail");
  return { ...server, ada: ada! };
}

test("a ship that has travelled is there once, with its crew, after a reload and a change to either map", async () => {
  const { ada, edit, editMap, census, join, command, stop, folder } = await atSea();
  let said = "";
  for (const change of [
    () => edit("plugin.js", /$/, "\n"),
    ...["dock", "sea", "sea"].map((world) => () => editMap(world)),
  ]) {
    said = await change();
    expect(await census()).toEqual({ dock: [], sea: ALL });
    await until(() => ada.connection === "connected");
    expect([ada.world, ada.me.platform?.fields.name]).toEqual(["sea", "Gull"]);
  }
  const [bo, cy] = await Promise.all(["bo", "cy"].map((token) => join({ world: "dock", token })));
  expect([bo!.world, bo!.me.platform?.fields.name]).toEqual(["sea", "Gull"]);
  expect([cy!.world, cy!.terrain.isLand(cy!.me.position)]).toEqual(["sea", true]);

  // The old sea still has the ship, which has since sailed out of the new one.
  await command("sea", "send", { to: "dock" });
  await until(() => ada.world === "dock");
  await Promise.all([ada, bo, cy].map((game) => game!.leave()));
  await stop();
  execFileSync(process.execPath, [...CLI, .../keelson (saves rollback .*)/.exec(said)![1]!.split(" ")], {
    cwd: folder,
  });
  expect(await (await developing(folder)).census()).toEqual({ dock: ALL.slice(0, 3), sea: ["cy red"] });
});

test("a ship that is on its way while its world starts afresh is not lost", async () => {
  const { command, folder, stop, join } = await developing();
  await join({ world: "dock", token: "ada", reconnectMs: 0 });
  await command("dock", "board", ["ada"]);
  await command("sea", "census");
  await stop();
  // The save is made as if the server had stopped just after the ship left.
  const saves = (...args: string[]) =>
    execFileSync(process.execPath, [...CLI, "saves", ...args, "--config", "keelson.json"], { cwd: folder });
  const { default: fleet } = await import(`${folder}/plugin.js`);
  const world = loadWorld(saves("export", "dock").toString(), { name: "dock", plugins: [fleet] });
  world.runCommand("send", { to: "sea" });
  expect(world.travel.outbox).toHaveLength(1);
  writeFileSync(`${folder}/leaving.json`, world.save());
  saves("import", "dock", "leaving.json");
  writeFileSync(
    `${folder}/dock.tmx`,
    fromMaps("starter.tmx").toString().replace('type="bench"', 'type="chair"'),
  );

  const again = await developing(folder);
  await expect.poll(again.census).toEqual({ dock: [], sea: ["Gull 0", "ada red"] });
});

test("a change that a visiting ship cannot survive is a mistake, and --fresh starts everyone anew", async () => {
  const { ada, census, save, folder, stop } = await atSea();
  writeFileSync(`${folder}/plugin.js`, PLUGIN.replace("miles: sim.z", "flag: sim.z.string(), miles: sim.z"));
  const said = await save(
    "sea.tmx",
    fromMaps("starter.tmx").toString().replace('type="bench"', 'type="chair"'),
  );
  expect(said).toContain("(in the world sea; keelson dev --fresh starts anew)");
  expect(await census()).toEqual({ dock: [], sea: ALL });
  await ada.leave();
  await stop();

  const fresh = await developing(folder, "--fresh");
  expect(await fresh.census()).toEqual({ dock: [], sea: [] });
  expect((await fresh.join({ world: "dock", token: "ada" })).world).toBe("dock");
  await fresh.editMap("sea");
  expect(await fresh.census()).toEqual({ dock: ["ada red"], sea: [] });
});
