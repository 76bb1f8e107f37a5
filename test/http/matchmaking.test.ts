import { once } from "node:events";
import { connect } from "node:net";
import { Client } from "@colyseus/sdk";
import { expect, test } from "vitest";
import { addressReader } from "../../server/http/client-address.ts";
import { JoinLimiter, MAX_ADDRESSES } from "../../server/http/join-limiter.ts";
import { entered, matchmake, metric, overFaultyLine, stockJoin } from "../support/harness.ts";
import { startServer, until } from "../support/server.ts";

const from = (address: string) => ({ "x-forwarded-for": address, origin: "https://game.example" });

test("a trusted proxy's clients are limited, each by its address, and told so in Colyseus's shape", async () => {
  const { url, join } = await startServer({ joinsPerMinute: 2, trustedProxies: ["loopback"] });
  const attempt = (address: string, path?: string) => matchmake(url, {}, path, from(address));
  expect([(await attempt("203.0.113.1")).status, (await attempt("203.0.113.1")).status]).toEqual([200, 200]);

  const { status, headers, body } = await attempt("198.51.100.9, 203.0.113.1");
  expect([status, body]).toEqual([429, { code: 429, error: expect.stringMatching(/^too_many_joins: /) }]);
  expect(headers.get("access-control-allow-origin")).toBe("https://game.example");
  expect(Number(headers.get("retry-after"))).toBeGreaterThan(0);
  for (const path of ["join/world/", "/create//world?x", "joinById/none", "reconnect/none"])
    expect((await attempt("203.0.113.1", path)).status).toBe(429);
  await expect(new Client(url, { headers: from("203.0.113.1") }).joinOrCreate("world")).rejects.toMatchObject(
    {
      code: 429,
      message: expect.stringMatching(/^too_many_joins/),
    },
  );

  expect((await attempt("203.0.113.2")).status).toBe(200);
  await Promise.all([join(), join(), join()]);
  expect(await metric(url, 'keelson_refusals_total{reason="too_many_joins"}')).toBe(6);
});

test.each([
  [[], "127.0.0.1", undefined, undefined],
  [[], "::ffff:127.0.0.1", "203.0.113.1", undefined],
  [[], "::ffff:203.0.113.1", "127.0.0.1", "203.0.113.1"],
  [["loopback"], "127.0.0.1", "::ffff:cb00:7107", "203.0.113.7"],
  [["loopback"], "127.0.0.1", "0:0:0:0:0:FFFF:203.0.113.7", "203.0.113.7"],
  [[], "fe80::1%eth0", "127.0.0.1", "fe80:0:0:0::/64"],
  [["loopback"], "::1", undefined, undefined],
  [["loopback"], "127.0.0.1", "127.0.0.1", "127.0.0.1"],
  [["loopback"], "127.0.0.1", "nonsense", "127.0.0.1"],
  [["private"], "10.0.0.2", "198.51.100.9, 203.0.113.1:4711, 10.0.0.1", "203.0.113.1"],
  [["10.0.0.0/8"], "192.168.0.1", "203.0.113.1", "192.168.0.1"],
  [[], "2001:db8::1:2:3:4", undefined, "2001:db8:0:0::/64"],
  [["loopback"], "::1", "[2001:0DB8:0:0:9::9]:4711", "2001:db8:0:0::/64"],
])("trusting %j, %s forwarding %s counts as %s", (trusted, remoteAddress, forwarded, counted) => {
  const request = { socket: { remoteAddress }, headers: { "x-forwarded-for": forwarded } };
  expect(addressReader(trusted)(request as never)).toBe(counted);
});

test("attempts are earned back evenly, and the table of addresses is bounded", () => {
  const limiter = new JoinLimiter(7);
  expect(Array.from({ length: 8 }, () => limiter.attempt("a", 0))).toEqual([0, 0, 0, 0, 0, 0, 0, 9]);
  expect([limiter.attempt("a", 9000), limiter.attempt("a", 9000)]).toEqual([0, 9]);
  for (let address = 0; address < MAX_ADDRESSES + 100; address++) limiter.attempt(String(address), 9000);
  expect(limiter.size).toBe(MAX_ADDRESSES);
  limiter.attempt("a", 99_000);
  expect(limiter.size).toBe(1);
  const unlimited = new JoinLimiter(0);
  expect(Array.from({ length: 999 }, () => unlimited.attempt("a", 0))).not.toContain(1);
});

test("join options that are too large or bad are refused by name", async () => {
  const { url, join } = await startServer();
  await expect(join({ token: "x".repeat(200_000) })).rejects.toMatchObject({ code: "too_large" });
  await expect(join({ name: "x".repeat(33) })).rejects.toThrow("name has more than 32 characters");
  await expect(join({ world: "../x" })).rejects.toMatchObject({ code: "bad_options" });
  expect((await matchmake(url, "{")).body.error).toMatch(/^bad_options/);
  expect((await matchmake(url, "null")).status).toBe(200);
  expect((await matchmake(url, {}, "joinOrCreate/other")).body.error).toMatch(/not defined/);
});

test("a client cannot choose a new world's map", async () => {
  const { url, admin } = await startServer();
  await matchmake(
    url,
    '{"world":"w","$map":"archipelago","__proto__":{"$map":"archipelago"}}',
    "create/world",
  );
  expect((await admin("GET", "/w/entities")).body).toEqual([]);
});

test.each([
  ["Host: a b", 400],
  ["Host: a@b", 400],
  ["Host: localhost\r\nX-Forwarded-Proto: https, http", 200],
])("a request with the header %j is answered, and ends nothing", async (header, status) => {
  const { url } = await startServer();
  const socket = connect(Number(new URL(url).port), "127.0.0.1");
  socket.write(`GET /__healthcheck HTTP/1.1\r\n${header}\r\n\r\n`);
  expect(String((await once(socket, "data"))[0])).toContain(`HTTP/1.1 ${status}`);
  socket.destroy();
});

test("no matchmaking call makes a second copy of a world", async () => {
  const { url, admin } = await startServer();
  const methods = ["create", "joinOrCreate", "join", "create", "joinOrCreate", "create"];
  const answers = await Promise.all(
    methods.map((method) => matchmake(url, { world: "w" }, `${method}/world`)),
  );
  const rooms = new Set(answers.filter(({ status }) => status === 200).map(({ body }) => body.roomId));
  expect(rooms.size).toBe(1);

  const client = new Client(url);
  await expect(client.create("world", { world: "w" })).rejects.toMatchObject({
    code: 409,
    message: "already_open: the world w is open already; use joinOrCreate",
  });
  expect((await entered(client.joinById([...rooms][0]))).state.world).toBe("w");
  expect((await entered(client.create("world", { world: "x" }))).state.world).toBe("x");
  expect((await admin("GET", "")).body).toEqual([
    { name: "w", live: true, players: 1 },
    { name: "x", live: true, players: 1 },
  ]);
});

test("a burst of joins fills a world exactly, and seats that are only reserved take no place", async () => {
  const server = await startServer({ maxPlayers: 10 });
  await Promise.all(Array.from({ length: 20 }, () => matchmake(server.url)));
  const { join, line } = await overFaultyLine(server);
  const results = await Promise.allSettled(Array.from({ length: 25 }, () => join({ reconnectMs: 0 })));
  const refusals = results.flatMap((result) => (result.status === "rejected" ? [result.reason.code] : []));
  expect(refusals).toEqual(Array(15).fill("world_full"));

  // A dropped player's place is kept for it alone.
  line.cut();
  const { value: dropped } = results.find((result) => result.status === "fulfilled")!;
  await until(() => dropped.connection === "closed");
  await expect(stockJoin(server.url)).rejects.toMatchObject({ code: 409 });
  expect((await server.join({ token: dropped.token })).me.id).toBe(dropped.me.id);
});
