import type { Progress } from "../run.ts";
import type { Report } from "./report.ts";
import { summaryOf, type Table, tablesOf, titleOf, verdictOf, warningOf } from "./sections.ts";

/** Reasons and messages come from the server, and must not be able to drive the terminal. */
export const plain = (text: string): string => text.replace(/\p{Cc}+/gu, " ");

export function formatTable({ head, rows }: Table): string {
  const lines = [head, ...rows].map((row) => row.map((cell) => plain(String(cell))));
  const pad = (cell: string, column: number): string => {
    const width = Math.max(...lines.map((line) => line[column]?.length ?? 0));
    return typeof rows[0]?.[column] === "number" ? cell.padStart(width) : cell.padEnd(width);
  };
  return lines.map((line) => line.map(pad).join("  ").trimEnd()).join("\n");
}

export function formatText(report: Report): string {
  return [
    [titleOf(report), ...summaryOf(report)].join("\n"),
    ...tablesOf(report).map(formatTable),
    warningOf(report),
    [verdictOf(report), ...report.problems.map((problem) => `- ${plain(problem)}`)].join("\n"),
  ]
    .filter(Boolean)
    .join("\n\n");
}

export function formatProgress(progress: Progress, bots: number): string {
  const { second, phase, connected, actionP99Ms, gapP99Ms, bytesDown, failuresSoFar } = progress;
  const whole = (value: number | null): string => (value === null ? "-" : value.toFixed(0));
  return [
    `${whole(second)}s ${phase}`,
    `${connected}/${bots} bots`,
    `p99 act ${whole(actionP99Ms)} gap ${whole(gapP99Ms)} ms`,
    `${whole(bytesDown)} B/s`,
    `${failuresSoFar} failed`,
  ].join(" | ");
}
