/** What every row has: a name, and the words that explain it. */
export interface Described {
  name: string;
  about: string;
}

/** The cell of each column, by the column's heading. */
type Columns<Row> = Record<string, (row: Row) => string>;

export const code = (text: string): string => text && `\`${text}\``;
export const codeList = (texts: readonly string[]): string => texts.map(code).join(", ");

export const nameCell = ({ name }: Described): string => code(name);

/** A description as a sentence. A schema's has no full stop, and a flag's has no capital letter. */
export const aboutCell = ({ about }: Described): string =>
  about.replace(/^[a-z]/, (first) => first.toUpperCase()).replace(/[^.]$/, "$&.");

const stemsOf = (text: string): string[] =>
  (text.match(/[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+/g) ?? []).map((word) =>
    word.toLowerCase().replace(/(?<=.{3})(ing|ed|es|e|s)$/, ""),
  );

const FILLER = stemsOf(`
  a an the this that it its is are has have been was of to for on in when whether
  action reason tag event field prefab property setting function component value number`);

/** Whether a description has any word that tells a reader more than the name does. */
function explains({ name, about }: Described): boolean {
  const known = [...FILLER, ...stemsOf(name)];
  return stemsOf(about).some((stem) => !known.includes(stem));
}

/** A Markdown table. Throws if a row's description is missing, or only repeats the row's name. */
export function table<Row extends Described>(rows: readonly Row[], columns: Columns<Row>): string {
  const unexplained = rows.filter((row) => !explains(row)).map(({ name }) => name);
  if (unexplained.length > 0)
    throw new Error(
      `These need a description that says more than the name: ${unexplained.join(", ")}. See scripts/tables/main.ts`,
    );
  const line = (cells: string[]): string =>
    `|${cells.map((cell) => `${cell && ` ${cell.replaceAll("|", "\\|")}`} |`).join("")}`;
  const headings = Object.keys(columns);
  return [
    line(headings),
    `|${"---|".repeat(headings.length)}`,
    ...rows.map((row) => line(Object.values(columns).map((cellOf) => cellOf(row)))),
  ].join("\n");
}

/** A heading and a table for each section that the rows name. `level` is the heading's mark, such as `##`. */
export function sections<Row extends Described & { section: string }>(
  level: string,
  rows: readonly Row[],
  columns: Columns<Row>,
): string[] {
  return [...new Set(rows.map(({ section }) => section))].flatMap((title) => [
    `${level} ${title}`,
    table(
      rows.filter(({ section }) => section === title),
      columns,
    ),
  ]);
}

/** The heading for what a mechanic declares, as the API reference words it. */
export const mechanicHeading = (name: string): string => `Mechanic: ${name}`;
