import { MAX_ID } from "../kernel/world.ts";
import type { SavedEntity, SavedWorld } from "./format.ts";

/** Over a thousand years of play. */
const MAX_TICK = 2 ** 40;
/** Crashes skip ids only up to half of `MAX_ID`, so this takes some two billion spawns, and leaves 268 million. */
const MAX_NEXT_ID = MAX_ID - 2 ** 28;
/** Platforms' identifiers end at 2⁵², and other whole numbers at 2⁵³. */
const MAX_COUNT = 2 ** 52 - 2 ** 32;

/**
 * Names a counter that leaves a world too little room to play on. It is asked only of an import: loading must take all
 * that was saved, and an imported world goes on counting past these limits.
 */
export function whyNoRoomToCount({
  tick,
  nextId,
  ledger,
  resources,
  entities = [],
}: Partial<SavedWorld>): string | undefined {
  const counters: [name: string, value: unknown, most: number][] = [
    ["tick", tick, MAX_TICK],
    ["nextId", nextId, MAX_NEXT_ID],
    ["ledger.reportsMade", ledger?.reportsMade, MAX_COUNT],
    ["platform_uids.last", (resources?.platform_uids as { last?: number } | null)?.last, MAX_COUNT],
  ];
  for (const { id, components } of entities as Partial<SavedEntity>[]) {
    // Loading moves the counter past each identifier, and drops one that is beyond the end.
    const { uid = 0 } = (components?.walkableplatform ?? {}) as { uid?: number };
    if (uid > MAX_COUNT && uid <= 2 ** 52) counters.push([`uid of entity ${id}`, uid, MAX_COUNT]);
  }
  const [name, value, most] = counters.find(([, value, most]) => Number(value) > most) ?? [];
  return name && `its ${name} is ${value}, which leaves the world no room to count on. The most is ${most}`;
}
