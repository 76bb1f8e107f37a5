import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { Server } from "node:http";
import { expect, onTestFinished, test, vi } from "vitest";
import { FullClient } from "../../loadtest/bots/full-client.ts";
import { LightClient } from "../../loadtest/bots/light-client.ts";
import { RawConnection } from "../../loadtest/bots/raw-connection.ts";
import { Admin } from "../../loadtest/regatta/admin.ts";
import { ADMIN_TOKEN, startServer } from "../support/server.ts";
import { metricsFor } from "./support.ts";

test("a light bot sends an input for each turn, and again while it is held, with a ping now and then", async () => {
  const meter = metricsFor((await startServer()).url).addMeter();
  const socket = await RawConnection.join(meter, {}, false);
  vi.useFakeTimers({ toFake: ["setInterval", "clearInterval", "setTimeout", "clearTimeout", "performance"] });
  onTestFinished(() => void vi.useRealTimers());
  const bot = new LightClient(socket, { id: 1, tick: 0, patchRate: 15, inputLapseSeconds: 2 });
  const sentDuring = (work: () => unknown): number => {
    const before = meter.traffic.bytesSent;
    work();
    return meter.traffic.bytesSent - before;
  };

  expect(sentDuring(() => bot.move(0, 1))).toBeGreaterThan(0);
  expect(sentDuring(() => bot.move(0, 1))).toBe(0);
  expect(sentDuring(() => vi.advanceTimersByTime(1199))).toBe(0);
  expect(sentDuring(() => vi.advanceTimersByTime(1))).toBeGreaterThan(0);
  vi.advanceTimersByTime(3799);
  // A ping is one byte.
  expect(sentDuring(() => vi.advanceTimersByTime(1))).toBe(1);
  bot.move(0, 0);
  expect(sentDuring(() => vi.advanceTimersByTime(60_000))).toBe(0);
});

test("no token of a bot's travels in a URL", async () => {
  const urls: string[] = [];
  const noteRequest = ({ request }) => urls.push(request.url);
  subscribe("http.server.request.start", noteRequest);
  // That channel leaves out the requests that open WebSockets.
  const emit = vi.spyOn(Server.prototype, "emit");
  onTestFinished(() => {
    unsubscribe("http.server.request.start", noteRequest);
    emit.mockRestore();
  });
  const metrics = metricsFor((await startServer()).url);
  const first = await FullClient.join(metrics.addMeter(), {});
  const { token } = first.game;
  await first.leave();
  const again = await FullClient.join(metrics.addMeter(), { token });
  await again.leave();
  const light = await LightClient.join(metrics.addMeter(), { token });
  await new Admin({ ...metrics.plan, adminToken: ADMIN_TOKEN }, "harbour").list();

  expect([again.id, light.id]).toEqual([first.id, first.id]);
  const sockets = emit.mock.calls.filter(([event]) => event === "upgrade").map(([, { url }]) => url);
  expect([urls.length, sockets.length]).toEqual([4, 3]);
  expect([...urls, ...sockets].filter((url) => url.includes(token) || url.includes(ADMIN_TOKEN))).toEqual([]);
});
