import { matchMaker } from "@colyseus/core";
import { Client } from "@colyseus/sdk";
import { expect, onTestFinished, test, vi } from "vitest";
import {
  actWhenAble,
  entered,
  matchmake,
  metric,
  overFaultyLine,
  rawClient,
  stockJoin,
  ticksPass,
  worldOn,
} from "../support/harness.ts";
import { startServer, until } from "../support/server.ts";
import { within } from "../support/window.ts";

// These wait out the server's real time limits.

const TOO_SLOW = 'keelson_refusals_total{reason="too_slow"}';

test("one client stops reading and one reads slowly but answers pings: both are told why, and can come back", async () => {
  const server = await startServer();
  const bystander = await server.join();
  const changes = vi.fn();
  bystander.on("connection", changes);
  const players = await Promise.all([server.join(), server.join()]);
  await Promise.all(players.map((game) => game.leave()));
  const [stopped, slow] = await Promise.all([
    rawClient(server.url, { options: { token: players[0].token } }),
    rawClient(server.url, { options: { token: players[1].token }, autoPong: false }),
  ]);
  stopped.socket.pause();
  // It gets through one frame in five, answers each ping as it reaches it, and adds pongs of its own.
  const backlog: (() => void)[] = [];
  slow.socket.on("message", () => backlog.push(() => slow.socket.pong()));
  slow.socket.on("ping", (data) => backlog.push(() => slow.socket.pong(data)));
  const reading = setInterval(() => backlog.shift()?.(), 333);
  onTestFinished(() => clearInterval(reading));

  const since = bystander.tick;
  await until(async () => (await metric(server.url, TOO_SLOW)) >= 1, 60_000);
  expect(bystander.tick - since).toBeLessThan(10 * 30);
  await until(async () => (await metric(server.url, TOO_SLOW)) === 2, 60_000);
  stopped.socket.resume();
  for (const { closed } of [stopped, slow])
    expect(await closed).toEqual({ code: 4103, reason: expect.stringMatching(/^too_slow: .* behind/) });
  for (const { token, me } of players) expect((await server.join({ token })).me.id).toBe(me.id);
  expect(changes).not.toHaveBeenCalled();
});

test("a client that stops reading a busy world is closed before its backlog grows", async () => {
  const server = await startServer();
  const { socket } = await rawClient(server.url);
  socket.pause();
  const [listing] = await matchMaker.query({});
  const client = matchMaker.getLocalRoomById(listing!.roomId).clients[0]!;
  // More than the kernel takes, as a few minutes of a crowd would be.
  client.raw(Buffer.alloc(32 * 1024 * 1024));
  // The check of its lag would take 6 s.
  await within(4000, () => until(async () => (await metric(server.url, TOO_SLOW)) === 1, 5000));
  expect(matchMaker.getLocalRoomById(listing!.roomId).clients).toHaveLength(0);
});

test("a client that never finishes joining is closed, and gives its place back", async () => {
  const server = await startServer({ maxPlayers: 1 });
  const { closed } = await rawClient(server.url, { confirm: false });
  await expect(server.join()).rejects.toMatchObject({ code: "world_full" });
  expect(await closed).toEqual({ code: 4103, reason: "too_slow: the join was not finished in 10 s" });
  expect((await server.join()).connection).toBe("connected");
});

test("a hauler whose socket falls silent lets go within 10 s", async () => {
  // So slow a haul that it cannot be what ends it.
  const server = await startServer({ tuning: { depth: { basic: 1000 } } });
  const { join, line } = await overFaultyLine(server);
  const [game, watcher] = await Promise.all([join({ reconnectMs: 0 }), server.join()]);
  const world = worldOn(server);
  const { fitting: anchor } = await world.boatWith("anchor", game.me.id);
  await actWhenAble(game, "lower_anchor", { target: anchor.id });
  await ticksPass(watcher, 15 * 30);
  await actWhenAble(game, "raise_anchor", { target: anchor.id });
  line.freeze();
  const since = watcher.tick;
  await until(async () => (await world.get(game.me.id)).host === undefined, 60_000);
  expect(watcher.tick - since).toBeLessThan(10 * 30);
  expect(await world.has(game.me.id, "disconnected")).toBe(true);
  line.cut();
});

test("those who reconnect while the old socket still looks open are alive 10 s later, with one avatar each", async () => {
  const server = await startServer();
  const { url, join, line } = await overFaultyLine(server);
  const [old, oldRoom] = await Promise.all([join({ reconnectMs: 0 }), stockJoin(url)]);
  oldRoom.reconnection.enabled = false;
  line.freeze();
  // The server takes at least 6 s to give the old sockets up.
  const [game, room] = await within(5000, async () => [
    await server.join({ token: old.token }),
    await entered(new Client(server.url).reconnect(oldRoom.reconnectionToken)),
  ]);
  const changes = vi.fn();
  game.on("connection", changes);
  room.onDrop(changes);
  room.onLeave(changes);
  await ticksPass(game, 12 * 30);
  expect(changes).not.toHaveBeenCalled();
  expect(game.tick - room.state.tick).toBeLessThan(30);
  const players = await worldOn(server).all("player");
  expect(new Set(players.map(({ id }) => id))).toEqual(new Set([old.me.id, oldRoom.state.me]));
  expect(players.flatMap(({ tags }) => tags)).not.toContain("disconnected");
  line.cut();
});

test("200 join in a burst while 20 reserve a place and never connect", async () => {
  const server = await startServer({ maxPlayers: 220, viewRadius: 1 });
  const burst = (length: number) => Promise.all(Array.from({ length }, () => rawClient(server.url)));
  const listing = async () => (await matchMaker.query({}))[0]!;
  await Promise.all(Array.from({ length: 20 }, () => matchmake(server.url)));
  // Those 20 lapse after 15 s. The seats of the 200 must not, however long a busy machine takes to connect them.
  matchMaker.getLocalRoomById((await listing()).roomId).seatReservationTimeout = 600;
  const joins = burst(200);
  joins.catch(() => undefined);
  // The server answers a request for a seat within 8.5 s, or refuses it.
  await within(8500, () => until(async () => (await listing()).clients === 220, 9000));
  await joins;
  expect(await metric(server.url, "keelson_players")).toBe(200);
  await until(async () => (await listing()).clients === 200);
  await burst(20);
  await expect(server.join()).rejects.toMatchObject({ code: "world_full" });
});

test("an emptied world is saved and closed", async () => {
  const server = await startServer({ saveIntervalSeconds: 3600 });
  const game = await server.join();
  const chair = await worldOn(server).spawn("chair", 5, 5);
  await game.leave();
  await until(() => server.logs.some(({ msg }) => msg === "World saved and closed"), 90_000);
  expect(await worldOn(server).all()).toEqual([chair]);
});
