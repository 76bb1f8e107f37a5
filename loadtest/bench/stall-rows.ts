import { TICK_MS } from "../../shared/time.ts";
import type { Row } from "./row.ts";
import type { Bench } from "./runner.ts";
import { type Gaps, measureGaps } from "./stall-trial.ts";

// The rows that time how long a small world waits while the same process works on one of 50,000 entities.

const MOST_LATE_MS = 100;

const SUBJECTS: Record<keyof Gaps, string> = {
  made: "is made",
  saved: "is saved",
  loaded: "is loaded",
  seen: "is first seen",
};

/** The rows share one run. */
const runs = new WeakMap<Bench, Promise<Gaps>>();

export const STALL_ROWS: readonly Row[] = Object.entries(SUBJECTS).map(([phase, subject]) => ({
  name: "stall",
  subject: `Other worlds, while one of 50,000 entities ${subject}`,
  target: `no tick over ${MOST_LATE_MS} ms late`,
  async measure(bench) {
    const run = runs.get(bench) ?? measureGaps(bench.settings);
    runs.set(bench, run);
    const gap = (await run)[phase as keyof Gaps];
    const late = Math.max(0, gap - TICK_MS);
    return {
      measured: `${Math.round(late)} ms late (${Math.round(gap)} ms between two ticks)`,
      met: late <= MOST_LATE_MS,
    };
  },
}));
