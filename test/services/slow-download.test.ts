import { Client } from "@colyseus/sdk";
import { expect, onTestFinished, test } from "vitest";
import { largeMap } from "../../loadtest/bench/large-maps.ts";
import { connect as connectReleased } from "../fixtures/clients/client-0.1.0.js";
import { metric, overFaultyLine } from "../support/harness.ts";
import { startServer, until } from "../support/server.ts";

// These wait out real downloads, and the server's real time limits.

const KBIT_256 = { downBytesPerSecond: 32_000 };
const TOO_SLOW = 'keelson_refusals_total{reason="too_slow"}';

test("at 256 kbit/s the library, a stock SDK and the client of 0.1.0 get in to the noisiest map, and stay", async () => {
  const map = largeMap("noise");
  const server = await startServer({ map });
  const direct = await server.join();
  // Someone keeps moving, so patches pile up behind each download.
  let angle = 0;
  const circling = setInterval(() => direct.move(Math.cos(++angle), Math.sin(angle)), 200);
  onTestFinished(() => clearInterval(circling));
  const slow = await overFaultyLine(server, KBIT_256);

  const [game, released, room] = await Promise.all([
    slow.join({ reconnectMs: 0 }),
    connectReleased(slow.url, { timeoutMs: 120_000, reconnectMs: 0 }),
    new Client(slow.url).joinOrCreate("world"),
  ]);
  room.reconnection.enabled = false;
  room.onMessage("events", () => undefined);
  onTestFinished(async () => void (await Promise.all([released.leave(), room.leave()])));
  // Long enough for a whole check of their lag.
  const goal = direct.tick + 12 * 30;
  await until(() => Math.min(game.tick, released.tick, room.state.tick) > goal, 60_000);

  const tiles = [game.terrain.data, released.terrain.data, JSON.parse(room.state.terrain)];
  expect(tiles.map((each) => each.tiles === map.terrain.tiles)).toEqual([true, true, true]);
  expect(await metric(server.url, TOO_SLOW)).not.toBeGreaterThan(0);
});

test("a download that crawls is given up at both ends, once its time at 64 kbit/s has passed", async () => {
  const server = await startServer({ map: largeMap("noise", 384) });
  await server.join();
  const slow = await overFaultyLine(server, { downBytesPerSecond: 1500 });
  const patient = new AbortController();
  onTestFinished(() => patient.abort());
  slow.join({ timeoutMs: 200_000, signal: patient.signal }).catch(() => undefined);
  await expect(slow.join()).rejects.toMatchObject({
    code: "timeout",
    message: expect.stringMatching(/did not deliver \d+ bytes/),
  });
  await until(async () => (await metric(server.url, TOO_SLOW)) >= 1, 60_000);
});
