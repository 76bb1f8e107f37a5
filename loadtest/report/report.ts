import type { Plan } from "../plan.ts";
import type { Inspection } from "../regatta/inspect.ts";
import type { Outcome } from "../run.ts";
import { type Percentiles, percentile, percentiles, rounded } from "../stats/histogram.ts";
import { type Counts, ratio, type Tally } from "../stats/tally.ts";
import type { TimelinePoint } from "../stats/timeline.ts";
import { findBottleneck, findProblems, type Thresholds } from "./verdict.ts";

export interface WorkerLoad {
  /** The share of one core. */
  cpu: number;
  loopLagP99Ms: number;
}

/** What a run measured. Timings and bytes are the window's; joins, journeys and all counts are the whole run's. */
export interface Figures {
  plan: Omit<Plan, "adminToken">;
  startedAt: string;
  /** Seconds from the start. If the run ended before the window opened it is null, and the figures are the ramp's. */
  window: { from: number; to: number } | null;
  connectedAtEnd: number;
  joinMs: Percentiles;
  /** The pause in play of each bot that went through a gate. */
  journeyMs: Percentiles;
  /** How those journeys ended, and how many bots went as passengers, on the light client. */
  journeys: { arrived: number; turnedBack: number; passengers: number };
  actionMs: Percentiles;
  patchGapMs: Percentiles;
  /** Each second, for each connected client. */
  perClient: { bytesDown: number; bytesUp: number; patches: number; moves: number };
  /** The means over the bots that decode, or null if none does. */
  inView: { boats: number; players: number } | null;
  actions: Record<string, { ok: number; refused: number }>;
  refusals: Record<string, number>;
  moments: Record<string, number>;
  failures: Record<string, { count: number; example: string }>;
  scene: Inspection | null;
  workers: WorkerLoad[];
  timeline: TimelinePoint[];
}

export interface Report extends Figures {
  passed: boolean;
  interrupted: boolean;
  /** Why it did not pass. */
  problems: string[];
  /** Why the figures may show the bots' limits and not the server's, or null. */
  botBottleneck: string | null;
}

const mostFirst = (counts: Counts): [string, number][] => [...counts].sort((a, b) => b[1] - a[1]);

const loadOf = (tally: Tally): WorkerLoad => ({
  cpu: rounded(ratio(tally.cpuSeconds, tally.workerSeconds), 2),
  loopLagP99Ms: rounded(percentile(tally.loopLagMs, 0.99)),
});

function figuresOf({ plan, results, window, startedAt, inspection }: Outcome): Figures {
  const { adminToken: _, ...publicPlan } = plan;
  const { whole } = results;
  const span = window ? "window" : "whole";
  const steady = results[span];
  const actions = [...new Set([...whole.done.keys(), ...whole.refused.keys()])].sort();
  const mean = (sum: number): number => rounded(sum / steady.views, 2);
  return {
    plan: publicPlan,
    startedAt: startedAt.toISOString(),
    window: window ? { from: rounded(window.from), to: rounded(window.to) } : null,
    connectedAtEnd: results.connected,
    joinMs: percentiles(whole.joinMs),
    journeyMs: percentiles(whole.journeyMs),
    journeys: {
      arrived: whole.journeyMs.count - whole.turnedBack,
      turnedBack: whole.turnedBack,
      passengers: whole.passengers,
    },
    actionMs: percentiles(steady.actionMs),
    patchGapMs: percentiles(steady.patchGapMs),
    perClient: {
      bytesDown: Math.round(ratio(steady.bytesDown, steady.clientSeconds)),
      bytesUp: Math.round(ratio(steady.bytesUp, steady.clientSeconds)),
      patches: rounded(ratio(steady.patches, steady.clientSeconds)),
      moves: rounded(ratio(steady.moves, steady.clientSeconds), 2),
    },
    inView: steady.views > 0 ? { boats: mean(steady.boatsSeen), players: mean(steady.playersSeen) } : null,
    actions: Object.fromEntries(
      actions.map((name) => [name, { ok: whole.done.get(name) ?? 0, refused: whole.refused.get(name) ?? 0 }]),
    ),
    refusals: Object.fromEntries(mostFirst(whole.refusals)),
    moments: Object.fromEntries(mostFirst(whole.moments)),
    failures: Object.fromEntries(
      mostFirst(whole.failures).map(([reason, count]) => [
        reason,
        { count, example: whole.examples.get(reason) ?? "" },
      ]),
    ),
    scene: inspection ?? null,
    workers: [...results.workers].sort(([a], [b]) => a - b).map(([, worker]) => loadOf(worker[span])),
    timeline: results.timeline.points,
  };
}

export function reportOf(outcome: Outcome, thresholds: Thresholds = {}): Report {
  const figures = figuresOf(outcome);
  const problems = [...outcome.errors, ...findProblems(figures, thresholds)];
  const { interrupted } = outcome;
  const botBottleneck = findBottleneck(figures.workers) ?? null;
  return { passed: problems.length === 0 && !interrupted, interrupted, problems, botBottleneck, ...figures };
}
