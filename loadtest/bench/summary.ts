import { formatTable, plain } from "../report/text.ts";
import { rounded } from "../stats/histogram.ts";
import type { Bench } from "./runner.ts";
import type { Trial } from "./trial.ts";

export interface Verdict {
  name: string;
  subject: string;
  target: string;
  measured: string;
  /** `failed` is a row that could not be measured. */
  result: "met" | "missed" | "failed";
}

function trialRow({ scene, players, server, bots }: Trial): (string | number)[][] {
  if (!server) return [];
  const { cpu, rssMb, ticksPerSecond, fit, late, tickMs } = server;
  const { bytesDown, bytesUp, patches } = bots.perClient;
  const ticks = [ticksPerSecond, rounded(fit * 100), rounded(late * 100), tickMs.p50, tickMs.p99];
  const botCpu = rounded(
    bots.workers.reduce((sum, worker) => sum + worker.cpu, 0),
    2,
  );
  return [
    [
      scene,
      players,
      cpu,
      rssMb,
      ...ticks.map((figure) => (tickMs.count > 0 ? figure : "-")),
      patches,
      bytesDown,
      bytesUp,
      botCpu,
    ],
  ];
}

function notesOn({ scene, players, bots, logged }: Trial): string[] {
  return [
    ...bots.problems,
    ...(bots.botBottleneck ? [`The bots were stretched. ${bots.botBottleneck}`] : []),
    ...(logged?.lines.map((line) => `The server logged ${line.slice(0, 300)}`) ?? []),
  ].map((note) => `- ${scene} with ${players}: ${plain(note)}`);
}

export function formatSummary(runner: Bench, verdicts: Verdict[], conditions: string[]): string {
  const trials = [...runner.trials.values()];
  const rows = trials.flatMap(trialRow);
  const head =
    "scene,players,cores,MB,ticks/s,% fit,% late,p50 ms,p99 ms,patches/s,B/s down,B/s up,bots' cores".split(
      ",",
    );
  return [
    conditions.join("\n"),
    rows.length > 0 && formatTable({ head, rows }),
    trials.flatMap(notesOn).join("\n"),
    formatTable({
      head: ["", "Regatta, 30 Hz, 15 patches a second", "Target", "Measured"],
      rows: verdicts.map(({ result, subject, target, measured }) => [result, subject, target, measured]),
    }),
  ]
    .filter(Boolean)
    .join("\n\n");
}
