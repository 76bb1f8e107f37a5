import type { TimelinePoint } from "../stats/timeline.ts";
import { lineChart } from "./line-chart.ts";
import type { Report } from "./report.ts";
import { summaryOf, type Table, tablesOf, titleOf, verdictOf, warningOf } from "./sections.ts";
import { escapeMarkup, FAINT, INK } from "./svg.ts";

const STYLE = `
body { font: 15px/1.5 system-ui, sans-serif; color: ${INK}; background: #fff; max-width: 1000px; margin: 2rem auto; padding: 0 1rem }
h1 { font-size: 1.4rem } h1, li, td { overflow-wrap: anywhere }
.note { border-left: 4px solid; padding: .5rem 1rem; margin: 1rem 0 } .note ul { margin: 0 }
.good { border-color: #23804a; background: #ecf7f0 } .bad { border-color: #c0362c; background: #fcefee }
.warning { border-color: #d9730d; background: #fdf4e9 }
.row { display: flex; flex-wrap: wrap; gap: 1.5rem 2rem; align-items: flex-start; margin: 1.5rem 0 }
svg { max-width: 100%; height: auto }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .2rem .6rem; border-bottom: 1px solid ${FAINT}; text-align: left } .number { text-align: right; white-space: nowrap }`;

/** Each plot's title, and its lines by name. */
const PLOTS: [string, Record<string, keyof TimelinePoint>][] = [
  ["Bots connected", { "": "connected" }],
  ["Bytes a second to each client", { "": "bytesDown" }],
  ["Action round trip, ms", { p50: "actionP50Ms", p99: "actionP99Ms" }],
  ["Patch gap, ms", { p50: "gapP50Ms", p99: "gapP99Ms" }],
  ["Workers' mean share of a core", { "": "workerCpu" }],
  ["Workers' event-loop lag, ms", { p99: "loopLagP99Ms" }],
  ["Failures", { "": "failures" }],
];

function table({ head, rows }: Table): string {
  const line = (tag: string, cells: Table["rows"][number]): string => {
    const kind = (column: number): string => (typeof rows[0]?.[column] === "number" ? ' class="number"' : "");
    return `<tr>${cells.map((cell, at) => `<${tag}${kind(at)}>${escapeMarkup(cell)}</${tag}>`).join("")}</tr>`;
  };
  return `<table>${line("th", head)}${rows.map((row) => line("td", row)).join("")}</table>`;
}

function plots({ timeline, window }: Report): string {
  if (timeline.length === 0) return "";
  const charts = PLOTS.map(([title, lines]) =>
    lineChart({
      title,
      seconds: timeline.map(({ second }) => second),
      lines: Object.entries(lines).map(([name, key]) => ({
        name,
        values: timeline.map((point) => point[key]),
      })),
      shaded: window,
    }),
  );
  return `<div class="row">${charts.join("\n")}</div>${window ? "<p>The measured window is shaded.</p>" : ""}`;
}

/** One page with no script, and nothing to fetch. */
export function formatHtml(report: Report): string {
  const title = escapeMarkup(titleOf(report));
  const warning = warningOf(report);
  const [first = "", ...rest] = tablesOf(report).map(table);
  const problems = report.problems.map((problem) => `<li>${escapeMarkup(problem)}</li>`).join("");
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>${STYLE}</style>
<h1>${title}</h1>
<div class="note ${report.passed ? "good" : "bad"}"><strong>${verdictOf(report)}</strong><ul>${problems}</ul></div>
${warning ? `<div class="note warning">${escapeMarkup(warning)}</div>` : ""}
<p>${[`Started ${report.startedAt}.`, ...summaryOf(report)].map(escapeMarkup).join("<br>")}</p>
<div class="row">${first}</div>
${plots(report)}
<div class="row">${rest.join("\n")}</div>
</html>
`;
}
