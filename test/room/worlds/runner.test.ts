import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { Budget } from "../../../server/host/scheduling/budget.ts";
import { Meter } from "../../../server/room/meter.ts";
import { Ticker } from "../../../server/room/ticker.ts";
import { PAIR_FROM_WORLDS, Runner } from "../../../server/room/worlds/runner.ts";

beforeEach(() => void vi.useFakeTimers());
afterEach(() => {
  vi.restoreAllMocks();
  vi.useRealTimers();
});

/** Runs some worlds for three seconds, while an input arrives every 5 ms. Gives what each tick of the first world saw. */
function play(worlds: number, { ticksPerPatch = 2, tickMs = 0 } = {}) {
  const began = performance.now();
  let [arrived, busyMs] = [0, 0];
  const idleMs = performance.now.bind(performance);
  vi.spyOn(performance, "now").mockImplementation(() => idleMs() - began + busyMs);
  const watchdog = { stopwatch: { pluginsMs: 0 }, run: (job) => job.run() };
  const meter = new Meter();
  const lateTicks = [];
  meter.onTick = (ms, late) => late && lateTicks.push(ms);
  const overload = { look() {}, rest() {} };
  const runtime = { watchdog, meter, overload, ticker: new Ticker(), pluginsBudget: new Budget(() => 0) };
  const logs = Array.from({ length: worlds }, () => []);
  const runners = logs.map((log, at) => {
    let read = 0;
    const host = {
      sendKeepAlives() {},
      get ticksToPatch() {
        return ticksPerPatch - (log.length % ticksPerPatch);
      },
    };
    const tick = () => {
      log.push({ read, at: performance.now() });
      if (at === 0) busyMs += tickMs;
    };
    return new Runner({ runtime, host, readInputs: () => (read = arrived), tick });
  });
  const arriving = setInterval(() => arrived++, 5);
  vi.advanceTimersByTime(3000);
  clearInterval(arriving);
  for (const runner of runners) runner.stopTicking();
  vi.restoreAllMocks();
  return { ticks: logs[0].slice(0, 84), lateTicks };
}

const countPairs = (ticks) => ticks.filter(({ at }, index) => ticks[index + 1]?.at - at < 10).length;

test.each([2, 3])(
  "among many worlds, with a patch every %i ticks, a tick that is put off gets the same inputs, and no patch is later",
  (ticksPerPatch) => {
    const [few, many] = [1, PAIR_FROM_WORLDS].map((worlds) => play(worlds, { ticksPerPatch }));
    expect(countPairs(few.ticks)).toBe(0);
    expect(countPairs(many.ticks)).toBeGreaterThanOrEqual(84 / ticksPerPatch - 1);
    expect(many.ticks.map(({ read }) => read)).toEqual(few.ticks.map(({ read }) => read));
    const patchTimes = ({ ticks }) =>
      ticks.filter((_, at) => (at + 1) % ticksPerPatch === 0).map(({ at }) => at);
    expect(patchTimes(many)).toEqual(patchTimes(few));
    expect(many.lateTicks).toEqual([]);
  },
);

test("no tick is put off where each has a patch, or where ticks are slow", () => {
  expect(countPairs(play(PAIR_FROM_WORLDS, { ticksPerPatch: 1 }).ticks)).toBe(0);
  expect(countPairs(play(PAIR_FROM_WORLDS, { tickMs: 3 }).ticks)).toBe(0);
});
