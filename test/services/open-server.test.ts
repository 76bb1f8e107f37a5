import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { nextLoss, ticksPass } from "../support/harness.ts";
import { freePort } from "../support/ports.ts";
import { spawnServer, tempDir, until } from "../support/server.ts";
import { ADA, BOB, listPlayers, operate, visitor } from "../support/visitors.ts";
import { freshDatabase, query } from "./postgres.ts";
import { startRedis } from "./programs.ts";

test("a cluster shares its bans, its list of players and its count of an address's worlds", async () => {
  const [database, redis, ...ports] = await Promise.all([
    freshDatabase(),
    startRedis(),
    freePort(),
    freePort(),
  ]);
  const shared = {
    DATABASE_URL: database,
    REDIS_URL: redis.url,
    TRUSTED_PROXIES: "loopback",
    SAVED_WORLDS_PER_ADDRESS: "2",
  };
  const servers = await Promise.all(
    ports.map((port) => spawnServer({ ...shared, PORT: `${port}`, PUBLIC_ADDRESS: `127.0.0.1:${port}` })),
  );

  for (const [at, { url }] of servers.entries()) {
    const game = await servers[0].join();
    const [{ account }] = await listPlayers(url);
    const loss = nextLoss(game);
    await operate(url, "PUT", `/bans/${account}`);
    const elsewhere = visitor(servers[1 - at].url, BOB);
    expect([(await elsewhere.ask({ token: game.token })).status, await loss]).toEqual([401, "removed"]);
    await operate(url, "DELETE", `/bans/${account}`);
    expect((await elsewhere.ask({ token: game.token })).status).toBe(200);
  }

  // Worlds that are open and not yet saved count too, whichever process has them.
  const statuses = [];
  for (const at of [0, 1, 2, 3])
    statuses.push((await visitor(servers[at % 2].url, ADA).ask({ world: `w${at}` })).status);
  expect(statuses).toEqual([200, 200, 507, 507]);
  await visitor(servers[0].url, BOB).join({ world: "his" });
  const rows = () => query(database, "select name from keelson_worlds where name <> 'harbour'");
  await until(async () => (await rows()).length === 1, 60_000);
  expect(await rows()).toEqual([{ name: "his" }]);
});

/** An open sea with one tile of land and 5,000 rocks. */
function crowdedMap() {
  const side = 80;
  const rocks = Array.from({ length: 5000 }, (_, at) => ({
    id: at + 1,
    type: "sea_stack",
    x: 16 * (4 + (at % 71)),
    y: 16 * (4 + Math.floor(at / 71)),
  }));
  const size = { width: side, height: side };
  const tile = { tilewidth: 16, tileheight: 16 };
  const layers = [
    { type: "tilelayer", name: "ground", ...size, data: [1, ...Array(side * side - 1).fill(0)] },
    { type: "objectgroup", name: "rocks", objects: rocks },
  ];
  const tilesets = [{ firstgid: 1, name: "land", tilecount: 1, ...tile }];
  const file = join(tempDir(), "crowded.tmj");
  writeFileSync(
    file,
    JSON.stringify({ type: "map", orientation: "orthogonal", ...size, ...tile, tilesets, layers }),
  );
  return file;
}

test("sixty new worlds on a large map are refused before memory runs out, and not at another address's cost", async () => {
  const env = { NODE_OPTIONS: "--max-old-space-size=320", TRUSTED_PROXIES: "loopback" };
  const server = await spawnServer(env, ["--map", crowdedMap()]);
  const refusalsOf = async (address: (at: number) => string) => {
    const asks = Array.from({ length: 60 }, (_, at) =>
      visitor(server.url, address(at)).ask({ world: `${address(at)}-${at}` }),
    );
    return (await Promise.all(asks)).map(({ body }) => body.error);
  };
  // On a busy machine the first answers are all timeouts, while the worlds are still opening.
  await expect
    .poll(() => refusalsOf(() => ADA))
    .toContainEqual(expect.stringMatching(/share of the server's memory/));
  await visitor(server.url, BOB).join({ world: "his" });
  await expect
    .poll(() => refusalsOf((at) => `198.51.100.${at}`))
    .toContain("too_many_worlds: this server is short of memory");
  await ticksPass(await server.join({ world: "his", timeoutMs: 60_000 }), 30);
  // The worlds that nobody entered give their memory back.
  await until(
    async () => (await visitor(server.url, "198.51.100.99").ask({ world: "later" })).status === 200,
    60_000,
  );
});
