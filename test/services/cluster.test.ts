import { setTimeout as pause } from "node:timers/promises";
import { Redis } from "ioredis";
import type { Game } from "keelson/client";
import { expect, onTestFinished, test, vi } from "vitest";
import {
  actWhenAble,
  matchmake,
  metric,
  nextLoss,
  rawClient,
  readiness,
  ticksPass,
  worldOn,
} from "../server/harness.ts";
import { handlesOn, spawnServer, until } from "../support/server.ts";
import { freshDatabase, query } from "./postgres.ts";
import { freePort, startNginx, startPgBouncer, startRedis } from "./programs.ts";

vi.setConfig({ testTimeout: 180_000 });

/** Two servers behind nginx, set up as docker-compose.yml sets them up. */
async function startCluster(env = {}, { direct = false, pooled = false } = {}) {
  const [database, redis, port] = await Promise.all([freshDatabase(), startRedis(), freePort()]);
  const databaseUrl = pooled ? await startPgBouncer(database, "transaction") : database;
  const ports = await Promise.all([freePort(), freePort()]);
  const addresses = ports.map((own, at) => `127.0.0.1:${direct ? own : `${port}/keelson-${at + 1}`}`);
  const servers = await Promise.all(
    ports.map((own, at) =>
      spawnServer({
        PORT: String(own),
        DATABASE_URL: databaseUrl,
        REDIS_URL: redis.url,
        PUBLIC_ADDRESS: addresses[at]!,
        TRUSTED_PROXIES: "loopback",
        JOINS_PER_MINUTE: "6000",
        ...env,
      }),
    ),
  );
  const front = handlesOn(
    await startNginx(
      port,
      servers.map(({ url }) => url),
    ),
  );
  /** The server that has a world, and the one that does not. */
  async function sidesOf(world: string) {
    const { publicAddress } = (await matchmake(front.url, { world })).body;
    const at = addresses.indexOf(publicAddress);
    return { owner: servers[at]!, other: servers[1 - at]! };
  }
  return { ...front, servers, redis, database, sidesOf };
}

/** The ways in which clients reach a cluster, and it its database. */
const ROUTES = [
  { route: "through nginx" },
  { route: "by way of the other process", direct: true },
  { route: "through nginx, with PgBouncer", pooled: true },
];

/** Four clients of one world, who ask for their seats by a route. */
async function playingOn(route: { direct?: boolean; pooled?: boolean }) {
  const cluster = await startCluster({}, route);
  await cluster.join({ reconnectMs: 0 });
  const { owner, other } = await cluster.sidesOf("harbour");
  const games = await Promise.all(Array.from({ length: 4 }, () => (route.direct ? other : cluster).join()));
  return { cluster, owner, other, games };
}

/** Does some harm, and returns the seconds until every client is back by itself. */
async function secondsToReturn(games: Game[], harm: () => void) {
  const losses = games.map(nextLoss);
  const started = performance.now();
  harm();
  await Promise.all(losses);
  await until(() => games.every((game) => game.connection === "connected"), 60_000);
  return (performance.now() - started) / 1000;
}

test("worlds spread over the processes, and two that are asked for one at once open it once", async () => {
  const cluster = await startCluster();
  const names = Array.from({ length: 8 }, (_, at) => `w${at}`);
  for (const world of names) {
    const games = await Promise.all([...cluster.servers, cluster].map(({ join }) => join({ world })));
    await until(() => games.every((game) => games.every(({ me }) => game.entities.has(me.id))));
    expect(new Set(games.map(({ me }) => me.id)).size).toBe(3);
    await Promise.all(games.map((game) => game.leave()));
  }
  expect(await query(cluster.database, "select distinct runs::int from keelson_worlds")).toEqual([
    { runs: 1 },
  ]);
  for (const server of cluster.servers) {
    expect(await metric(server.url, "keelson_worlds")).toBeGreaterThan(0);
    expect((await server.admin("GET", "")).body).toMatchObject(names.map((name) => ({ name })));
    expect((await matchmake(server.url, { world: "w7" }, "create/world")).status).toBe(409);
  }
});

test("a client that ignores the public address is routed by the process id, also past a frozen server", async () => {
  const cluster = await startCluster();
  const names = ["a", "b", "c", "d"];
  // `rawClient` opens its socket where it asked for the seat, as such an SDK does.
  for (const world of [...names, ...names]) await rawClient(cluster.url, { options: { world } });
  const players = await Promise.all(cluster.servers.map(({ url }) => metric(url, "keelson_players")));
  expect(players[0]! + players[1]!).toBe(8);

  const { other } = await cluster.sidesOf("a");
  other.child.kill("SIGSTOP");
  for (const _ of [1, 2]) await rawClient(cluster.url, { options: { world: "a" } });
});

test.for(ROUTES)(
  "a process is killed, and its clients are back $route before its lease is out",
  async (route, { annotate }) => {
    const { cluster, owner, other, games } = await playingOn(route);
    const ids = games.map(({ me }) => me.id);
    const { boat, fitting } = await worldOn(cluster).boatWith("chair", ids[0]!);
    await actWhenAble(games[0]!, "sit", { target: fitting.id });
    await ticksPass(games[0]!, 75);
    const [lease] = await query(cluster.database, "select expires_at from keelson_worlds");

    const seconds = await secondsToReturn(games, () => owner.child.kill("SIGKILL"));
    await annotate(`Back after ${seconds.toFixed(1)} s`);
    const loaded = JSON.parse(other.lines.find((line) => line.includes("World loaded"))!);
    expect(loaded.time).toBeLessThan(Number(lease.expires_at));
    expect(seconds).toBeLessThan(15);
    expect(games.map(({ me }) => me.id)).toEqual(ids);
    expect(games[0]!.me.platform?.id).toBe(boat.id);
    expect(games[0]!.me.fields.host).toBe(fitting.id);
    // The fifth, who opened the world and does not come back, is in its grace time.
    expect(await metric(other.url, "keelson_players")).toBe(5);
  },
);

test("a process is stopped, and its world moves on with nothing lost", async ({ annotate }) => {
  const cluster = await startCluster({ SAVE_INTERVAL_SECONDS: "3600" });
  const game = await cluster.join();
  const { owner, other } = await cluster.sidesOf("harbour");
  const chair = await worldOn(other).spawn("chair", 5, 5);
  const seconds = await secondsToReturn([game], () => owner.child.kill("SIGTERM"));
  await annotate(`Back after ${seconds.toFixed(1)} s`);
  expect(await owner.exited).toBe(0);
  expect(game.entities.has(chair.id)).toBe(true);
  expect(owner.lines.map((line) => JSON.parse(line).level)).toEqual(owner.lines.map(() => 30));
});

test.for(ROUTES)(
  "a frozen process's clients come back $route, and it cannot overwrite their world when it wakes",
  async (route, { annotate }) => {
    const { cluster, owner, other, games } = await playingOn(route);
    const seconds = await secondsToReturn(games, () => owner.child.kill("SIGSTOP"));
    await annotate(`Back after ${seconds.toFixed(1)} s`);
    expect(seconds).toBeLessThan(30);
    const chair = await worldOn(other).spawn("chair", 5, 5);
    const oldSaves = async () => query(cluster.database, "select max(id) from keelson_saves where run = 1");
    const before = await oldSaves();

    owner.child.kill("SIGCONT");
    await until(async () => (await metric(owner.url, "keelson_worlds")) === 0);
    await until(async () => (await readiness(owner.url)).status === 200);
    expect(await oldSaves()).toEqual(before);
    expect(await worldOn(owner).get(chair.id)).toEqual(chair);
    const late = await owner.join();
    await until(() => games.every((game) => game.entities.has(late.me.id)));
  },
);

test.for(ROUTES)(
  "a process keeps its world through a stall and a locked database, while players join $route",
  async (route) => {
    const { cluster, owner, other, games } = await playingOn(route);
    const changes = vi.fn();
    for (const game of games) game.on("connection", changes);
    const join = () => (route.direct ? other : cluster).join();

    owner.child.kill("SIGSTOP");
    await Promise.all([join(), join(), pause(2500).then(() => owner.child.kill("SIGCONT"))]);
    await Promise.all([
      join(),
      query(cluster.database, "begin; lock keelson_worlds; select pg_sleep(2.5); commit"),
    ]);
    await ticksPass(games[0]!, 60);
    expect(changes).not.toHaveBeenCalled();
    expect(await query(cluster.database, "select runs::int from keelson_worlds")).toEqual([{ runs: 1 }]);
  },
);

test("a stall while Redis restarts is not taken for a kill, even behind PgBouncer", async () => {
  const { cluster, owner, other } = await playingOn({ direct: true, pooled: true });
  owner.child.kill("SIGSTOP");
  const woken = pause(2500).then(() => owner.child.kill("SIGCONT"));
  cluster.redis.child.kill("SIGKILL");
  await until(() => cluster.redis.child.signalCode);
  await startRedis(cluster.redis.port);
  await until(async () => (await matchmake(other.url)).status === 200);
  await woken;
  expect(await query(cluster.database, "select runs::int from keelson_worlds")).toEqual([{ runs: 1 }]);
});

test("while Redis's password is another, the log says so without it; then joins work again", async () => {
  const port = await freePort();
  const redis = await startRedis(undefined, ["--requirepass", "hunter2"]);
  const admin = new Redis(redis.url, { password: "hunter2" });
  onTestFinished(() => admin.disconnect());
  const server = await spawnServer({
    PORT: String(port),
    PUBLIC_ADDRESS: `127.0.0.1:${port}`,
    DATABASE_URL: await freshDatabase(),
    REDIS_URL: `redis://:hunter2@127.0.0.1:${redis.port}`,
    LOG_LEVEL: "trace",
    DEBUG: "ioredis:*",
  });
  const game = await server.join();
  await admin.config("SET", "requirepass", "another");
  await admin.client("KILL", "USER", "default");
  await until(() =>
    server.lines.some((line) => /Redis refuses.*WRONGPASS|WRONGPASS.*Redis refuses/.test(line)),
  );
  await ticksPass(game, 90);

  await admin.config("SET", "requirepass", "hunter2");
  await until(async () => (await readiness(server.url)).status === 200);
  expect((await server.join()).entities.has(game.me.id)).toBe(true);
  expect(
    server.lines.filter((line) => /hunter2|nobody waiting/.test(line) || line.includes(game.token)),
  ).toEqual([]);
});

test.each(["SIGKILL", "SIGSTOP"] as const)(
  "while Redis is out by %s, play goes on and joins are refused; then they work again",
  async (signal) => {
    const cluster = await startCluster();
    const [game, leaver] = await Promise.all([cluster.join(), cluster.join()]);
    const changes = vi.fn();
    game.on("connection", changes);
    cluster.redis.child.kill(signal);
    await expect(cluster.join()).rejects.toMatchObject({ code: "unavailable" });
    for (const { url, admin } of cluster.servers) {
      await until(async () => (await readiness(url)).problems.includes("Redis cannot be reached"));
      expect((await matchmake(url)).body.error).toBe("unavailable: Redis cannot be reached");
      expect((await admin("GET", "")).status).toBe(503);
    }
    await leaver.leave();
    await ticksPass(game, 90);

    if (signal === "SIGSTOP") cluster.redis.child.kill("SIGCONT");
    else await startRedis(cluster.redis.port);
    for (const server of cluster.servers) {
      await until(async () => (await readiness(server.url)).status === 200);
      expect((await server.join()).entities.has(game.me.id)).toBe(true);
      expect(server.lines.join("\n")).not.toContain("nobody waiting");
    }
    expect(changes).not.toHaveBeenCalled();
  },
);

test("with Redis frozen, SIGTERM still saves everything and exits with 0", async () => {
  const cluster = await startCluster({ SAVE_INTERVAL_SECONDS: "3600" });
  const loss = nextLoss(await cluster.join({ reconnectMs: 0 }));
  cluster.redis.child.kill("SIGSTOP");
  for (const { child } of cluster.servers) child.kill("SIGTERM");
  expect(await Promise.all(cluster.servers.map(({ exited }) => exited))).toEqual([0, 0]);
  expect(await loss).toBe("world_stopped");
  expect(await query(cluster.database, "select world from keelson_saves where kind = 'final'")).toHaveLength(
    1,
  );
  expect(cluster.servers.flatMap(({ lines }) => lines).join("\n")).not.toContain("nobody waiting");
});

test("an unreachable Redis or PostgreSQL stops start-up with one line, and no password", async () => {
  const nowhere = `user:hunter2@127.0.0.1:${await freePort()}`;
  const env = {
    DATABASE_URL: await freshDatabase(),
    REDIS_URL: `redis://${nowhere}`,
    PUBLIC_ADDRESS: "localhost",
  };
  await expect(spawnServer(env)).rejects.toThrow(
    /exited with 1: keelson: Cannot connect to Redis at 127.0.0.1:\d+ \(REDIS_URL\): connect ECONNREFUSED [\d.:]+$/,
  );
  await expect(spawnServer({ DATABASE_URL: `postgres://${nowhere}/game` })).rejects.toThrow(
    /exited with 1: keelson: Cannot connect to PostgreSQL at 127.0.0.1:\d+\/game: connect ECONNREFUSED [\d.:]+$/,
  );
});
