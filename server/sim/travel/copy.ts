import type { Parcel } from "../kernel/commands/travel.ts";
import { layOut } from "../saves/changes.ts";
import type { SavedEntity, SavedWorld } from "../saves/format.ts";

/**
 * Turns a save into that of another world, for an import under a new name. Every entity and every parcel in it gets an
 * identity of its own, so nothing that later happens to the original's can be taken for the copy's.
 */
export function asCopy(saveJson: string, lineage: string, cursor: number): string {
  const { entities, ...head } = JSON.parse(saveJson) as SavedWorld;
  const outbox = head.travel?.outbox?.map(
    (parcel, at): Parcel => ({
      ...parcel,
      id: `${lineage}:copy-${at + 1}`,
      travellers: (parcel.entities as SavedEntity[]).map(({ id }) => `${lineage}:${id}`),
    }),
  );
  const travel = { lineage, cursor: cursor || undefined, sent: head.travel?.sent, outbox };
  const lines = (entities as SavedEntity[]).map((entity) => JSON.stringify({ ...entity, origin: undefined }));
  const { plugins, terrain, spawnPoints, ...leading } = head;
  return layOut(JSON.stringify({ ...leading, travel, plugins, terrain, spawnPoints }), lines).join("");
}
