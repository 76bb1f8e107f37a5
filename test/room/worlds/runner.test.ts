import { createWorld, defineAction, defineCommand, definePlugin, z } from "keelson/sim";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { Host } from "../../../server/host/host.ts";
import { Budget } from "../../../server/host/scheduling/budget.ts";
import { NO_TRANSPORT } from "../../../server/host/session.ts";
import { Meter } from "../../../server/room/meter.ts";
import { Ticker } from "../../../server/room/ticker.ts";
import { PAIR_FROM_WORLDS, Runner } from "../../../server/room/worlds/runner.ts";
import { callOf } from "../../../server/sim/backend-call.ts";
import { Random } from "../../../server/sim/kernel/random.ts";
import { WorldState } from "../../../shared/schema.ts";

beforeEach(() => void vi.useFakeTimers());
afterEach(() => {
  vi.restoreAllMocks();
  vi.useRealTimers();
});

/** Runs a world among others for ten seconds, while inputs, actions and a backend's commands arrive at seeded times. */
function play(worlds: number, { patchRate = 15, tickMs = 0 } = {}) {
  const idleMs = performance.now.bind(performance);
  const began = idleMs();
  let busyMs = 0;
  vi.spyOn(performance, "now").mockImplementation(() => idleMs() - began + busyMs);
  const [applied, tickTimes, patchTimes, lateTicks] = [[], [], [], []];
  const note = (what) => () => void applied.push(`${what} at ${world.tick}`);
  const plugin = definePlugin({
    name: "notes",
    actions: [defineAction({ name: "wave", args: z.object({}), run: note("wave") })],
    commands: [defineCommand({ name: "ring", args: z.object({}), run: note("ring") })],
  });
  const world = createWorld({ map: "open-sea", plugins: [plugin] });
  const limits = { maxPlayers: 1, viewRadius: 64, graceSeconds: 1 };
  const host = new Host(world, new WorldState(), { name: "test", patchRate, ...limits });
  const session = host.connect({ key: "ada", name: "Ada", token: "" }, NO_TRANSPORT, () => {});

  const watchdog = { stopwatch: { pluginsMs: 0 }, run: (job) => job.run() };
  const meter = Object.assign(new Meter(), { onTick: (ms, late) => late && lateTicks.push(ms) });
  const [ticker, overload] = [new Ticker(), { look() {}, rest() {} }];
  const runtime = { watchdog, meter, overload, ticker, pluginsBudget: new Budget(() => 0) };
  const unread = [];
  const readInputs = () => unread.splice(0).map((move) => host.move(session, move, 1));
  function tick(takesCommands) {
    tickTimes.push(performance.now());
    busyMs += tickMs;
    if (!host.step(takesCommands)) return;
    host.sendPatches();
    patchTimes.push(performance.now());
  }
  const runner = new Runner({ runtime, host, readInputs, tick });
  const stops = Array.from({ length: worlds - 1 }, () => ticker.add(() => {}));

  const random = new Random(1);
  const arrivals = [
    () => unread.push({ x: random.between(-0.2, 0.2), z: 0, tick: 0 }),
    () => [readInputs(), host.act(session, { action: "wave" }, () => {})],
    () => host.call(callOf(world.registry, "ring", {}), () => {}),
  ];
  const arriving = setInterval(() => random.next() < 0.05 && random.pick(arrivals)(), 5);
  while (world.tick < 300) vi.advanceTimersToNextTimer();
  clearInterval(arriving);
  runner.stopTicking();
  for (const stop of stops) stop();
  vi.restoreAllMocks();
  const pairs = tickTimes.filter((at, index) => tickTimes[index + 1] - at < 10).length;
  return { pairs, outcome: { applied, patchTimes, lateTicks, hash: world.hash() } };
}

test.each([15, 10])(
  "among many worlds, at %i patches a second, ticks are put off and nothing else differs",
  (patchRate) => {
    const [alone, amongMany] = [1, PAIR_FROM_WORLDS].map((worlds) => play(worlds, { patchRate }));
    expect(alone.pairs).toBe(0);
    expect(amongMany.pairs).toBeGreaterThan(50);
    expect(alone.outcome.applied.length).toBeGreaterThan(40);
    expect(amongMany.outcome).toEqual(alone.outcome);
  },
);

test("no tick is put off where each has a patch, or where ticks are slow", () => {
  expect(play(PAIR_FROM_WORLDS, { patchRate: 30 }).pairs).toBe(0);
  expect(play(PAIR_FROM_WORLDS, { tickMs: 3 }).pairs).toBe(0);
});
