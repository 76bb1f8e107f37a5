/** A process that has not reported for this long is frozen, or too busy to be given more. */
export const SILENT_MS = 3500;

/** A world counts as this busy at least, so that idle processes take turns. It is about what four players cost. */
const LEAST_WORLD_SHARE = 0.005;

/** What a process tells the others about itself. */
export interface Load {
  /** The share of recent time for which its event loop was busy. */
  busy: number;
  /** Whether it would refuse a world, for `MAX_WORLDS` or for memory. */
  full: boolean;
}

/** What is known of a process that might open a world. */
export interface Candidate {
  processId: string;
  rooms: number;
  /** Its last report. There is none from a process that has just started, or that runs an older release. */
  load: (Load & { ageMs: number }) | undefined;
  /** The worlds that it was given so lately that its load may not show them. */
  newWorlds: number;
}

/**
 * The ids of the processes, with the best for a new world first: the least busy, then the full, then the silent.
 * Each new world counts as the average of the older ones, or a burst would all go to the same process.
 */
export function rankProcesses(candidates: readonly Candidate[]): string[] {
  let [busy, worlds] = [0, 0];
  for (const { load, rooms, newWorlds } of candidates) {
    if (!load) continue;
    busy += load.busy;
    worlds += Math.max(0, rooms - newWorlds);
  }
  const worldShare = Math.max(LEAST_WORLD_SHARE, busy / Math.max(1, worlds));
  return candidates
    .map(({ processId, rooms, load, newWorlds }) => ({
      processId,
      tier: load && load.ageMs > SILENT_MS ? 2 : Number(load?.full ?? false),
      expected: (load?.busy ?? rooms * worldShare) + newWorlds * worldShare,
    }))
    .sort((a, b) => a.tier - b.tier || a.expected - b.expected)
    .map(({ processId }) => processId);
}
