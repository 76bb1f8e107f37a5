import { Redis } from "ioredis";
import { expect, onTestFinished, test } from "vitest";
import { checkRedis } from "../../server/startup/redis-check.ts";
import { readiness, ticksPass } from "../support/harness.ts";
import { freePort } from "../support/ports.ts";
import { spawnServer, startServer, until } from "../support/server.ts";
import { freshDatabase } from "./postgres.ts";
import { startRedis } from "./programs.ts";

const user = (rules: string) => ["--user", "default", "on", "nopass", ...rules.split(" ")];

test("a read-only Redis stops start-up with one line", async () => {
  const redis = await startRedis(undefined, ["--replicaof", "127.0.0.1", String(await freePort())]);
  const env = { DATABASE_URL: await freshDatabase(), REDIS_URL: redis.url, PUBLIC_ADDRESS: "localhost" };
  await expect(spawnServer(env)).rejects.toThrow(
    /exited with 1: keelson: Cannot use Redis at 127.0.0.1:\d+ \(REDIS_URL\): READONLY .*$/,
  );
});

test.each([
  { fault: "full memory", flags: ["--maxmemory", "1"], reason: "OOM" },
  { fault: "too few replicas", flags: ["--min-replicas-to-write", "1"], reason: "NOREPLICAS" },
  { fault: "a denied command", flags: user("~* &* +@all -publish"), reason: "NOPERM.*publish" },
  { fault: "denied channels", flags: user("~* resetchannels +@all"), reason: "NOPERM.*channel" },
  { fault: "denied keys", flags: user("~other:* &* +@all"), reason: "NOPERM.*key" },
  { fault: "no password", flags: ["--requirepass", "another"], reason: "NOAUTH" },
  { fault: "a wrong password", flags: ["--requirepass", "another"], login: ":hunter2@", reason: "WRONGPASS" },
  { fault: "no such database", flags: [], path: "/99", reason: "out of range" },
])("a Redis with $fault is refused, with the reason", async ({ flags, login = "", path = "", reason }) => {
  const { port } = await startRedis(undefined, flags);
  const error = await checkRedis(`redis://${login}127.0.0.1:${port}${path}`, 20_000).catch((error) => error);
  expect(error.message).toMatch(new RegExp(`^Cannot .*REDIS_URL.*${reason}`));
  expect(error.message).not.toContain("hunter2");
});

test("a frozen Redis is given up on, and a sound one is left as it was", async () => {
  const { url, child } = await startRedis();
  await checkRedis(url, 20_000);
  const redis = new Redis(url);
  onTestFinished(() => redis.disconnect());
  expect(await redis.dbsize()).toBe(0);
  child.kill("SIGSTOP");
  await expect(checkRedis(url, 200)).rejects.toThrow("no answer in 200 ms");
});

test("under the manual's ACL, play outlasts a Redis that turns read-only or full, and joins resume", async () => {
  const acl = "~roomcaches ~roomcount ~ch:* ~swept:* resetchannels &p:* &ipc:* &concurrent:* &$* +@all";
  const [redis, port, databaseUrl] = await Promise.all([
    startRedis(undefined, user(acl)),
    freePort(),
    freshDatabase(),
  ]);
  const server = await startServer({
    databaseUrl,
    redisUrl: redis.url,
    port,
    publicAddress: `127.0.0.1:${port}`,
  });
  const game = await server.join();
  expect((await server.admin("GET", "")).status).toBe(200);
  const admin = new Redis(redis.url);
  onTestFinished(() => admin.disconnect());
  for (const [harm, mend] of [
    [`replicaof 127.0.0.1 ${await freePort()}`, "replicaof no one"],
    ["config set maxmemory 1", "config set maxmemory 0"],
  ]) {
    await admin.call(...harm.split(" "));
    await until(async () =>
      (await readiness(server.url)).problems.includes("Redis refuses this server's commands"),
    );
    await expect(server.join()).rejects.toMatchObject({ code: "unavailable" });
    await ticksPass(game, 5);
    await admin.call(...mend.split(" "));
    await until(async () => (await readiness(server.url)).status === 200);
    expect((await server.join()).entities.has(game.me.id)).toBe(true);
  }
});
