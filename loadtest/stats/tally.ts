import { addHistogram, emptyHistogram, type Histogram } from "./histogram.ts";

const TIMINGS = ["joinMs", "journeyMs", "actionMs", "patchGapMs", "loopLagMs"] as const;
const SUMS = [
  "bytesDown",
  "bytesUp",
  "patches",
  "moves",
  "clientSeconds",
  "cpuSeconds",
  "workerSeconds",
  "views",
  "boatsSeen",
  "playersSeen",
  "turnedBack",
  "passengers",
] as const;
/** `done` and `refused` are by action, `refusals` and `failures` by reason, and `moments` by what happened. */
const COUNTS = ["done", "refused", "refusals", "failures", "moments"] as const;

/** Reasons come from the server, so their number is capped. The rest are counted as `other`. */
const MAX_NAMES = 100;
const MAX_EXAMPLE_LENGTH = 300;

export type Counts = Map<string, number>;

/** What was measured over some stretch of time. Tallies add up, across workers and across time. */
export type Tally = Record<(typeof TIMINGS)[number], Histogram> &
  Record<(typeof SUMS)[number], number> &
  Record<(typeof COUNTS)[number], Counts> & {
    /** The words of the first failure of each reason. */
    examples: Map<string, string>;
  };

export const emptyTally = (): Tally =>
  Object.fromEntries([
    ...TIMINGS.map((name) => [name, emptyHistogram()]),
    ...SUMS.map((name) => [name, 0]),
    ...[...COUNTS, "examples"].map((name) => [name, new Map()]),
  ]);

export function count(counts: Counts, name: string, by = 1): void {
  const key = counts.has(name) || counts.size < MAX_NAMES ? name : "other";
  counts.set(key, (counts.get(key) ?? 0) + by);
}

function keepExample({ examples, failures }: Tally, reason: string, message: string): void {
  if (failures.has(reason) && !examples.has(reason))
    examples.set(reason, message.slice(0, MAX_EXAMPLE_LENGTH));
}

export function countFailure(tally: Tally, reason: string, message: string): void {
  count(tally.failures, reason);
  keepExample(tally, reason, message);
}

export function addTally(into: Tally, from: Tally): void {
  for (const name of TIMINGS) addHistogram(into[name], from[name]);
  for (const name of SUMS) into[name] += from[name];
  for (const name of COUNTS) for (const [key, by] of from[name]) count(into[name], key, by);
  for (const [reason, message] of from.examples) keepExample(into, reason, message);
}

export const totalOf = (counts: Counts): number => [...counts.values()].reduce((sum, each) => sum + each, 0);

export const ratio = (part: number, whole: number): number => (whole > 0 ? part / whole : 0);
