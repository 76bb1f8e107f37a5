import { expect, test } from "vitest";
import { outsider } from "../store/harness.ts";
import { metric, nextLoss, readiness, ticksPass, worldOn } from "../support/harness.ts";
import { freePort } from "../support/ports.ts";
import { spawnServer, startServer, until } from "../support/server.ts";
import { behindProxy, freshDatabase } from "./postgres.ts";
import { startRedis } from "./programs.ts";

test.each(["cut", "freeze"] as const)(
  "with the database's line %s, a lone server plays on, says so, and saves when it is back",
  async (fault) => {
    const database = await freshDatabase();
    const { url: databaseUrl, proxy } = await behindProxy(database);
    const server = await startServer({ databaseUrl });
    const game = await server.join();
    proxy[fault]();
    await until(async () => (await readiness(server.url)).problems.length === 2);
    expect(await readiness(server.url)).toEqual({
      status: 503,
      problems: ["the database does not answer", "saving is failing or late in 1 of 1 worlds"],
    });
    await expect(server.join({ world: "new" })).rejects.toThrow("the database cannot be reached");
    await until(async () => (await metric(server.url, "keelson_save_age_seconds")) > 7);
    const chair = await worldOn(server).spawn("chair", 5, 5);
    expect((await server.join()).entities.has(game.me.id)).toBe(true);
    await ticksPass(game, 2);

    proxy.restore();
    await until(async () => (await readiness(server.url)).status === 200);
    await server.close();
    expect(await worldOn(await startServer({ databaseUrl: database })).all("chair")).toEqual([chair]);
  },
);

test("in a cluster the world stops before another could take it, and its clients return with the database", async () => {
  const { url: databaseUrl, proxy } = await behindProxy(await freshDatabase());
  const [redis, port] = await Promise.all([startRedis(), freePort()]);
  const server = await startServer({
    databaseUrl,
    redisUrl: redis.url,
    port,
    publicAddress: `127.0.0.1:${port}`,
  });
  const game = await server.join();
  const loss = nextLoss(game);
  proxy.cut();
  expect(await loss).toBe("world_stopped");
  proxy.restore();
  await until(() => game.connection === "connected");
});

test("a stop that cannot save says that it is stopping, then names the world and exits with 1", async () => {
  const { url, proxy } = await behindProxy(await freshDatabase());
  const server = await spawnServer({ DATABASE_URL: url });
  await worldOn(server).spawn("chair", 5, 5);
  proxy.cut();
  server.child.kill("SIGTERM");
  await until(async () => (await readiness(server.url)).problems.includes("the server is shutting down"));
  expect(await server.exited).toBe(1);
  expect(server.lines.join("\n")).toMatch(/"harbour".*closed without its last save/);
});

test("while another program locks SQLite, play goes on and says so, and what follows survives a kill", async () => {
  const server = await spawnServer();
  const game = await server.join({ reconnectMs: 0 });
  const other = outsider(server);
  other.exec("begin immediate");
  await until(() => server.lines.some((line) => /database is locked.*Saving failed/.test(line)));
  expect((await readiness(server.url)).status).toBe(503);
  const chair = await worldOn(server).spawn("chair", 5, 5);
  await ticksPass(await server.join({ reconnectMs: 0 }), 2);
  const tick = game.tick;

  other.exec("rollback");
  await until(async () => (await readiness(server.url)).status === 200);
  const newest = other.prepare("select max(tick) from keelson_saves").pluck();
  await until(() => Number(newest.all()[0]) > tick);
  server.child.kill("SIGKILL");
  await server.exited;
  expect(await worldOn(await startServer({ dataDir: server.dataDir })).all("chair")).toEqual([chair]);
});

test("a stop while SQLite stays locked names the world and exits with 1", async () => {
  const server = await spawnServer();
  await worldOn(server).spawn("chair", 5, 5);
  outsider(server).exec("begin immediate");
  server.child.kill("SIGTERM");
  expect(await server.exited, server.lines.join("\n")).toBe(1);
  expect(server.lines.join("\n")).toMatch(/"harbour".*closed without its last save/);
});
