import { DEFAULT_SETTINGS } from "../../server/config/settings.ts";
import { TICK_HZ } from "../../shared/time.ts";
import { rounded } from "../stats/histogram.ts";
import { type CostlyTrial, measureCostlyPlayer } from "./costly-trial.ts";
import type { Finding, Row } from "./row.ts";
import type { Bench } from "./runner.ts";

// The rows that measure what one player, who does the costliest thing that the game allows, costs everyone else.

const MOST_LATE_MS = 33;
const MOST_BYTES_PER_SECOND = 32_000;

/** `MAX_TICK_SECONDS`, and the time that it takes to stop the code and find its line. */
const MOST_TIMEOUT_MS = 1000 * DEFAULT_SETTINGS.maxTickSeconds + 750;

/** Answers leave with patches, 67 ms apart, so two idle windows differ by some ms too. */
const SLOWER_MS = { p50: 10, p99: 33 };

/** The rows share one run. */
const runs = new WeakMap<Bench, Promise<CostlyTrial>>();

const row = (subject: string, target: string, judge: (trial: CostlyTrial) => Finding): Row => ({
  name: "fairness",
  subject,
  target,
  async measure(bench) {
    const run = runs.get(bench) ?? measureCostlyPlayer(bench.settings);
    runs.set(bench, run);
    const trial = await run;
    const { measured, met } = judge(trial);
    return { measured: [measured, ...trial.problems].join("; "), met: met && trial.problems.length === 0 };
  },
});

export const FAIRNESS_ROWS: readonly Row[] = [
  row(
    "Another world, beside the costliest player",
    `30 ticks/s; 99% start within ${MOST_LATE_MS} ms`,
    ({ without, beside: { pace, cpu }, editsPerSecond }) => ({
      measured:
        `${pace.ticksPerSecond} ticks/s; 99% within ${pace.lateMs.p99} ms (${without.pace.lateMs.p99} without), ` +
        `at ${editsPerSecond} edits/s and ${cpu} cores (${without.cpu} without)`,
      met: pace.lateMs.p99 <= MOST_LATE_MS && pace.ticksPerSecond >= 0.99 * TICK_HZ,
    }),
  ),
  row(
    "Answers to a bystander on that player's raft",
    `the median at most ${SLOWER_MS.p50} ms later than without, and 99% at most ${SLOWER_MS.p99} ms`,
    ({ without: { answerMs: before }, beside: { answerMs, failed } }) => ({
      measured: `median ${answerMs.p50} ms (${before.p50} without), 99% ${answerMs.p99} ms (${before.p99}); ${failed} failed`,
      met:
        failed === 0 &&
        answerMs.p50 <= before.p50 + SLOWER_MS.p50 &&
        answerMs.p99 <= before.p99 + SLOWER_MS.p99,
    }),
  ),
  row("Bytes to that bystander", `under ${MOST_BYTES_PER_SECOND / 1000} kB/s`, ({ without, beside }) => ({
    measured: `${rounded(beside.bytesPerSecond / 1000)} kB/s (${rounded(without.bytesPerSecond / 1000)} without)`,
    met: beside.failed === 0 && beside.bytesPerSecond < MOST_BYTES_PER_SECOND,
  })),
  row(
    "Another world, beside that player and a plugin that fails in every way",
    `30 ticks/s, apart from one timeout of under ${MOST_TIMEOUT_MS / 1000} s`,
    ({ mayhem: { ticksPerSecond, timeoutMs, unanswered, dropped } }) => ({
      measured: `${ticksPerSecond} ticks/s apart from ${timeoutMs} ms; ${unanswered} commands unanswered, ${dropped} clients dropped`,
      met: ticksPerSecond >= 0.99 * TICK_HZ && timeoutMs < MOST_TIMEOUT_MS && unanswered + dropped === 0,
    }),
  ),
];
