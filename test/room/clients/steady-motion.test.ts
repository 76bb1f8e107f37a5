import { readFileSync } from "node:fs";
import { Client } from "@colyseus/sdk";
import { expect, onTestFinished, test } from "vitest";
import { handshakeFor } from "../../../server/room/clients/handshake.ts";
import { stockJoin } from "../../support/harness.ts";
import { startServer, until } from "../../support/server.ts";

const knowsMotion = (room) =>
  "velocityX" in room.state.entities.get(String(room.state.me)).constructor[Symbol.metadata];

test("a client that asks for nothing gets the handshake of 0.1.0, byte for byte", () => {
  const released = readFileSync("test/fixtures/clients/handshake-0.1.0.base64", "utf8").trim();
  expect(Buffer.from(handshakeFor({})).toString("base64")).toBe(released);
});

test("stock clients that join in one tick, or reconnect, each get the schema that they asked for", async () => {
  const { url } = await startServer({ map: "open-sea" });
  const asked = [true, false, false, true, true, false];
  const rooms = await Promise.all(asked.map((steadyMotion) => stockJoin(url, { steadyMotion })));
  expect(rooms.map(knowsMotion)).toEqual(asked);
  for (const at of [0, 1]) {
    rooms[at]!.reconnection.enabled = false;
    const back = await new Client(url).reconnect(rooms[at]!.reconnectionToken);
    onTestFinished(() => back.leave().then(() => undefined));
    await until(() => back.state?.me);
    expect(knowsMotion(back)).toBe(asked[at]);
  }
});

test("a stock client follows steady motion by the manual's formula", async () => {
  const { url } = await startServer({ map: "open-sea" });
  const [steady, plain] = [await stockJoin(url, { steadyMotion: true }), await stockJoin(url)];
  const id = String(plain.state.me);
  const [seen, truth] = [new Map(), new Map()];
  plain.onStateChange(({ tick, entities }) => truth.set(tick, entities.get(id).x));
  steady.onStateChange(({ tick, entities }) => {
    const { x, since = 0, velocityX = 0, accelerationX = 0 } = entities.get(id) ?? {};
    const t = ((tick - since) % 256) / 30;
    if (velocityX && t > 0) seen.set(tick, x + (velocityX * t + (accelerationX * t * t) / 2) / 1000);
  });
  const input = plain.input();
  Object.assign(input.data, { x: -0.5, z: 0 });
  input.send();
  await until(() => seen.size >= 3 && [...seen.keys()].every((tick) => truth.has(tick)));
  for (const [tick, x] of seen) expect(Math.abs(x - truth.get(tick))).toBeLessThanOrEqual(0.002);
});

test("an option that is neither true nor false is refused by name", async () => {
  const { url } = await startServer({ map: "open-sea" });
  await expect(stockJoin(url, { steadyMotion: "yes" })).rejects.toThrow("steadyMotion must be true or false");
});

test("a stock client that reconnects by itself is told of a stop that it missed", async () => {
  const { url } = await startServer({ map: "open-sea" });
  const [walker, bystander] = [await stockJoin(url, { steadyMotion: true }), await stockJoin(url)];
  const id = String(walker.state.me);
  const input = walker.input();
  Object.assign(input.data, { x: 0, z: 0.2 });
  input.send();
  await until(() => walker.state.entities.get(id).velocityZ > 0);
  Object.assign(walker.reconnection, { enabled: true, minUptime: 0, delay: 500, minDelay: 500 });
  const back = new Promise((resolve) => walker.onReconnect(() => walker.onStateChange.once(resolve)));
  walker.connection.transport.ws.close(4010);
  await until(() => !bystander.state.entities.get(id).tags.has("walking"));
  await back;
  expect(walker.state.entities.get(id).velocityZ).toBe(0);
});
