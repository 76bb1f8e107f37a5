import { hasCode } from "../errors.ts";
import type { SaveInfo, Store } from "../store.ts";

/** A crash loses the ids that were issued since the last save. This many are skipped after each crash, so that none is reused. */
export const IDS_SKIPPED_PER_CRASH = 100_000;

/** How many of the saves that a rollback replaced are tried, in case the newest of them cannot be read. */
const MAX_TRIES = 10;

const isRestored = ({ kind }: SaveInfo): boolean => kind === "rollback" || kind === "import";

/**
 * For a world that opens from a rollback or an import, an id above all that the replaced saves issued. Otherwise 0.
 *
 * An id is part of a traveller's lasting identity, and of two entities with one identity, travel would keep only one.
 * Skipping ids for each lost run is not enough: a run may have issued any number, and undoing a rollback would skip to
 * the same ids as that rollback did.
 */
export async function firstUnusedId(store: Store, world: string, uncleanOpens: number): Promise<number> {
  if (uncleanOpens === 0) return 0;
  const [loaded, ...older] = (await store.saves(world)).filter(({ kept }) => kept !== "damaged");
  if (!loaded || !isRestored(loaded)) return 0;

  for (const replaced of older.filter((save) => !isRestored(save)).slice(0, MAX_TRIES)) {
    // A save that cannot be read may be the very reason for the rollback.
    const json = await store.read(world, replaced.id).catch((error: unknown) => {
      if (hasCode(error, "unavailable")) throw error;
      return "";
    });
    // A server writes the counter before any of a game's data, so a large save need not be parsed.
    const nextId = /"nextId":(\d+)/.exec(json)?.[1];
    const runsSince = loaded.run + uncleanOpens - replaced.run;
    if (nextId !== undefined) return Number(nextId) + runsSince * IDS_SKIPPED_PER_CRASH;
  }
  return 0;
}
