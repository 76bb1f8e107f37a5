import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { Budget } from "../../../server/host/scheduling/budget.ts";
import { PLUGINS_SHARE } from "../../../server/host/scheduling/pace.ts";
import { Meter } from "../../../server/room/meter.ts";
import { Ticker } from "../../../server/room/ticker.ts";
import { Runner } from "../../../server/room/worlds/runner.ts";

beforeEach(() => void vi.useFakeTimers());
afterEach(() => {
  vi.restoreAllMocks();
  vi.useRealTimers();
});

const SECONDS = 60;

/**
 * Runs worlds on one ticker, in simulated time. Each is given as what its plugins take in its nth tick, in ms.
 * Gives their ticks a second after a warm-up, and whether any function was named as slow.
 */
function play(...worlds) {
  let busyMs = 0;
  const idleMs = performance.now.bind(performance);
  const now = () => idleMs() + busyMs;
  vi.spyOn(performance, "now").mockImplementation(now);
  const watchdog = { stopwatch: { pluginsMs: 0 }, run: (job) => job.run(), blameSlowest: vi.fn() };
  const pluginsBudget = new Budget(now, PLUGINS_SHARE);
  const overload = { look() {}, lostTick: vi.fn() };
  const runtime = { watchdog, meter: new Meter(), ticker: new Ticker(), pluginsBudget, overload };
  const counts = worlds.map((msOf) => {
    const count = { ticks: 0 };
    const tick = () => (busyMs += watchdog.stopwatch.pluginsMs = msOf(count.ticks++));
    const host = {
      sendKeepAlives() {},
      get ticksToPatch() {
        return 2 - (count.ticks % 2);
      },
    };
    new Runner({ runtime, host, readInputs() {}, tick });
    return count;
  });
  const ticksAt = (seconds) => {
    while (now() < seconds * 1000) vi.advanceTimersToNextTimer();
    return counts.map(({ ticks }) => ticks);
  };
  const [before, began] = [ticksAt(10), now()];
  const rates = ticksAt(10 + SECONDS).map((ticks, at) => ((ticks - before[at]) * 1000) / (now() - began));
  const [blamed, lostTicks] = [watchdog.blameSlowest, overload.lostTick].map(
    ({ mock }) => mock.calls.length > 0,
  );
  return { rates, blamed, lostTicks };
}

const takes = (ms) => () => ms;

test.each([
  ["1 takes 100 ms", 1, takes(100)],
  ["2 take 25 ms", 2, takes(25)],
  ["8 take 25 ms", 8, takes(25)],
  ["8 take 100 ms", 8, takes(100)],
  ["36 take 25 ms", 36, takes(25)],
  ["100 take 2 ms", 100, takes(2)],
  ["3 take 200 ms in each tick that has a patch", 3, (tick) => (tick % 2) * 200],
])("a world whose plugins are quick keeps its pace while %s, and those share the rest", (_, count, msOf) => {
  const { rates, blamed, lostTicks } = play(takes(0.1), ...Array(count).fill(msOf));
  const [quick, ...slow] = rates;
  expect(quick).toBeCloseTo(30, 0);
  expect(Math.min(...slow) / Math.max(...slow)).toBeGreaterThan(0.8);
  const share = (slow.reduce((sum, rate) => sum + rate) * (msOf(0) + msOf(1))) / 2000;
  expect(share).toBeGreaterThan(PLUGINS_SHARE / 2);
  expect([blamed, lostTicks]).toEqual([true, true]);
});

test("a world that needs less than an even share is not held back with those that need more", () => {
  const { rates } = play(takes(5), takes(100), takes(100));
  expect(rates[0]).toBeCloseTo(30, 0);
});

test("a tick too long to be made up for leaves the other worlds over half of theirs", () => {
  expect(play(takes(0), ...Array(8).fill(takes(900))).rates[0]).toBeGreaterThan(15);
});

test("nothing waits while plugins fit in their share, and one slow tick costs a world only that time", () => {
  const { rates, blamed } = play((tick) => (tick === 600 ? 1500 : 20), takes(5));
  for (const rate of rates) expect(rate).toBeCloseTo((30 * (SECONDS - 1.5)) / SECONDS, 0);
  expect(blamed).toBe(false);
});
