import { randomBytes } from "node:crypto";
import { crc32 } from "node:zlib";

// A lineage is a line of saves in which an id always means the same entity. It starts with the name of the world whose
// travel log those saves follow, and it starts the lasting identity of each entity that was made there.

export const newLineage = (world: string): string => `${world}/${randomBytes(6).toString("hex")}`;

export const isLineageOf = (world: string, lineage: string): boolean => lineage.startsWith(`${world}/`);

/** The lineage under which a save opens. A save that has none of this world's gets the same one each time. */
export const lineageOnOpening = (world: string, saved: string): string =>
  isLineageOf(world, saved) ? saved : `${world}/${crc32(saved)}`;
