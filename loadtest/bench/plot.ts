import { COLOURS, FAINT, label, svg } from "../report/svg.ts";
import type { Measured } from "./runner.ts";
import type { Trial } from "./trial.ts";

const SERVERS = [
  { scene: "regatta", name: "Keelson", colour: COLOURS[0] },
  { scene: "plain", name: "plain", colour: COLOURS[1] },
  { scene: "empty", name: "empty", colour: COLOURS[2] },
] as const;

const PANELS: { title: string; digits: number; value(trial: Measured): number }[] = [
  { title: "Server CPU, cores", digits: 2, value: ({ server }) => server.cpu },
  { title: "To each client, kB/s", digits: 1, value: ({ bots }) => bots.perClient.bytesDown / 1000 },
  { title: "Server memory, MB", digits: 0, value: ({ server }) => server.rssMb },
];

const [WIDTH, LEFT, TOP, PANEL, LONGEST_BAR, ROW, GROUP_GAP] = [880, 176, 44, 232, 180, 20, 14];

/** The regatta's trials as bars, grouped by the number of players. Undefined if there are none. */
export function plotTrials(trials: Trial[], caption: string): string | undefined {
  const bars = SERVERS.flatMap((server) =>
    trials
      .filter(
        (trial): trial is Measured => trial.scene === server.scene && !!trial.server && trial.bots.passed,
      )
      .map((trial) => ({ ...server, trial })),
  ).sort((a, b) => a.trial.players - b.trial.players);
  if (bars.length === 0) return undefined;

  const parts = PANELS.map(({ title }, at) =>
    label(LEFT + at * PANEL, 24, title, 'font-weight="600" font-size="14"'),
  );
  let y = TOP - GROUP_GAP;
  for (const [row, { name, colour, trial }] of bars.entries()) {
    if (trial.players !== bars[row - 1]?.trial.players) {
      y += GROUP_GAP;
      parts.push(`<path d="M12 ${y - GROUP_GAP / 2 - 2}H${WIDTH - 12}" stroke="${FAINT}"/>`);
      parts.push(label(12, y + 12, `${trial.players.toLocaleString("en")} players`, 'font-weight="600"'));
    }
    parts.push(label(LEFT - 8, y + 12, name, 'text-anchor="end"'));
    for (const [at, { value, digits }] of PANELS.entries()) {
      const x = LEFT + at * PANEL;
      const width = (LONGEST_BAR * value(trial)) / (Math.max(...bars.map((bar) => value(bar.trial))) || 1);
      parts.push(
        `<rect x="${x}" y="${y}" width="${width.toFixed(1)}" height="${ROW - 4}" fill="${colour}"/>`,
      );
      parts.push(label(x + width + 6, y + 12, value(trial).toFixed(digits)));
    }
    y += ROW;
  }
  parts.push(label(12, y + 22, caption, `font-size="11" fill="${COLOURS[2]}"`));
  return svg(WIDTH, y + 34, "The regatta on Keelson and two baselines", parts);
}
