import { expect, test } from "vitest";
import { WorkerMetrics } from "../../loadtest/bots/worker-metrics.ts";
import { planOf } from "../../loadtest/options.ts";
import { formatHtml } from "../../loadtest/report/html.ts";
import { reportOf } from "../../loadtest/report/report.ts";
import { formatText } from "../../loadtest/report/text.ts";
import type { Thresholds } from "../../loadtest/report/verdict.ts";
import { record } from "../../loadtest/stats/histogram.ts";
import { Results } from "../../loadtest/stats/results.ts";
import type { Tally } from "../../loadtest/stats/tally.ts";

const plan = planOf({ url: "http://127.0.0.1:1", scene: "regatta", bots: 4, seconds: 1 }, "the-secret");

/** The report of a healthy second, with whatever `change` adds to it. */
function reportWith(change: (metrics: WorkerMetrics, tally: Tally) => unknown, thresholds?: Thresholds) {
  const metrics = new WorkerMetrics(plan);
  const { tally } = metrics;
  Object.assign(tally, { clientSeconds: 4, bytesDown: 12_000, workerSeconds: 1, cpuSeconds: 0.2 });
  record(tally.joinMs, 100);
  record(tally.patchGapMs, 70);
  change(metrics, tally);
  const results = new Results();
  results.add(0, { type: "reading", tally, inWindow: true, connected: 4 });
  results.mark(1, true);
  const window = { from: 0, to: 1 };
  return reportOf(
    { plan, results, window, startedAt: new Date(), interrupted: false, errors: [] },
    thresholds,
  );
}

test.each<[Thresholds, string | undefined]>([
  [{ maxJoinMs: 101, maxGapMs: 71, maxBytes: 3000 }, undefined],
  [{ maxJoinMs: 90 }, "Join time p99"],
  [{ maxGapMs: 60 }, "Patch gap p99"],
  [{ maxBytes: 2999 }, "3000 B/s, over the limit"],
  [{ maxActionMs: 1000 }, "never measured"],
])("the thresholds %j give %s", (thresholds, problem) => {
  const report = reportWith(() => undefined, thresholds);
  expect(report.problems).toEqual(problem ? [expect.stringContaining(problem)] : []);
  expect(report.passed).toBe(!problem);
});

test("one failure fails a run unless it is allowed, and the verdict says what to do", () => {
  const fail = (metrics: WorkerMetrics) => metrics.fail("join_world_full", "the world holds 2 players");
  expect(reportWith(fail).problems).toEqual([expect.stringMatching(/holds 2 players.*MAX_PLAYERS/)]);
  expect(reportWith(fail, { maxFailures: 1 }).passed).toBe(true);
});

test("a refusal that play explains is no failure", async () => {
  const metrics = new WorkerMetrics(plan);
  const meter = metrics.addMeter();
  meter.online = true;
  for (const reason of ["occupied", "queue_full", "not_connected"] as const)
    await meter.act("sit", async () => ({ ok: false, reason }));
  expect([...metrics.tally.refusals.keys()]).toEqual(["occupied"]);
  expect([...metrics.tally.failures.keys()]).toEqual(["action_queue_full", "action_unanswered"]);
});

test("a busy or late worker is named as the bottleneck", () => {
  expect(reportWith(() => undefined).botBottleneck).toBeNull();
  expect(formatText(reportWith((_, tally) => Object.assign(tally, { cpuSeconds: 0.95 })))).toMatch(
    /bots were the bottleneck.*95% of a core/,
  );
  expect(reportWith((_, tally) => record(tally.loopLagMs, 200)).botBottleneck).toContain("event loop");
});

test("no form of the report holds the token, or passes on a server's markup or control codes", () => {
  const report = reportWith((metrics) => metrics.fail("<b>", "<script>alert(1)</script>\x1b[2J"));
  const [html, text] = [formatHtml(report), formatText(report)];
  expect(html).toContain("&#60;script&#62;");
  expect(html).not.toMatch(/<script|<b>|NaN/);
  expect(html).toContain("<polyline");
  expect(text).not.toContain("\x1b");
  expect(html + text + JSON.stringify(report)).not.toContain("the-secret");
});
