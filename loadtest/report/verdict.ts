import type { Percentiles } from "../stats/histogram.ts";
import type { Figures, WorkerLoad } from "./report.ts";

/** The timings are 99th percentiles. Only `maxFailures` has a default, which is 0. */
export interface Thresholds {
  maxJoinMs?: number;
  maxActionMs?: number;
  maxGapMs?: number;
  maxBytes?: number;
  maxFailures?: number;
}

/** A worker beyond either of these limits reads its sockets late, and that shows up as the server's slowness. */
const BUSY_CPU = 0.85;
const LATE_LOOP_MS = 50;

const HINTS: Record<string, string> = {
  join_too_many_joins: "All bots share one address, so raise JOINS_PER_MINUTE on the server.",
  join_world_full: "Raise MAX_PLAYERS on the server, or spread the bots with --worlds.",
  join_too_many_worlds: "Raise MAX_WORLDS on the server, or use fewer --worlds.",
  join_unauthorized: "Bots join as guests, which the server must allow.",
};

function whyTooSlow(
  what: string,
  { count, p99 }: Percentiles,
  limit: number | undefined,
): string | undefined {
  if (limit === undefined) return undefined;
  if (count === 0) return `${what} has a limit, but was never measured`;
  return p99 > limit ? `${what} p99 is ${p99} ms, over the limit of ${limit}` : undefined;
}

function whyTooManyFailures({ failures }: Figures, limit: number): string | undefined {
  const all = Object.entries(failures);
  const total = all.reduce((sum, [, { count }]) => sum + count, 0);
  const [reason, commonest] = all[0] ?? [];
  if (total <= limit || !reason || !commonest) return undefined;
  const cause = `${reason}: ${commonest.example.replace(/\.$/, "")}`;
  return `${total} failed, with ${limit} allowed. The commonest is ${cause}. ${HINTS[reason] ?? ""}`.trim();
}

function whySceneBroke({ scene }: Figures): string | undefined {
  if (!scene || scene.held) return undefined;
  const short = scene.checks
    .filter(({ found, wanted }) => found < wanted)
    .map(({ what, found, wanted }) => `${found} of ${wanted} ${what}`);
  return `The scene did not hold: ${short.join(", ") || `${scene.boatsInView} boats in view`}`;
}

export function findProblems(figures: Figures, limits: Thresholds): string[] {
  const { bytesDown } = figures.perClient;
  return [
    whyTooManyFailures(figures, limits.maxFailures ?? 0),
    whySceneBroke(figures),
    whyTooSlow("Join time", figures.joinMs, limits.maxJoinMs),
    whyTooSlow("Action round trip", figures.actionMs, limits.maxActionMs),
    whyTooSlow("Patch gap", figures.patchGapMs, limits.maxGapMs),
    bytesDown > (limits.maxBytes ?? Number.POSITIVE_INFINITY)
      ? `Each client got ${bytesDown} B/s, over the limit of ${limits.maxBytes}`
      : undefined,
  ].filter((problem) => problem !== undefined);
}

export function findBottleneck(workers: WorkerLoad[]): string | undefined {
  const cpu = Math.max(...workers.map((worker) => worker.cpu));
  const lag = Math.max(...workers.map((worker) => worker.loopLagP99Ms));
  if (cpu > BUSY_CPU)
    return `A worker used ${Math.round(cpu * 100)}% of a core. Add --workers, or run bots from more machines.`;
  if (lag > LATE_LOOP_MS)
    return `A worker's event loop ran ${lag} ms late at p99. Add --workers, or run the bots on a machine with idle cores.`;
  return undefined;
}
