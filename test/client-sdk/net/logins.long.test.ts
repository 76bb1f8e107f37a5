import { once } from "node:events";
import { type AddressInfo, connect as connectTcp, createServer, type Socket } from "node:net";
import { SignJWT } from "jose";
import { connect, type Game, KeelsonError } from "keelson/client";
import { expect, onTestFinished, test, vi } from "vitest";
import { nextLoss, overFaultyLine, ticksPass } from "../../support/harness.ts";
import { startServer, until } from "../../support/server.ts";
import { within } from "../../support/window.ts";

const SECRET = "7f3a9c1e5b8d2f6a4c0e9b7d3f1a5c8e";

const jwtFor = (sub: string) =>
  new SignJWT({ jti: crypto.randomUUID() })
    .setProtectedHeader({ alg: "HS256" })
    .setSubject(sub)
    .sign(Buffer.from(SECRET));

/** A line on which the first WebSocket's handshake is held until `deliverSoon`, so that a second would overtake it. */
async function slowFirstSocket(url: string) {
  let deliver = () => {};
  const due = new Promise<void>((resolve) => (deliver = resolve));
  // A second call that did not wait its turn would be in by then.
  const deliverSoon = () => void setTimeout(deliver, 250);
  const sockets: Socket[] = [];
  const seen = { handshakes: 0, delivered: 0 };
  const server = createServer((client) => {
    const upstream = connectTcp(Number(new URL(url).port), "127.0.0.1");
    sockets.push(
      client.on("error", () => {}),
      upstream.on("error", () => {}),
    );
    upstream.pipe(client);
    let queue = Promise.resolve();
    client.on("data", (chunk) => {
      const isHandshake = /upgrade: websocket/i.test(String(chunk));
      const isFirst = isHandshake && seen.handshakes++ === 0;
      queue = queue.then(async () => {
        if (isFirst) await due;
        upstream.write(chunk);
        if (isHandshake) seen.delivered++;
      });
    });
    client.on("close", () => queue.then(() => setTimeout(() => upstream.destroy(), 100)));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, seen, deliverSoon };
}

async function expectToStay(connecting: Promise<Game>, seen: { handshakes: number; delivered: number }) {
  const game = await connecting;
  onTestFinished(() => game.leave());
  await until(() => seen.delivered === seen.handshakes);
  const { tick } = game;
  await until(() => game.tick > tick + 4 || game.connection !== "connected");
  expect(game.connection).toBe("connected");
}

test.each([
  ["one token", (token: string) => token],
  ["a fresh JWT for each", () => () => jwtFor("ada")],
])("of two calls at once with %s, the later keeps the player", async (_, tokenFrom) => {
  const { url, seen, deliverSoon } = await slowFirstSocket((await startServer({ jwtSecret: SECRET })).url);
  const token = await jwtFor("ada");
  const first = connect(url, { token: tokenFrom(token) });
  await until(() => seen.handshakes > 0);
  deliverSoon();
  await expectToStay(connect(url.replace("http", "ws"), { token: tokenFrom(token) }), seen);
  expect((await first).connection).toBe("closed");
});

test("a call that is cancelled in its handshake rejects at once, and does not replace the next", async () => {
  const { url, seen, deliverSoon } = await slowFirstSocket((await startServer({ jwtSecret: SECRET })).url);
  const [token, cancel] = [await jwtFor("ada"), new AbortController()];
  const first = connect(url, { token, signal: cancel.signal });
  await until(() => seen.handshakes > 0);
  cancel.abort();
  await expect(first).rejects.toMatchObject({ name: "AbortError" });
  expect(seen.delivered).toBe(0);
  deliverSoon();
  await expectToStay(connect(url, { token }), seen);
});

test("a cancelled guest leaves no player behind, and a signal does nothing once the game is there", async () => {
  const server = await startServer();
  const { url, seen, deliverSoon } = await slowFirstSocket(server.url);
  const cancel = new AbortController();
  const watcher = await server.join({ signal: cancel.signal });
  const joining = connect(url, { signal: cancel.signal });
  await until(() => seen.handshakes > 0);
  cancel.abort("unmounted");
  await expect(joining).rejects.toBe("unmounted");
  deliverSoon();
  await within(5000, () => until(() => server.logs.some(({ msg }) => msg === "Player left"), 6000));
  await expect(connect(url, { signal: cancel.signal })).rejects.toBe("unmounted");
  await ticksPass(watcher, 2);
  expect([seen.handshakes, watcher.connection]).toEqual([1, "connected"]);
});

test("an earlier call gives way when its token comes after the later one has joined", async () => {
  const { url, join } = await startServer({ jwtSecret: SECRET });
  let release = () => {};
  const released = new Promise<void>((resolve) => (release = resolve));
  const first = connect(url, { token: () => released.then(() => jwtFor("ada")) });
  const other = connect(url, { token: () => released.then(() => jwtFor("bob")) });
  const second = await join({ token: () => jwtFor("ada") });
  release();
  await expect(first).rejects.toMatchObject({ code: "replaced" });
  await (await other).leave();
  expect(second.connection).toBe("connected");
});

test("a game that is reconnecting does not take the player back from a later call", async () => {
  const { join, line } = await overFaultyLine(await startServer());
  const first = await join();
  const lost = nextLoss(first);
  line.cut();
  await lost;
  line.restore();
  const second = await join({ token: first.token });
  await until(() => first.connection === "closed" || second.connection === "closed");
  expect([first.connection, second.connection]).toEqual(["closed", "connected"]);
});

test("a token function is asked for each rejoin, and again after it has failed", async () => {
  let valid = "first";
  const authenticate = ({ token }: { token?: string }) => (token === valid ? { id: "ada" } : undefined);
  const { join, line } = await overFaultyLine(await startServer({ authenticate }));
  const token = vi.fn(async () => valid);
  const game = await join({ token });
  const { id } = game.me;
  valid = "second";
  token.mockRejectedValueOnce(new Error("offline"));
  const lost = nextLoss(game);
  line.cut();
  line.restore();
  await lost;
  await until(() => game.connection !== "reconnecting");
  expect([game.connection, game.me.id, game.token]).toEqual(["connected", id, "second"]);
  expect(token).toHaveBeenCalledTimes(3);

  token.mockRejectedValue(new KeelsonError("unauthorized", "signed out"));
  line.cut();
  await until(() => game.connection === "closed");
});

test("a token function that gives nothing makes a guest, who comes back as itself", async () => {
  const { join, line } = await overFaultyLine(await startServer());
  const game = await join({ token: () => undefined });
  const [{ id }, lost] = [game.me, nextLoss(game)];
  line.cut();
  line.restore();
  await lost;
  await until(() => game.connection === "connected");
  expect(game.me.id).toBe(id);
});

test("a token function that throws or hangs is named as the cause", async () => {
  const { url } = await startServer();
  const cause = new Error("no session");
  const token = () => {
    throw cause;
  };
  await expect(connect(url, { token })).rejects.toMatchObject({ code: "token_failed", cause });
  const hang = () => new Promise<string>(() => {});
  await expect(connect(url, { token: hang, timeoutMs: 20 })).rejects.toMatchObject({
    code: "timeout",
    message: expect.stringContaining("token function"),
  });
  await expect(connect(url, { token: hang, signal: AbortSignal.timeout(20) })).rejects.toMatchObject({
    name: "TimeoutError",
  });
});

test("a controller that is given in place of its signal is refused, and joins nobody", async () => {
  const server = await startServer();
  await expect(connect(server.url, { signal: new AbortController() as never })).rejects.toMatchObject({
    code: "bad_options",
    message: expect.stringContaining("AbortSignal"),
  });
  expect((await server.admin("GET", "")).body).toEqual([]);
});
