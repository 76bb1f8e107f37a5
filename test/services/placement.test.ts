import { Redis } from "ioredis";
import { expect, onTestFinished, test } from "vitest";
import { LOAD_CHANNEL } from "../../server/room/worlds/placement.ts";
import { scratch } from "../config/scratch.ts";
import { matchmake, metric } from "../support/harness.ts";
import { freePort } from "../support/ports.ts";
import { CLI, spawnServer, until } from "../support/server.ts";
import { freshDatabase } from "./postgres.ts";
import { startRedis } from "./programs.ts";

/** Blocks the event loop for nine tenths of the time, and takes no CPU from the other process. */
const BURDEN = `data:text/javascript,
  import { isMainThread } from "node:worker_threads";
  const cell = new Int32Array(new SharedArrayBuffer(4));
  if (isMainThread) process.on("SIGUSR2", () => setInterval(() => Atomics.wait(cell, 0, 0, 18), 20));`;

/** Starts the processes of one cluster, whose Redis allows only the keys and channels that the manual names. */
async function startCluster() {
  const acl = "default on nopass +@all ~roomcaches ~roomcount ~ch:* ~swept:* &p:* &ipc:* &concurrent:* &$*";
  const [database, redis] = await Promise.all([
    freshDatabase(),
    startRedis(undefined, ["--user", ...acl.split(" ")]),
  ]);
  async function start(env = {}, flags?: string[]) {
    const port = await freePort();
    const settings = { PORT: String(port), PUBLIC_ADDRESS: `127.0.0.1:${port}`, ...env };
    const shared = { DATABASE_URL: database, REDIS_URL: redis.url, JOINS_PER_MINUTE: "6000" };
    const server = await spawnServer({ ...settings, ...shared }, flags, ["--import", BURDEN, ...CLI]);
    return { ...server, worlds: () => metric(server.url, "keelson_worlds") };
  }
  return { start, redis };
}

test("a world opens on the process that is less busy though it has more worlds, until that one is full", async () => {
  const { start, redis } = await startCluster();
  const light = await start({ MAX_WORLDS: "8" });
  for (let world = 0; world < 6; world++) await light.join({ world: `early-${world}` });
  const heavy = await start({ MAX_WORLDS: "8" });
  heavy.child.kill("SIGUSR2");

  const listener = new Redis(redis.url);
  onTestFinished(() => listener.disconnect());
  const busy = new Map<string, number>();
  listener.on("message", (_, text) => {
    const { from, load } = JSON.parse(text);
    if (load) busy.set(from, load.busy);
  });
  await listener.subscribe(LOAD_CHANNEL);
  await until(() => Math.max(...busy.values()) - Math.min(...busy.values()) > 0.6, 90_000);

  for (const world of ["a", "b"]) await heavy.join({ world });
  expect([await light.worlds(), await heavy.worlds()]).toEqual([8, 0]);

  for (let world = 0; world < 8; world++) await light.join({ world: `late-${world}` });
  expect([await light.worlds(), await heavy.worlds()]).toEqual([8, 8]);
  await expect(light.join({ world: "last" })).rejects.toMatchObject({ code: "too_many_worlds" });
});

test("a burst of new worlds is shared, and a process that turns out to be full passes its part on", async () => {
  const { start } = await startCluster();
  const servers = await Promise.all([start(), start()]);
  const burst = (prefix: string) =>
    Promise.all(
      Array.from({ length: 12 }, (_, at) => matchmake(servers[0].url, { world: `${prefix}-${at}` })),
    );
  const seats = await burst("w");
  expect(seats.map(({ status }) => status)).toEqual(Array(12).fill(200));
  const shares = servers.map(
    ({ url }) => seats.filter(({ body }) => url.endsWith(body.publicAddress)).length,
  );
  expect(Math.min(...shares)).toBeGreaterThanOrEqual(2);

  const small = await start({ MAX_WORLDS: "1" });
  const more = await burst("x");
  expect(more.map(({ status }) => status)).toEqual(Array(12).fill(200));
  expect(await small.worlds()).toBeLessThanOrEqual(1);
});

test("a world has its type, and a login its data, whichever process takes the join", async () => {
  const config = scratch({
    "keelson.json": {
      map: "open-sea",
      server: "./server.mjs",
      plugins: ["./hats.mjs"],
      worldTypes: { "dock-*": { maxPlayers: 2, tuning: { walking: { runSpeed: 3 } } } },
    },
    "server.mjs": "export const authenticate = ({ token }) => ({ id: token, data: { hat: token + '!' } });",
    "hats.mjs": `import { accountOf } from "keelson/sim";
      export default { name: "hats", on: { player_joined: (me) => void (me.name = accountOf(me).data.hat) } };`,
  });
  const { start } = await startCluster();
  const servers = await Promise.all([start({}, ["--config", config]), start({}, ["--config", config])]);
  for (const [at, { join }] of servers.entries()) {
    const { me, tuning } = await join({ world: "dock-1", token: `cap${at}` });
    expect([me.fields.name, tuning.walking.runSpeed]).toEqual([`cap${at}!`, 3]);
  }
  for (const { join, admin } of servers) {
    await expect(join({ world: "dock-1", token: "late" })).rejects.toMatchObject({ code: "world_full" });
    expect((await admin("GET", "")).body).toMatchObject([{ players: 2, type: "dock-*", maxPlayers: 2 }]);
  }
});
