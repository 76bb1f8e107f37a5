const MINUTE_MS = 60_000;
const HOUR_MS = 60 * MINUTE_MS;
const DAY_MS = 24 * HOUR_MS;

const KEEP_NEWEST = 5;
/** Several whole saves are kept, so that one damaged piece cannot spoil every save. */
const KEEP_WHOLE = 2;

/** Only periods that have a save are counted, so a world left alone for a year still has its history. */
const TIERS = [
  { periodMs: MINUTE_MS, periods: 62 },
  { periodMs: HOUR_MS, periods: 25 },
  { periodMs: DAY_MS, periods: 15 },
];

interface StoredSave {
  id: number;
  savedAt: number;
  /** As in `keelson_saves`. */
  base?: number | null;
  /** A pinned save is kept whatever its age. */
  pinned?: boolean;
}

/**
 * The ids that history can do without: all but those pinned, the newest few, one save of each recent period, and the
 * pieces that those are made of.
 */
export function expendable(newestFirst: readonly StoredSave[]): number[] {
  const unpinned = newestFirst.filter(({ pinned }) => !pinned);
  const wanted = [
    ...newestFirst.filter(({ pinned }) => pinned),
    ...unpinned.slice(0, KEEP_NEWEST),
    ...newestFirst.filter(isWhole).slice(0, KEEP_WHOLE),
  ];
  for (const { periodMs, periods } of TIERS) {
    // A period's last whole save is preferred to its last change, which would keep its whole chain.
    const chosen = new Map<number, StoredSave>();
    for (const save of unpinned) {
      const period = Math.floor(save.savedAt / periodMs);
      const rival = chosen.get(period);
      if (rival ? !isWhole(rival) && isWhole(save) : chosen.size < periods) chosen.set(period, save);
    }
    wanted.push(...chosen.values());
  }
  const neededThrough = new Map<number, number>();
  for (const save of wanted)
    neededThrough.set(chainOf(save), Math.max(save.id, neededThrough.get(chainOf(save)) ?? 0));
  return newestFirst.filter((save) => save.id > (neededThrough.get(chainOf(save)) ?? 0)).map(({ id }) => id);
}

const chainOf = ({ id, base }: StoredSave): number => base ?? id;

const isWhole = (save: StoredSave): boolean => chainOf(save) === save.id;
