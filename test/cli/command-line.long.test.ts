import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { matchmake, overFaultyLine, rawClient, worldOn } from "../support/harness.ts";
import { spawnServer, startServer, until } from "../support/server.ts";

test("SIGTERM with 20 worlds and a player in its grace time saves all, in time, and prints only the log", async () => {
  const server = await spawnServer({ SAVE_INTERVAL_SECONDS: "3600" });
  const names = Array.from({ length: 20 }, (_, at) => `w${at}`);
  const { join, line } = await overFaultyLine(server);
  const [dropped] = await Promise.all([
    join({ world: "w0", reconnectMs: 0 }),
    server.join({ world: "w0", reconnectMs: 0 }),
    ...names.map((world) => matchmake(server.url, { world })),
  ]);
  const chairs = await Promise.all(names.map((name) => worldOn(server, name).spawn("chair", 5, 5)));
  line.cut();
  await until(() => worldOn(server, "w0").has(dropped.me.id, "disconnected"));
  // What makes Colyseus and Express print, left to themselves.
  const { socket, closed } = await rawClient(server.url, { options: { world: "w1" } });
  socket.send(Uint8Array.of(19, 0x85));
  await Promise.all([closed, matchmake(server.url, "{"), fetch(`${server.url}/%ff`)]);

  server.child.kill("SIGTERM");
  expect(await server.exited).toBe(0);
  expect(server.lines.map((text) => JSON.parse(text).level)).toEqual(server.lines.map(() => 30));

  const again = await startServer({ dataDir: server.dataDir });
  expect(await Promise.all(names.map(async (name) => (await worldOn(again, name).all("chair"))[0]))).toEqual(
    chairs,
  );
  expect((await again.join({ world: "w0", token: dropped.token })).me.id).toBe(dropped.me.id);
});

test("a bad setting stops start-up with one line", async () => {
  await expect(spawnServer({ MAX_PLAYERS: "many" })).rejects.toThrow(
    /exited with 1: keelson: MAX_PLAYERS must be a whole number[^\n]*$/,
  );
});

test("so does a port in use", async () => {
  const holder = createServer();
  await once(holder.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void holder.close());
  const PORT = String((holder.address() as AddressInfo).port);
  await expect(spawnServer({ PORT })).rejects.toThrow(
    new RegExp(`exited with 1: keelson: PORT ${PORT} is already in use on 127.0.0.1$`),
  );
});
