import { Client } from "@colyseus/sdk";
import { beforeEach, expect, test, vi } from "vitest";
import {
  actWhenAble,
  entered,
  metric,
  overFaultyLine,
  rawClient,
  stockJoin,
  ticksPass,
  worldOn,
} from "../../support/harness.ts";
import { startServer, until } from "../../support/server.ts";
import { within } from "../../support/window.ts";

// The stock SDK narrates its reconnections.
beforeEach(() => void vi.spyOn(console, "info").mockImplementation(() => {}));

async function atTheWheel(graceSeconds = 3600) {
  const server = await startServer({ graceSeconds });
  const { join, line } = await overFaultyLine(server);
  const game = await join();
  const world = worldOn(server);
  const { fitting: wheel } = await world.boatWith("steering_wheel", game.me.id);
  await actWhenAble(game, "take_wheel", { target: wheel.id });
  return { world, game, line, wheel };
}

test("the helmsman leaves, and the wheel is free at once", async () => {
  const { world, game, wheel } = await atTheWheel();
  await game.leave();
  await until(async () => !(await world.has(wheel.id, "occupied")));
  expect(await world.all("player")).toEqual([]);
});

test("the helmsman drops and returns, and still has the wheel", async () => {
  const { world, game, line, wheel } = await atTheWheel();
  const { id } = game.me;
  line.cut();
  await until(() => world.has(id, "disconnected"));
  expect(await world.has(wheel.id, "occupied")).toBe(true);
  line.restore();
  await until(async () => !(await world.has(id, "disconnected")) && game.connection === "connected");
  expect(await world.all("player")).toMatchObject([{ id, host: wheel.id }]);
  expect(await game.act("steer", { x: 0, z: 100 })).toEqual({ ok: true });
});

test("the helmsman drops for good, and the wheel is free after the grace time", async () => {
  const { world, line, wheel } = await atTheWheel(1);
  const cutAt = performance.now();
  line.cut();
  await until(async () => !(await world.has(wheel.id, "occupied")));
  expect(performance.now() - cutAt).toBeGreaterThan(900);
  expect(await world.all("player")).toEqual([]);
});

test.each([
  ["is cut", "cut", 0.5],
  ["falls silent", "freeze", 1.5],
] as const)("a walker whose socket %s stops", async (_, fault, seconds) => {
  const server = await startServer({ tuning: { player: { inputLapseSeconds: 1 } } });
  const { join, line } = await overFaultyLine(server);
  const [walker, watcher] = await Promise.all([join(), server.join()]);
  const { id } = walker.me;
  await worldOn(server).patch(id, { x: -15, z: 8 });
  walker.move(0.5, 0);
  await until(() => watcher.entities.get(id)?.hasTag("walking"));
  line[fault]();
  const since = watcher.tick;
  await until(() => !watcher.entities.get(id)!.hasTag("walking"));
  expect(watcher.tick - since).toBeLessThan(seconds * 30 + 15);
  line.cut();
});

test("a hauler whose socket is cut lets go, and the anchor falls", async () => {
  const server = await startServer();
  const { join, line } = await overFaultyLine(server);
  const game = await join();
  const world = worldOn(server);
  const { fitting: anchor } = await world.boatWith("anchor", game.me.id);
  await actWhenAble(game, "lower_anchor", { target: anchor.id });
  await until(() => world.has(anchor.id, "anchor_lowered"));
  await actWhenAble(game, "raise_anchor", { target: anchor.id });
  line.cut();
  await until(() => world.has(anchor.id, "anchor_lowered"));
  expect(await world.all("player")).toEqual([expect.not.objectContaining({ host: anchor.id })]);
});

test("a client that goes before it has its state gives its place back at once", async () => {
  const server = await startServer({ maxPlayers: 1 });
  const { socket } = await rawClient(server.url, { confirm: false });
  socket.terminate();
  await within(5000, () => until(async () => (await metric(server.url, "keelson_players")) === 0, 6000));
  expect((await server.join()).connection).toBe("connected");
});

test("the stock SDK reconnects by itself, keeps its seat, and can walk", async () => {
  const server = await startServer();
  const { url, line } = await overFaultyLine(server);
  const room = await stockJoin(url);
  room.reconnection.minUptime = 0;
  const { me } = room.state;
  const world = worldOn(server);
  const { fitting: chair } = await world.boatWith("chair", me);
  expect(await room.request("act", { action: "sit", args: { target: chair.id } })).toEqual({ ok: true });

  const back = new Promise<void>((resolve) => room.onReconnect(resolve));
  line.cut();
  line.restore();
  await back;
  const bench = await world.spawn("bench", 99, -2);
  await until(() => room.state.entities.has(String(bench.id)));
  expect(await world.all("player")).toMatchObject([{ id: me, host: chair.id }]);
  const input = room.input();
  Object.assign(input.data, { x: -1, z: 0 });
  await until(() => input.send() && world.has(me, "walking"));
});

test.each(["matchmaking", "its socket"])(
  "the stock SDK reconnects through %s while the old socket still looks open",
  async (way) => {
    const server = await startServer();
    const { url, line } = await overFaultyLine(server);
    const old = await stockJoin(url);
    old.reconnection.enabled = false;
    line.freeze();
    const client = new Client(server.url);
    const [roomId = "", reconnectionToken] = old.reconnectionToken.split(":");
    const seat = { name: "world", processId: "any", roomId, sessionId: old.sessionId, reconnectionToken };
    // The server takes at least 6 s to give the old socket up.
    const room = await within(5000, () =>
      entered(
        way === "matchmaking" ? client.reconnect(old.reconnectionToken) : client.consumeSeatReservation(seat),
      ),
    );

    line.cut();
    await ticksPass(await server.join(), 6);
    expect(room.state.me).toBe(old.state.me);
    expect(await room.request("act", { action: "release" })).toEqual({
      ok: false,
      reason: "nothing_to_release",
    });
    expect(await worldOn(server).has(room.state.me, "disconnected")).toBe(false);
    expect(await worldOn(server).all("player")).toHaveLength(2);
  },
);

test("a stock reconnection cannot take a player back from a later login", async () => {
  const server = await startServer();
  const { url, line } = await overFaultyLine(server);
  const old = await stockJoin(url);
  const { me, token } = old.state;
  old.reconnection.enabled = false;
  line.cut();
  await until(() => worldOn(server).has(me, "disconnected"));
  const game = await server.join({ token });
  await expect(new Client(server.url).reconnect(old.reconnectionToken)).rejects.toThrow(/expired/);
  expect([game.connection, game.me.id]).toEqual(["connected", me]);
});
