const MINUTE_MS = 60_000;
const HOUR_MS = 60 * MINUTE_MS;
const DAY_MS = 24 * HOUR_MS;

const KEEP_NEWEST = 5;

/** Only periods that have a save are counted, so a world left alone for a year still has its history. */
const TIERS = [
  { periodMs: MINUTE_MS, periods: 62 },
  { periodMs: HOUR_MS, periods: 25 },
  { periodMs: DAY_MS, periods: 15 },
];

/** The ids that history can do without: all but the newest few and the last save of each recent period. */
export function expendable(newestFirst: readonly { id: number; savedAt: number }[]): number[] {
  const wanted = new Set(newestFirst.slice(0, KEEP_NEWEST));
  for (const { periodMs, periods } of TIERS) {
    const seen = new Set<number>();
    for (const save of newestFirst) {
      if (seen.size === periods) break;
      const period = Math.floor(save.savedAt / periodMs);
      if (!seen.has(period)) wanted.add(save);
      seen.add(period);
    }
  }
  return newestFirst.filter((save) => !wanted.has(save)).map((save) => save.id);
}
