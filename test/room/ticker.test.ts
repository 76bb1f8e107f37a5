import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { Ticker } from "../../server/room/ticker.ts";

beforeEach(() => void vi.useFakeTimers());
afterEach(() => {
  vi.restoreAllMocks();
  vi.useRealTimers();
});

function world(ticker: Ticker) {
  const steps: number[] = [];
  return { steps, stop: ticker.add(() => steps.push(performance.now())) };
}

test("250 worlds step 30 times a second on one timer, a quarter of them at a time", () => {
  const ticker = new Ticker();
  const worlds = Array.from({ length: 250 }, () => world(ticker));
  expect(vi.getTimerCount()).toBe(1);
  vi.advanceTimersByTime(59_999);
  expect(new Set(worlds.map(({ steps }) => steps.length))).toEqual(new Set([1800]));
  const times = worlds.map(({ steps }) => steps[900]!);
  const turns = [...new Set(times)];
  expect(turns.map((at) => at - turns[0]!)).toEqual([0, 9, 17, 25]);
  expect(turns.map((at) => times.filter((time) => time === at).length)).toEqual([63, 63, 62, 62]);
});

test("a stopped world steps no more, and the last leaves no timer", () => {
  const ticker = new Ticker();
  const [first, second] = [world(ticker), world(ticker)];
  vi.advanceTimersByTime(999);
  first.stop();
  vi.advanceTimersByTime(1000);
  second.stop();
  expect([first.steps.length, second.steps.length, vi.getTimerCount()]).toEqual([30, 60, 0]);
  vi.advanceTimersByTime(60_001);
  const later = world(ticker);
  vi.advanceTimersByTime(990);
  expect(later.steps).toHaveLength(30);
});

test.each([
  [130, 64],
  [300, 69],
  [3000, 60],
])("a short stall is caught up, and a long one is not: %i ms", (stallMs, expected) => {
  const { steps } = world(new Ticker());
  vi.advanceTimersByTime(990);
  const now = performance.now.bind(performance);
  vi.spyOn(performance, "now").mockImplementation(() => now() + stallMs);
  vi.advanceTimersByTime(1000);
  expect(steps).toHaveLength(expected);
});

test("setting the wall clock back stops no world", () => {
  const { steps } = world(new Ticker());
  vi.setSystemTime(Date.now() - 3_600_000);
  vi.advanceTimersByTime(999);
  expect(steps).toHaveLength(30);
});
