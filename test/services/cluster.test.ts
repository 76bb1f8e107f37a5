import { Redis } from "ioredis";
import type { Game } from "keelson/client";
import type pg from "pg";
import { expect, onTestFinished, test, vi } from "vitest";
import { IN_HANDOVER } from "../../server/room/refusal.ts";
import {
  actWhenAble,
  matchmake,
  metric,
  nextLoss,
  rawClient,
  readiness,
  ticksPass,
  worldOn,
} from "../support/harness.ts";
import { freePort } from "../support/ports.ts";
import { handlesOn, spawnServer, until } from "../support/server.ts";
import { SOAK } from "../support/soak.ts";
import { within } from "../support/window.ts";
import { freshDatabase, query, session } from "./postgres.ts";
import { startNginx, startPgBouncer, startRedis } from "./programs.ts";

/** Makes Colyseus print each refusal to open a room. */
const SHOW_REFUSALS = { DEBUG: "colyseus:errors" };

/** A lease lasts 6 s and is renewed every second, so with less than this left its holder has missed a renewal. */
const OVERDUE_MS = 4500;

/** A stall of up to this long is shorter than a lease, and than the 4 s of silence after which a client gives up. */
const SHORT_STALL_MS = 3800;

/** How often a server has tried to open a world, and found it taken. */
const timesRefused = ({ lines }: { lines: string[] }) =>
  lines.filter((line) => line.includes(IN_HANDOVER)).length;

async function leaseLeftMs(connection: pg.Client) {
  const left = "select expires_at - extract(epoch from clock_timestamp()) * 1000 as ms from keelson_worlds";
  return Number((await connection.query(left)).rows[0].ms);
}

/** Holds back every process that is about to write a new world's row, until `release`. */
async function gateOnNewWorlds(database: string) {
  const gate = await session(database);
  await gate.query(`
    create function wait_at_gate() returns trigger language plpgsql set lock_timeout = 0
      as 'begin perform pg_advisory_xact_lock_shared(1); return new; end';
    create trigger gate before insert on keelson_worlds for each row execute function wait_at_gate()`);
  const blocked =
    "select distinct pid from pg_locks where not granted and pg_backend_pid() = any(pg_blocking_pids(pid))";
  return {
    shut: () => gate.query("select pg_advisory_lock(1)"),
    release: () => gate.query("select pg_advisory_unlock(1)"),
    waiting: async () => (await gate.query(blocked)).rows.length,
  };
}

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

/** Outside a soak, each test takes a different one of the routes. */
const routes = (at: number) => (SOAK ? ROUTES : [ROUTES[at]!]);

/** Four clients of one world, who ask for their seats by a route. */
async function playingOn(route: { direct?: boolean; pooled?: boolean }, env = {}) {
  const cluster = await startCluster(env, route);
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
  const cluster = await startCluster(SHOW_REFUSALS);
  const gate = await gateOnNewWorlds(cluster.database);
  const refusals = () => timesRefused(cluster.servers[0]!) + timesRefused(cluster.servers[1]!);
  const names = Array.from({ length: 8 }, (_, at) => `w${at}`);
  for (const world of names) {
    const before = refusals();
    await gate.shut();
    const joins = Promise.all([...cluster.servers, cluster].map(({ join }) => join({ world })));
    // The second opening waits beside the first, unless both were placed on one process, which refuses it.
    await within(4000, () => until(async () => (await gate.waiting()) === 2 || refusals() > before, 5000));
    await gate.release();
    const games = await joins;
    await until(() => games.every((game) => games.every(({ me }) => game.entities.has(me.id))));
    expect(new Set(games.map(({ me }) => me.id)).size).toBe(3);
    await Promise.all(games.map((game) => game.leave()));
  }
  // One process may have won every race by chance. Placement alone decides where these worlds open.
  for (const world of ["x0", "x1", "x2", "x3", "x4", "x5"]) {
    await cluster.join({ world });
    names.push(world);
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

test.for(routes(2))(
  "a process is killed, and its clients are back $route before its lease is out",
  async (route, { annotate }) => {
    const { cluster, owner, other, games } = await playingOn(route);
    const ids = games.map(({ me }) => me.id);
    const { boat, fitting } = await worldOn(cluster).boatWith("chair", ids[0]!);
    await actWhenAble(games[0]!, "sit", { target: fitting.id });
    await ticksPass(games[0]!, 75);
    const watcher = await session(cluster.database);
    await until(async () => (await leaseLeftMs(watcher)) > 5500);
    const [lease] = (await watcher.query("select expires_at from keelson_worlds")).rows;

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
  expect(owner.lines.filter((line) => JSON.parse(line).level !== 30)).toEqual([]);
});

test.for(routes(0))(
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
    expect(await metric(owner.url, "keelson_world_stops_total")).toBe(1);
    expect(await oldSaves()).toEqual(before);
    expect(await worldOn(owner).get(chair.id)).toEqual(chair);
    const late = await owner.join();
    await until(() => games.every((game) => game.entities.has(late.me.id)));
  },
);

test.for(routes(1))(
  "a process keeps its world through a stall and a locked database, while players join $route",
  async (route) => {
    const { cluster, owner, other, games } = await playingOn(route, SHOW_REFUSALS);
    const changes = vi.fn();
    for (const game of games) game.on("connection", changes);
    const join = () => (route.direct ? other : cluster).join();
    const locker = await session(cluster.database);

    const { joins } = await within(SHORT_STALL_MS, async () => {
      const before = timesRefused(other);
      owner.child.kill("SIGSTOP");
      // nginx may first wait for the stalled process, so the last of these goes straight to the other.
      const joins = Promise.all([join(), join(), matchmake(other.url)]);
      joins.catch(() => undefined);
      // The other process has given up on an answer, and tried to take the world.
      await until(() => timesRefused(other) > before, 5000);
      owner.child.kill("SIGCONT");
      return { joins };
    });
    await joins;

    await until(async () => (await leaseLeftMs(locker)) > 5500);
    await within(SHORT_STALL_MS, async () => {
      await locker.query("begin; lock keelson_worlds");
      await join();
      // By then a renewal has waited 2 s for the lock, and failed.
      await until(async () => (await leaseLeftMs(locker)) < 2900, 5000);
      await locker.query("commit");
    });
    await ticksPass(games[0]!, 60);
    expect(changes).not.toHaveBeenCalled();
    expect(await query(cluster.database, "select runs::int from keelson_worlds")).toEqual([{ runs: 1 }]);
  },
);

test("a stall while Redis restarts is not taken for a kill, even behind PgBouncer", async () => {
  const { cluster, owner, other } = await playingOn({ direct: true, pooled: true }, SHOW_REFUSALS);
  const watcher = await session(cluster.database);
  const { seat } = await within(SHORT_STALL_MS, async () => {
    owner.child.kill("SIGSTOP");
    cluster.redis.child.kill("SIGKILL");
    await until(() => cluster.redis.child.signalCode);
    await startRedis(cluster.redis.port);
    await until(async () => (await leaseLeftMs(watcher)) < OVERDUE_MS, 5000);
    // The owner now looks as a killed one does: its renewal is overdue, and Redis does not know it.
    const before = timesRefused(other);
    const seat = until(async () => (await matchmake(other.url)).status === 200);
    await until(() => timesRefused(other) > before || other.lines.join().includes("World loaded"), 5000);
    owner.child.kill("SIGCONT");
    return { seat };
  });
  await seat;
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
