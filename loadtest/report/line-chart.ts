import { axisTicks, COLOURS, FAINT, label, svg } from "./svg.ts";

const [WIDTH, HEIGHT] = [480, 230];
const [LEFT, RIGHT, TOP, BOTTOM] = [52, 464, 36, 192];

export interface LineChart {
  title: string;
  seconds: number[];
  /** A value for each of `seconds`, or null where there is none. */
  lines: { name: string; values: (number | null)[] }[];
  shaded?: { from: number; to: number } | null;
}

export function lineChart({ title, seconds, lines, shaded }: LineChart): string {
  const across = axisTicks(Math.max(0, ...seconds, shaded?.to ?? 0));
  const up = axisTicks(Math.max(0, ...lines.flatMap(({ values }) => values.map((value) => value ?? 0))));
  const x = (second: number): number => LEFT + ((RIGHT - LEFT) * second) / (across.at(-1) ?? 1);
  const y = (value: number): number => BOTTOM - ((BOTTOM - TOP) * value) / (up.at(-1) ?? 1);

  const drawn = lines.flatMap(({ name, values }, at) => {
    const colour = COLOURS[at % COLOURS.length];
    const points = values.flatMap((value, index) =>
      value === null ? [] : `${x(seconds[index] ?? 0).toFixed(1)},${y(value).toFixed(1)}`,
    );
    // The first point is given twice, so that a line of one point still shows.
    const path = [...points.slice(0, 1), ...points].join(" ");
    return [
      `<polyline points="${path}" fill="none" stroke="${colour}" stroke-width="2" stroke-linecap="round" stroke-linejoin="round"/>`,
      label(
        RIGHT - 40 * (lines.length - 1 - at),
        20,
        name,
        `text-anchor="end" font-weight="600" fill="${colour}"`,
      ),
    ];
  });

  return svg(WIDTH, HEIGHT, title, [
    shaded
      ? `<rect x="${x(shaded.from)}" y="${TOP}" width="${x(shaded.to) - x(shaded.from)}" height="${BOTTOM - TOP}" fill="#eef5fb"/>`
      : "",
    label(12, 20, title, 'font-weight="600" font-size="14"'),
    ...up.map((value) => `<path d="M${LEFT} ${y(value)}H${RIGHT}" stroke="${FAINT}"/>`),
    ...up.map((value) => label(LEFT - 6, y(value) + 4, value, 'text-anchor="end"')),
    ...across.map((second) => label(x(second), BOTTOM + 16, second, 'text-anchor="middle"')),
    label((LEFT + RIGHT) / 2, HEIGHT - 6, "seconds", 'text-anchor="middle"'),
    ...drawn,
  ]);
}
