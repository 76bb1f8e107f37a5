import type { Percentiles } from "../stats/histogram.ts";
import type { Report } from "./report.ts";

// What a report says, for both the terminal and the page.

export interface Table {
  head: string[];
  rows: (string | number)[][];
}

const some = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

export const titleOf = ({ plan }: Report): string =>
  `${plan.scene}: ${some(plan.bots, "bot")} against ${plan.url}`;

export const verdictOf = ({ passed, interrupted }: Report): string =>
  interrupted ? "Interrupted" : passed ? "Passed" : "Failed";

export function summaryOf(report: Report): string[] {
  const { plan, window, perClient, inView, scene, journeys } = report;
  if (report.joinMs.count === 0) return [];
  const lag = plan.lagMs > 0 ? `, ${plan.lagMs} ± ${plan.jitterMs} ms of added lag` : "";
  return [
    `${some(plan.worlds.length, "world")}, ${some(report.workers.length, "worker")}, seed ${plan.seed}${lag}.`,
    `${plan.sample - journeys.passengers} of the bots ran the whole client library, and ${report.connectedAtEnd} were connected at the end.`,
    window
      ? `Measured for ${(window.to - window.from).toFixed(1)} s, from ${window.from} s into the run.`
      : "The run ended before the measured window, so these figures are the ramp's.",
    `Each second a client got ${perClient.bytesDown} B with ${perClient.patches} patches, and sent ${perClient.bytesUp} B.`,
    report.journeyMs.count > 0
      ? `Bots arrived in another world ${some(journeys.arrived, "time")}, and were turned back ${some(journeys.turnedBack, "time")}.`
      : null,
    inView && `The bots that decode had ${inView.boats} boats and ${inView.players} players in view.`,
    scene &&
      `The scene ${scene.held ? "held" : "did not hold"}, with ${scene.boatsInView} boats within 64 u of a bot at the end.`,
  ].filter((line) => line !== null);
}

const timing = (what: string, { count, p50, p90, p99, max }: Percentiles): Table["rows"] =>
  count > 0 ? [[what, count, p50, p90, p99, max]] : [];

export function tablesOf(report: Report): Table[] {
  const tables: Table[] = [
    {
      head: ["Time in ms", "count", "p50", "p90", "p99", "max"],
      rows: [
        ...timing("Join", report.joinMs),
        ...timing("Journey", report.journeyMs),
        ...timing("Action round trip", report.actionMs),
        ...timing("Patch gap", report.patchGapMs),
      ],
    },
    {
      head: ["Failure", "count", "first seen as"],
      rows: Object.entries(report.failures).map(([reason, { count, example }]) => [reason, count, example]),
    },
    {
      head: ["Scene", "found", "of"],
      rows: report.scene?.checks.map(({ what, found, wanted }) => [what, found, wanted]) ?? [],
    },
    {
      head: ["Action", "done", "refused"],
      rows: Object.entries(report.actions).map(([action, { ok, refused }]) => [action, ok, refused]),
    },
    { head: ["Refusal in play", "count"], rows: Object.entries(report.refusals) },
    { head: ["Bots also", "count"], rows: Object.entries(report.moments) },
    {
      head: ["Worker", "% of a core", "loop lag p99, ms"],
      rows: report.workers.map(({ cpu, loopLagP99Ms }, at) => [
        `${at + 1}`,
        Math.round(cpu * 100),
        loopLagP99Ms,
      ]),
    },
  ];
  return tables.filter(({ rows }) => rows.length > 0);
}

export const warningOf = ({ botBottleneck }: Report): string | undefined =>
  botBottleneck
    ? `The bots were the bottleneck, so the timings overstate the server's. ${botBottleneck}`
    : undefined;
