import { expect, test } from "vitest";
import { matchmake, metric, readiness, worldOn } from "../support/harness.ts";
import { ADMIN_TOKEN, startServer } from "../support/server.ts";

const bearer = { authorization: `Bearer ${ADMIN_TOKEN}` };
const basic = { authorization: `Basic ${btoa(`anyone:${ADMIN_TOKEN}`)}` };
const statusOf = async (url: string, headers = {}) => (await fetch(url, { headers })).status;

test("the admin routes and the monitor need the token, and never log it", async () => {
  const { url, logs } = await startServer();
  for (const path of ["/admin/worlds", "/admin/monitor/", "/admin/monitor/api"]) {
    expect(await statusOf(url + path)).toBe(401);
    expect(await statusOf(url + path, { authorization: `Bearer ${ADMIN_TOKEN}x` })).toBe(401);
  }
  expect(await statusOf(`${url}/admin/worlds`, basic)).toBe(401);
  expect(await statusOf(`${url}/admin/worlds`, bearer)).toBe(200);
  expect(await statusOf(`${url}/admin/monitor/`, basic)).toBe(200);
  for (const elsewhere of [{ "sec-fetch-site": "cross-site" }, { origin: "http://other.example" }])
    expect(await statusOf(`${url}/admin/monitor/`, { ...basic, ...elsewhere })).toBe(401);
  expect(JSON.stringify(logs)).not.toContain(ADMIN_TOKEN);
});

test("with no token set they are closed", async () => {
  const { url } = await startServer({ adminToken: "" });
  for (const path of ["/admin/worlds", "/admin/monitor/"])
    for (const authorization of ["Bearer ", "Bearer undefined", `Basic ${btoa(":")}`])
      expect(await statusOf(url + path, { authorization })).toBe(403);
});

test("the monitor shows a world, but no player's token, and calls only what its page needs", async () => {
  const { url, join } = await startServer();
  const { token } = await join();
  const { roomId } = (await matchmake(url, { token })).body;
  const room = `${url}/admin/monitor/api/room`;
  const shown = await (await fetch(`${room}?roomId=${roomId}`, { headers: bearer })).text();
  expect(JSON.parse(shown)).toMatchObject({ metadata: { world: "harbour" }, clients: [{}] });
  expect(shown).not.toContain(token);

  const call = (method: string, headers: object) =>
    statusOf(`${room}/call?roomId=${roomId}&method=${method}&args=null`, headers);
  for (const method of ["_reservedSeats", "live", "_editStateProperty", "disconnect&method=clients"])
    expect(await call(method, bearer)).toBe(403);
  expect(await call("disconnect", basic)).toBe(403);
  expect(await call("disconnect", { ...basic, referer: `${url}/admin/monitor/` })).toBe(200);
});

test("an operator spawns, reads, moves, hurts and removes entities, and players see it", async () => {
  const server = await startServer();
  const { admin } = server;
  const world = worldOn(server);
  const boat = await world.spawn("boat", 30, 0);
  const chair = await world.spawn("chair", 31, 0);
  expect(chair).toMatchObject({ prefab: "chair", x: 31, z: 0, platform: boat.id });
  expect(await world.patch(boat.id, { x: 40, z: 5 })).toMatchObject({ x: 40, z: 5, platform: null });
  expect(await world.get(chair.id)).toMatchObject({ x: 41, z: 5, tags: expect.arrayContaining(["cansit"]) });
  expect(await world.patch(boat.id, { health: 50 })).toMatchObject({ health: 50 });
  expect(await admin("DELETE", `/harbour/entities/${chair.id}`)).toMatchObject({ status: 200 });
  const game = await server.join();
  expect([game.entities.has(boat.id), game.entities.has(chair.id)]).toEqual([true, false]);

  expect((await admin("POST", "/harbour/skip", { seconds: 60 })).status).toBe(200);
  expect(await admin("PUT", "/isles", { map: "archipelago" })).toMatchObject({ status: 201 });
  expect(await admin("PUT", "/isles")).toMatchObject({ status: 200, body: { created: false } });
  expect((await worldOn(server, "isles").all("boat")).length).toBeGreaterThan(0);
  expect((await admin("GET", "")).body).toEqual([
    { name: "harbour", live: true, players: 1 },
    { name: "isles", live: true, players: 0 },
  ]);
});

test("a bad admin request is refused by name", async () => {
  const server = await startServer();
  const chair = await worldOn(server).spawn("chair", 0, 0);
  for (const [method, path, body, status, reason] of [
    ["GET", "/nowhere/entities", undefined, 404, "no_such_world"],
    ["GET", "/harbour/entities/999", undefined, 404, "no_such_entity"],
    ["GET", "/harbour/entities/one", undefined, 400, "malformed"],
    ["GET", "/%ff/entities", undefined, 400, "malformed"],
    ["GET", "/harbour/other", undefined, 404, "no_such_route"],
    ["POST", "/harbour/entities", { prefab: "whale", x: 0, z: 0 }, 400, "unknown_prefab"],
    ["POST", "/harbour/entities", { prefab: "boat", x: 1e6, z: 0 }, 400, "out_of_bounds"],
    ["POST", "/harbour/entities", { prefab: "x".repeat(20_000) }, 413, "too_large"],
    ["PATCH", `/harbour/entities/${chair.id}`, { x: 1 }, 400, "malformed"],
  ] as const) {
    expect(await server.admin(method, path, body), path).toMatchObject({ status, body: { reason } });
  }
});

test("health, readiness and metrics are open, and no label holds a client's text", async () => {
  const { url, join } = await startServer();
  const game = await join({ world: "my-own-words", name: "my-own-words" });
  await game.act("my-own-words" as never);
  expect(await statusOf(`${url}/healthz`)).toBe(200);
  expect(await readiness(url)).toEqual({ status: 200, problems: [] });

  for (const series of [
    "keelson_worlds",
    "keelson_players",
    'keelson_refusals_total{reason="unknown_action"}',
  ])
    expect(await metric(url, series), series).toBe(1);
  for (const series of [
    "keelson_tick_seconds_count",
    "keelson_sent_bytes_total",
    "keelson_received_bytes_total",
    "keelson_save_age_seconds",
    "process_resident_memory_bytes",
    "process_cpu_seconds_total",
  ])
    expect(await metric(url, series), series).toBeGreaterThan(0);
  expect(await (await fetch(`${url}/metrics`)).text()).not.toContain("my-own-words");

  const late = await metric(url, "keelson_late_ticks_total");
  // Stalls the process for a few ticks.
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 150);
  await game.act("release");
  expect(await metric(url, "keelson_late_ticks_total")).toBeGreaterThan(late);
});

test("an operator reads the whole state of an entity, and of what it carries", async () => {
  const server = await startServer();
  const { me } = await server.join();
  const { body: state } = await server.admin("GET", `/harbour/entities/${me.id}/state`);
  expect(state).toMatchObject({ prefab: "player", components: { health: { value: 150 } } });
  const { body: stowed } = await server.admin("GET", "/harbour/entities?stowed=true");
  expect(stowed.map(({ id }) => id)).toEqual(state.held);
  expect((await server.admin("GET", `/harbour/entities/${state.held[0]}/state`)).body.holder).toBe(me.id);
  expect((await server.admin("GET", "/harbour/entities/999/state")).status).toBe(404);
});
