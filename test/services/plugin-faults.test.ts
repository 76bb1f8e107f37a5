import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { connect as connectFirst } from "../fixtures/clients/client-0.1.0.js";
import { connect as connect9dba031 } from "../fixtures/clients/client-9dba031.js";
import { metric, ticksPass } from "../support/harness.ts";
import { freePort } from "../support/ports.ts";
import { ADMIN_TOKEN, spawnServer, tempDir, until } from "../support/server.ts";
import { freshDatabase } from "./postgres.ts";
import { startRedis } from "./programs.ts";

const PLUGIN = `function spin(): void {
  for (;;);
}
const busy = (ms: number): void => {
  for (const end = performance.now() + ms; performance.now() < end; );
};
const jinxed = new Set();
const commands = {
  fill(world) {
    for (let at = 0; at < 5000; at++) world.spawn("sea_stack", { x: 500 + 8 * (at % 70), z: 8 * Math.floor(at / 70) });
  },
  early: (world) => world.entity(1e9).id,
  late(world) {
    world.spawn("chair", { x: 0, z: 0 });
    world.entity(1e9).id;
  },
  slow: () => busy(10),
  spin,
  jinx: (world) => void jinxed.add(world.name),
  curse: (world) => void world.spawn("chair", { x: 0, z: 0, properties: { name: "cursed" } }),
};
export const jinx = (name: string) => ({
  name,
  tick: { components: (world) => void (jinxed.has(world.name) && spin()) },
});
export default {
  name: "game",
  commands: Object.entries(commands).map(([name, run]) => ({ name, run })),
  loaded(world) {
    if (world.name === "cursed") spin();
  },
};
`;

/** `jinxes` is the number of plugins whose tick work hangs after the command `jinx`. */
async function serveGame(env = {}, jinxes = 0) {
  const folder = tempDir();
  const plugins = ["./hang.ts"];
  for (let at = 0; at < jinxes; at++) {
    const code = `import { jinx } from "./hang.ts"; export default jinx("jinx${at}");`;
    writeFileSync(join(folder, `jinx${at}.ts`), code);
    plugins.push(`./jinx${at}.ts`);
  }
  writeFileSync(join(folder, "hang.ts"), PLUGIN);
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  writeFileSync(join(folder, "keelson.json"), JSON.stringify({ map: "open-sea", plugins }));
  const server = await spawnServer(env, ["--config", join(folder, "keelson.json")]);
  async function command(name, key?, world = "harbour") {
    const headers = { authorization: `Bearer ${ADMIN_TOKEN}`, ...(key && { "idempotency-key": key }) };
    const url = `${server.url}/admin/worlds/${world}/commands/${name}`;
    return (await (await fetch(url, { method: "POST", headers, body: "{}" })).json()).reason ?? "ok";
  }
  /** On a busy machine a command may wait too long, and the manual says to send it again. */
  async function insist(name, key?) {
    const answer = await command(name, key);
    return answer === "unavailable" ? insist(name, key) : answer;
  }
  const errors = () => server.lines.map((line) => JSON.parse(line)).filter(({ level }) => level >= 50);
  const drops = vi.fn();
  const enter = async (options = {}) => {
    const game = await server.join({ reconnectMs: 0, ...options });
    game.on("connection", drops);
    return game;
  };
  return { ...server, command, insist, errors, drops, enter };
}

const times = (count, work) => Promise.all(Array.from({ length: count }, work));

test("in a world of 5,000 entities, 1,000 commands that throw are each answered, and a kill loses at most 2 s", async () => {
  // Making so many entities at once may be slow, and is not the fault that is tried here.
  const server = await serveGame({ MAX_TICK_SECONDS: "0" });
  const game = await server.enter();
  await server.insist("fill", "once");
  const answers = await times(1000, (_, at) => server.insist(at % 2 ? "early" : "late"));
  expect(new Set(answers)).toEqual(new Set(["plugin_error"]));

  let retries = 0;
  const workers = times(2, async () => {
    for (; await server.command("late").catch(() => false); ) retries++;
  });
  // A world in which nothing changes has nothing to save.
  for (let turn = 0; turn < 18; turn++) {
    game.move(turn % 2 ? 1 : -1, 0);
    await ticksPass(game, 5);
  }
  expect([await metric(server.url, "keelson_rebuilds_total"), server.drops.mock.calls]).toEqual([0, []]);
  server.child.kill("SIGKILL");
  await Promise.all([server.exited, workers, until(() => game.connection === "closed")]);
  expect(retries).toBeGreaterThan(5);
  expect(server.errors().length).toBeLessThanOrEqual(20);

  const again = await serveGame({ DATA_DIR: server.dataDir });
  expect((await again.admin("GET", "/harbour/entities?prefab=chair")).body).toEqual([]);
  const loaded = JSON.parse(await until(() => again.lines.find((line) => line.includes("World loaded"))));
  expect(loaded.entities).toBeGreaterThan(5000);
  expect((game.tick + 2 - loaded.tick) / 30).toBeLessThanOrEqual(2);
});

test("300 commands of 10 ms at once are not taken for a hang, and a real hang is logged with its TypeScript line", async () => {
  const server = await serveGame();
  await server.enter();
  const answers = await times(300, (_, at) => server.insist("slow", `order-${at}`));
  expect([new Set(answers), server.errors()]).toEqual([new Set(["ok"]), []]);

  expect([await server.command("spin"), await server.command("spin")]).toEqual(["plugin_error", "shut_off"]);
  const [hang] = server.errors();
  expect(hang.msg).toMatch(/^The command "spin" in the plugin "game" hung/);
  expect([hang.err.stack, hang.at]).toEqual([
    expect.stringMatching(/at spin \(.*hang\.ts:2:/),
    expect.stringMatching(/hang\.ts:1:/),
  ]);
  expect(server.drops).not.toHaveBeenCalled();
});

async function serveInCluster(jinxes?) {
  const [DATABASE_URL, redis] = await Promise.all([freshDatabase(), startRedis()]);
  const PORT = String(await freePort());
  const address = { PORT, PUBLIC_ADDRESS: `127.0.0.1:${PORT}` };
  return serveGame({ ...address, DATABASE_URL, REDIS_URL: redis.url, MAX_TICK_SECONDS: "1" }, jinxes);
}

test("in a cluster, a loaded hook that loops for one world is cut short at the usual timeout, and costs no lease", async () => {
  const server = await serveInCluster();
  const game = await server.enter();
  // A new world's first save is loaded again, to verify it.
  await server.command("curse", undefined, "cursed");
  await until(() => server.errors().length > 0);
  expect(server.errors()[0].err.stack).toMatch(
    /ran for 1 s without end, in loaded of the plugin "game"\n.*at spin \(.*hang\.ts:2:/,
  );
  await ticksPass(game, 30);
  expect(server.drops).not.toHaveBeenCalled();
  expect(server.lines.filter((line) => line.includes("lease"))).toEqual([]);
  expect((await fetch(`${server.url}/readyz`)).status).toBe(200);
});

test("hangs in one tick that together outlast a lease and a client's patience drop nobody", async () => {
  const server = await serveInCluster(6);
  const games = [await server.enter(), await server.enter({ world: "other" })];
  for (const connect of [connectFirst, connect9dba031]) {
    const game = await connect(server.url, { reconnectMs: 0, movementPrediction: true });
    onTestFinished(() => game.leave());
    game.on("connection", server.drops);
    games.push(game);
  }
  for (const game of games) game.move(0.1, 0);
  await until(() => games.every((game) => game.me.hasTag("walking")));
  await server.command("jinx");
  await until(() => server.errors().filter(({ msg }) => msg.startsWith("Shut off")).length === 6);
  expect(server.drops).not.toHaveBeenCalled();
  expect(server.lines.filter((line) => line.includes("lease"))).toEqual([]);
  for (const game of games) {
    const { z } = game.me.position;
    game.move(0, 1);
    await until(() => game.me.position.z > z + 1);
  }
});
