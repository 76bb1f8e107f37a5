import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { Server } from "node:http";
import { expect, onTestFinished, test, vi } from "vitest";
import { FullClient } from "../../loadtest/bots/full-client.ts";
import { LightClient } from "../../loadtest/bots/light-client.ts";
import { WorkerMetrics } from "../../loadtest/bots/worker-metrics.ts";
import { planOf } from "../../loadtest/options.ts";
import { seeded } from "../../loadtest/random.ts";
import { Admin } from "../../loadtest/regatta/admin.ts";
import { bathe, sit } from "../../loadtest/voyage/chores.ts";
import { Sailor } from "../../loadtest/voyage/sailor.ts";
import { steer, workAnchor } from "../../loadtest/voyage/seamanship.ts";
import { ADMIN_TOKEN, startServer, until } from "../support/server.ts";

function metricsFor(url: string) {
  const metrics = new WorkerMetrics(planOf({ url, scene: "voyage", bots: 1, seconds: 1 }));
  onTestFinished(() => metrics.leaveAll());
  return metrics;
}

test("a light bot walks, acts and counts its patches, and notices when it is removed", async () => {
  const server = await startServer();
  const metrics = metricsFor(server.url);
  const observer = await server.join();
  const bot = await LightClient.join(metrics.addMeter(), { name: "light" });
  const player = await until(() => observer.entities.get(bot.id));
  expect(player.fields.name).toBe("light");

  bot.move(1, 0);
  // Further than one input lasts, so the direction must have been sent again.
  const from = player.position.x;
  await until(() => player.position.x > from + 13.5);
  expect(await bot.act("release", {})).toEqual({ ok: false, reason: "nothing_to_release" });
  await server.admin("DELETE", `/harbour/entities/${bot.id}`);
  await until(() => !bot.present);

  const tally = metrics.take();
  expect(tally.patchGapMs.count).toBe(tally.patches - 1);
  expect(tally.bytesDown).toBeGreaterThan(10 * tally.patches);
  expect([...tally.failures]).toEqual([["removed", 1]]);
});

test("a light bot sends an input for each turn, and again while it is held, with a ping now and then", async () => {
  const meter = metricsFor((await startServer()).url).addMeter();
  const bot = await LightClient.join(meter, {});
  const sentDuring = (work: () => unknown): number => {
    const before = meter.traffic.bytesSent;
    work();
    return meter.traffic.bytesSent - before;
  };
  vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] });
  onTestFinished(() => void vi.useRealTimers());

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

test("sailors board, steer, sit, bathe and work the anchor in the harbour", async () => {
  const metrics = metricsFor((await startServer({ map: "archipelago" })).url);
  const errands = { steer, raise_anchor: workAnchor, sit, bathe };
  await Promise.all(
    Object.entries(errands).map(async ([action, errand], index) => {
      const client = await FullClient.join(metrics.addMeter(), {});
      const sailor = new Sailor(client, seeded(1, index), client.game.me.position);
      for (let tries = 0; tries < 3 && !metrics.tally.done.has(action); tries++) await errand(sailor);
    }),
  );
  expect([...metrics.tally.done.keys()]).toEqual(expect.arrayContaining(Object.keys(errands)));
  expect(metrics.tally.failures.size).toBe(0);
});
