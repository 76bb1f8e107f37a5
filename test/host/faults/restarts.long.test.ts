import { pino } from "pino";
import { expect, onTestFinished, test, vi } from "vitest";
import { Watchdog } from "../../../server/host/faults/watchdog.ts";
import { renewalsDone, startHeartbeat } from "../../../server/store/leases/heartbeat.ts";
import faulty from "../../support/faulty-plugin.ts";
import { ticksPass } from "../../support/harness.ts";
import { startServer, until } from "../../support/server.ts";

test("data on which a changed hook throws stops neither an undo nor the world's next opening", async () => {
  const first = await startServer({ plugins: [faulty], saveIntervalSeconds: 0.05 });
  const game = await first.join({ reconnectMs: 0 });
  await game.act("windfall");
  await until(() => game.me.fields.coins === 66);
  await ticksPass(game, 15);
  expect([(await game.act("boom")).reason, game.connection]).toEqual(["plugin_error", "connected"]);
  await first.close();

  const second = await startServer({ plugins: [faulty], dataDir: first.dataDir });
  expect((await second.join()).entities.get(game.me.id).fields.coins).toBe(66);
  expect(second.logs.find(({ level }) => level >= 50).msg).toMatch(/^Changed of the component "purse"/);
});

test("a field that hangs is named and shut off, with nobody dropped and nothing lost", async () => {
  const server = await startServer({ plugins: [faulty], maxTickSeconds: 1, saveIntervalSeconds: 3600 });
  const game = await server.join();
  const drops = vi.fn();
  game.on("connection", drops);
  expect(await game.act("dazzle")).toEqual({ ok: true });
  expect([game.me.fields.coins, game.me.fields.luck]).toEqual([88, undefined]);
  expect(server.logs.find(({ level }) => level >= 50).msg).toMatch(/^Fields.luck of the component "purse"/);
  expect(drops).not.toHaveBeenCalled();
});

test("the bugs of authenticate are logged, and once it has hung it refuses every login while play goes on", async () => {
  const authenticate = ({ token }) => {
    while (token === "spin");
    if (token === "stranger") throw new Error("not on the list");
    return token === "bug" ? token.user.id : token === "nonsense";
  };
  const server = await startServer({ authenticate, maxTickSeconds: 1 });
  const game = await server.join();
  for (const token of ["stranger", "bug", "nonsense"]) await expect(server.join({ token })).rejects.toThrow();
  for (const token of ["spin", undefined])
    await expect(server.join({ token })).rejects.toMatchObject({
      code: "unavailable",
      message: expect.stringMatching(/has hung/),
    });
  expect(server.logs.filter(({ level }) => level >= 50).map(({ msg }) => msg.split(/;| in /)[0])).toEqual([
    ...Array(2).fill("The option authenticate threw"),
    "The option authenticate hung",
    "Shut off the option authenticate",
  ]);
  await ticksPass(game, 2);
});

test("in a cluster, no setting lets a hang outlast a lease", async () => {
  const watchdog = Object.assign(new Watchdog(60, pino({ level: "silent" })), { isClustered: () => true });
  onTestFinished(() => watchdog.close());
  const spin = () => {
    for (;;);
  };
  await expect(watchdog.call(spin)).rejects.toThrow("ran for 3 s without end");
});

test.each([
  ["a timeout", 0.1, [Number.POSITIVE_INFINITY]],
  ["slow jobs in a row", 0, [300, 300]],
])("after %s, no job runs until the renewals of leases have been answered", async (_, limit, jobsMs) => {
  const watchdog = new Watchdog(limit, pino({ level: "silent" }));
  watchdog.afterStall = () => renewalsDone(60_000);
  let answer;
  const answered = new Promise((resolve) => (answer = resolve));
  const lease = { renew: vi.fn(() => answered) };
  const options = { lease, leaseMs: 600, expires: true, renewedAt: performance.now(), onLost() {} };
  onTestFinished(startHeartbeat(options));
  onTestFinished(() => watchdog.close());
  const busy = (ms) => () => {
    for (const end = performance.now() + ms; performance.now() < end; );
  };
  const next = vi.fn();
  const done = Promise.allSettled([...jobsMs.map(busy), next].map((job) => watchdog.call(job)));
  await until(() => lease.renew.mock.calls.length >= 5);
  expect(next).not.toHaveBeenCalled();
  answer();
  await done;
  expect(next).toHaveBeenCalled();
});

test("a world whose loading hangs is cut short once, and then refused at once", async () => {
  const first = await startServer();
  await first.join({ reconnectMs: 0 });
  await first.close();
  const loaded = () => {
    for (;;);
  };
  const server = await startServer({
    plugins: [{ name: "stuck", loaded }],
    dataDir: first.dataDir,
    maxTickSeconds: 0.5,
  });
  await expect(server.join()).rejects.toMatchObject({ code: "world_refused" });
  await expect(server.join()).rejects.toThrow(/tried again in \d{3} s/);
  expect(server.logs.find(({ level }) => level >= 50).err.stack).toMatch(
    /in loaded of the plugin "stuck".*restarts\.long\.test\.ts:\d+/s,
  );
  expect((await server.admin("GET", "")).body).toMatchObject([
    {
      name: "harbour",
      live: false,
      stops: 1,
      problem: expect.stringContaining('loaded of the plugin "stuck"'),
    },
  ]);
});
