import { once } from "node:events";
import { createServer, type RequestListener } from "node:http";
import type { AddressInfo } from "node:net";
import { connect, KeelsonError } from "keelson/client";
import { expect, onTestFinished, test, vi } from "vitest";
import { WebSocketServer } from "ws";
import { freePort } from "../support/ports.ts";
import { startServer, until } from "../support/server.ts";

async function httpServer(handler: RequestListener, port = 0) {
  const server = createServer(handler).listen(port, "127.0.0.1");
  await once(server, "listening");
  const stop = () => {
    server.closeAllConnections();
    server.close();
  };
  onTestFinished(stop);
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, stop, server };
}

async function failureOf(connecting: Promise<unknown>) {
  const error = await connecting.catch((thrown) => thrown);
  expect(error).toBeInstanceOf(KeelsonError);
  return error as KeelsonError;
}

test("each way of failing to connect has its code and names its cause", async () => {
  expect(await failureOf(connect("localhost:2567"))).toMatchObject({ code: "bad_url" });

  const gone = await httpServer(() => {});
  gone.stop();
  expect(await failureOf(connect(gone.url))).toMatchObject({
    code: "unreachable",
    message: `Nothing answers at ${gone.url}`,
  });

  const mute = await httpServer(() => {});
  expect(await failureOf(connect(mute.url, { timeoutMs: 200 }))).toMatchObject({ code: "timeout" });

  const website = await httpServer((_, response) => response.end("<html></html>"));
  expect((await failureOf(connect(website.url))).message).toContain("did not answer as a Keelson server");

  const { url, join } = await startServer({ maxPlayers: 1 });
  expect(await failureOf(connect(url, { world: "no spaces" }))).toMatchObject({ code: "bad_options" });
  expect(await failureOf(connect(url, { token: "forged" }))).toMatchObject({ code: "unauthorized" });
  await join();
  expect(await failureOf(connect(url))).toMatchObject({
    code: "world_full",
    message: expect.stringContaining("1 players"),
  });
});

test("a join that times out in the WebSocket's handshake closes its socket", async () => {
  const seat = { name: "world", roomId: "room", sessionId: "session", processId: "process" };
  const { url, server } = await httpServer((_, response) => response.end(JSON.stringify(seat)));
  const closed = new Promise((resolve) =>
    server.on("upgrade", (_, socket) => socket.on("error", resolve).on("end", resolve).resume()),
  );
  expect(await failureOf(connect(url, { timeoutMs: 1000 }))).toMatchObject({ code: "timeout" });
  await closed;
});

test("a world that stops in the middle of a join says so", async () => {
  const seat = { name: "world", roomId: "room", sessionId: "session", processId: "process" };
  const { url, server } = await httpServer((_, response) => response.end(JSON.stringify(seat)));
  new WebSocketServer({ server }).on("connection", (socket) => socket.close(4104, "world_stopped: it moved"));
  expect(await failureOf(connect(url))).toMatchObject({
    code: "world_stopped",
    message: expect.stringContaining("it moved"),
  });
});

test("a join that is refused on the socket prints nothing", async () => {
  const warn = vi.spyOn(console, "warn");
  onTestFinished(() => warn.mockRestore());
  // Matchmaking counts players and not entities, so it lets this one through.
  const { url } = await startServer({ map: "open-sea", tuning: { limits: { entities: 1 } } });
  const first = await connect(url);
  expect(await failureOf(connect(url))).toMatchObject({
    code: "world_full",
    message: expect.stringContaining("entity limit"),
  });
  await first.leave();
  expect(warn).not.toHaveBeenCalled();
});

test("a client comes back by itself when the server restarts, and gives up when told to", async () => {
  const first = await startServer({ port: await freePort() });
  const [patient, impatient] = [await first.join(), await first.join({ reconnectMs: 0 })];
  const { id } = patient.me;
  await first.close();
  await until(() => patient.connection === "reconnecting" && impatient.connection === "closed");

  await startServer({ dataDir: first.dataDir, port: Number(new URL(first.url).port) });
  await until(() => patient.connection === "connected");
  expect(patient.me.id).toBe(id);
  expect(await patient.act("release")).toEqual({ ok: false, reason: "nothing_to_release" });
});

test("simulated lag shows in the round trip, and play goes on through it", async () => {
  const { url } = await startServer();
  const game = await connect(`${url.replace("http", "ws")}/`);
  onTestFinished(() => game.leave());
  game.simulateLag(120, 20);
  await until(() => game.network.roundTripMs >= 100);
  const { x } = game.me.position;
  game.move(1, 0);
  await until(() => game.me.position.x > x + 1);
  expect(game.network.bytesReceived).toBeGreaterThan(game.network.bytesSent);
});

test("an endless timeout waits, and a URL object serves as the address", async () => {
  const { url } = await startServer();
  const game = await connect(new URL(url) as never, { timeoutMs: Number.POSITIVE_INFINITY });
  onTestFinished(() => game.leave());
  expect(game.connection).toBe("connected");
  expect(await failureOf(connect(undefined as never))).toMatchObject({ code: "bad_url" });
});

test("no simulated lag sets a timer that is not a number, or that outlasts the game by long", async () => {
  const { join } = await startServer();
  const game = await join();
  const timers = vi.spyOn(globalThis, "setTimeout");
  onTestFinished(() => timers.mockRestore());
  for (const [ms, jitterMs] of [
    [20, Number.NaN],
    [Number.NaN, 5],
    [-5, -5],
  ] as const) {
    game.simulateLag(ms, jitterMs);
    await game.act("release");
  }
  game.simulateLag(1e9);
  void game.act("release");
  game.simulateLag(0);
  expect(timers.mock.calls.map(([, ms = 0]) => ms).filter((ms) => !(ms <= 60_000))).toEqual([]);
});

test("leaving calls off an attempt to reconnect", async () => {
  const server = await startServer();
  const game = await server.join({ timeoutMs: 600_000 });
  await server.close();
  const attempts = { begun: 0, ended: 0 };
  await httpServer(
    (_, response) => {
      attempts.begun++;
      response.on("close", () => attempts.ended++);
    },
    Number(new URL(server.url).port),
  );
  await until(() => attempts.begun > 0);
  await game.leave();
  await until(() => attempts.ended > 0);
  expect(attempts).toEqual({ begun: 1, ended: 1 });
});
