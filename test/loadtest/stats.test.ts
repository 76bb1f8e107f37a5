import { expect, test } from "vitest";
import { addHistogram, emptyHistogram, percentiles, record } from "../../loadtest/stats/histogram.ts";
import { countFailure, emptyTally, totalOf } from "../../loadtest/stats/tally.ts";
import { MAX_POINTS, Timeline } from "../../loadtest/stats/timeline.ts";

test("percentiles over two workers' histograms are within 1%, in few buckets", () => {
  const halves = [emptyHistogram(), emptyHistogram()] as const;
  for (let sample = 1; sample <= 100_000; sample++) record(halves[sample > 30_000 ? 1 : 0], sample / 100);
  addHistogram(...halves);

  const { count, p50, p90, p99, max } = percentiles(halves[0]);
  expect({ count, max }).toEqual({ count: 100_000, max: 1000 });
  for (const share of [p50 / 500, p90 / 900, p99 / 990]) expect(Math.abs(share - 1)).toBeLessThan(0.011);
  expect(Object.keys(halves[0].buckets).length).toBeLessThan(510);
});

test("a day's timeline stays small and evenly spaced, and loses no failure", () => {
  const timeline = new Timeline();
  for (let second = 1; second <= 86_400; second++) {
    const tally = emptyTally();
    if (second % 1000 === 0) countFailure(tally, "timeout", "no answer");
    timeline.add({ second, connected: second, tally });
  }

  const { points } = timeline;
  expect(points.length).toBeLessThanOrEqual(MAX_POINTS);
  expect(points.slice(0, -1).map(({ second }) => second)).toEqual(
    points.slice(1).map((_, at) => 512 * (at + 1)),
  );
  expect(points.at(-1)).toMatchObject({ second: 86_400, connected: 86_400 });
  expect(points.reduce((sum, { failures }) => sum + failures, 0)).toBe(86);
});

test("a server that invents reasons cannot grow a tally", () => {
  const tally = emptyTally();
  for (let at = 0; at < 5000; at++) countFailure(tally, `reason_${at}`, "x".repeat(10_000));
  expect(totalOf(tally.failures)).toBe(5000);
  expect(tally.failures.size).toBeLessThanOrEqual(101);
  expect([...tally.examples.values()].join("").length).toBeLessThanOrEqual(30_000);
});
