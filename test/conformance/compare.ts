import { TICK_HZ } from "../../shared/time.ts";

const DEFAULT_TOLERANCE = 0.001;

/** Binary fractions must not turn a difference of exactly the tolerance into a miss. */
const ROUNDING = 1e-9;

const show = (value) => JSON.stringify(value) ?? "nothing";
const isComposite = (value) => typeof value === "object" && value !== null;

/** Where two values first differ, or undefined. `numbers` holds tolerances by key. */
function difference(actual, expected, path, numbers, key = "") {
  const miss = () => `${path}: expected ${show(expected)}, got ${show(actual)}`;
  if (typeof expected === "number" && typeof actual === "number") {
    const gap = Math.abs(actual - expected);
    const off = key.endsWith("_deg") ? Math.min(gap % 360, 360 - (gap % 360)) : gap;
    return off <= (numbers[key] ?? DEFAULT_TOLERANCE) + ROUNDING ? undefined : miss();
  }
  if (!isComposite(expected) || !isComposite(actual)) return actual === expected ? undefined : miss();
  if (Array.isArray(actual) && actual.length !== expected.length) return miss();
  for (const each of new Set([...Object.keys(expected), ...Object.keys(actual)])) {
    const found = difference(actual[each], expected[each], `${path}.${each}`, numbers, each);
    if (found) return found;
  }
  return undefined;
}

function logDifference(actual, expected, ticks) {
  for (let index = 0; index < Math.max(actual.length, expected.length); index++) {
    const [got, wanted] = [actual[index], expected[index]];
    if (got?.[1] !== wanted?.[1] || Math.abs(got[0] - wanted[0]) > ticks) {
      return `log.${index}: expected ${show(wanted)}, got ${show(got)}`;
    }
  }
  return undefined;
}

/** Measures are compared at the sample's own tick. States may come as early or late as events may. */
function sampleDifference(rows, columns, sample, { ticks, numbers }) {
  const seconds = sample[columns.indexOf("t_s")];
  const tick = Math.round(seconds * TICK_HZ);
  for (const [index, column] of columns.entries()) {
    if (column === "t_s") continue;
    const differs = (row) =>
      difference(row?.[column], sample[index], `${column} at ${seconds} s`, numbers, column);
    const isMeasure = column in numbers && typeof sample[index] === "number" && rows[tick]?.[column] !== null;
    const slack = isMeasure ? 0 : ticks;
    const found = differs(rows[tick]);
    if (found && rows.slice(Math.max(0, tick - slack), tick + slack + 1).every(differs)) return found;
  }
  return undefined;
}

/** The first way in which what a suite played misses what was recorded, or undefined. */
export function findMiss(actual, expected, columns, tolerance = { ticks: 0, numbers: {} }) {
  if (!actual.rows) return difference(actual, expected, "expected", tolerance.numbers);
  const { rows, log, ...extras } = actual;
  const { samples, log: wantedLog, ...wantedExtras } = expected;
  if (!(samples?.length > 0)) return "the case has no samples";
  // A recording leaves out a list that stayed empty.
  const filled = Object.entries(extras).filter(([key, list]) => list.length > 0 || key in wantedExtras);
  return (
    logDifference(log, wantedLog, tolerance.ticks) ??
    difference(Object.fromEntries(filled), wantedExtras, "expected", {}) ??
    samples.map((sample) => sampleDifference(rows, columns, sample, tolerance)).find(Boolean)
  );
}
