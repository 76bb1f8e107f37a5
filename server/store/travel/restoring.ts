import type { SavedEntity, SavedWorld } from "../../sim/saves/format.ts";
import { asCopy } from "../../sim/travel/index.ts";
import type { Store } from "../store.ts";
import { isLineageOf, newLineage } from "./lineage.ts";

/** A message names this many of the entities that would be lost, and counts the rest. */
const MAX_NAMED = 10;

interface Fitted {
  text: string;
  /** What would be lost or repeated, in sentences. */
  loss?: string;
}

/**
 * Prepares a save that is about to become a world's newest. Call it with the world's lease held.
 *
 * The world's own save stays as it is, and the travel log brings it up to date when it is opened. An import from anywhere
 * else is a copy, which owes nothing to the log so far, and whose entities are strangers to those of its original.
 */
export async function fitToTravelLog(
  store: Store,
  world: string,
  json: string,
  isImport: boolean,
): Promise<Fitted> {
  const { head, forgotten } = await store.transfers.extent(world);
  const save: Partial<SavedWorld> = JSON.parse(json);
  const { lineage = "", cursor = 0, sent = 0 } = save.travel ?? {};
  if (isImport && !isLineageOf(world, lineage))
    return { text: head + cursor + sent > 0 ? asCopy(json, newLineage(world), head) : json };
  if (cursor >= forgotten) return { text: json };

  const entries = await store.transfers.entriesAfter(world, forgotten);
  const safe = new Set([
    ...arrivalsIn(save).keys(),
    ...entries.flatMap(({ kind, travellers }) => (kind === "arrived" ? travellers : [])),
  ]);
  const lost = [...arrivalsIn(await newestSave(store, world))].flatMap(([identity, name]) =>
    safe.has(identity) ? [] : name,
  );
  const named =
    lost.slice(0, MAX_NAMED).join(", ") +
    (lost.length > MAX_NAMED ? ` and ${lost.length - MAX_NAMED} more` : "");
  const count = forgotten - cursor === 1 ? "1 transfer" : `${forgotten - cursor} transfers`;
  return {
    text: json,
    loss:
      `The save is older than the retention of transfers (TRANSFER_RETENTION_DAYS), and "${world}" has no record left of ${count} since. ` +
      `Going back to it would lose whatever arrived by those${lost.length > 0 ? `: ${named}` : ""}. Whatever left by those would exist twice.`,
  };
}

/** The entities of a save that have travelled, each as a message would name it, by identity. */
function arrivalsIn({ entities = [] }: Partial<SavedWorld>): Map<string, string> {
  return new Map(
    (entities as SavedEntity[]).flatMap(({ origin, prefab, id, name }) =>
      origin === undefined ? [] : [[origin, `${prefab} ${id}${name ? ` ${JSON.stringify(name)}` : ""}`]],
    ),
  );
}

/** Gives an empty object if the newest save cannot be read, which may be the reason for the rollback. */
async function newestSave(store: Store, world: string): Promise<Partial<SavedWorld>> {
  const [newest] = await store.saves(world);
  return newest
    ? store
        .read(world, newest.id)
        .then(JSON.parse)
        .catch(() => ({}))
    : {};
}
