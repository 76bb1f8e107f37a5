import type { Sliced } from "../slices.ts";

const OPENING = '"entities":[\n';
const BETWEEN = ",\n";
const CLOSING = "\n]}";

/** Parsing this much text takes about a millisecond. */
export const PIECE_LENGTH = 64 * 1024;

/** `JSON.parse`, a piece at a time if the text has a line for each entity, as every save is written. */
export function* parsingJson(text: string): Sliced<unknown> {
  const opening = text.indexOf(OPENING);
  if (opening < 0 || text.length <= PIECE_LENGTH || !text.endsWith(CLOSING)) return JSON.parse(text);
  const end = text.length - CLOSING.length;
  try {
    let start = opening + OPENING.length;
    const save: { entities: unknown[] } = JSON.parse(text.slice(0, start) + CLOSING);
    while (start <= end) {
      yield;
      const found = text.indexOf(BETWEEN, start + PIECE_LENGTH);
      const stop = found < 0 ? end : found;
      const piece: unknown[] = JSON.parse(`[${text.slice(start, stop)}]`);
      if (piece.length === 0) throw new SyntaxError("An entity is missing");
      for (const entity of piece) save.entities.push(entity);
      start = stop + 1;
    }
    return save;
  } catch {
    // It is laid out in some other way, or damaged. Parsing all of it tells which, and where.
    return JSON.parse(text);
  }
}
