import { isChange, PatchedSave } from "../../sim/saves/changes.ts";
import { hasCode, reasonOf, StoreError } from "../errors.ts";
import { type PackedSave, unpack } from "./codec.ts";

// A chain is a whole save and the changes that follow it, which have the next ids with no gap.

/** Bounds the play that one damaged piece can cost, and the time that reading a chain takes. */
const MAX_CHANGES = 600;
/** A small world's changes outgrow its whole save in seconds. Each whole save may cost a pruning, so a chain may always grow this far. */
const FEW_CHANGES = 50;
const SHORT_LENGTH = 1024 * 1024;

/** The chain that a live world is adding to. Its lengths are those of the uncompressed text. */
export interface Chain {
  base: number;
  wholeLength: number;
  changes: number;
  changesLength: number;
}

/** Whether a change may be added. A whole save is due once the changes are longer than it, which keeps its cost in proportion. */
export function hasRoom({ wholeLength, changes, changesLength }: Chain, length: number): boolean {
  const total = changesLength + length;
  return changes < MAX_CHANGES && (total < wholeLength || (changes < FEW_CHANGES && total < SHORT_LENGTH));
}

export interface Piece extends PackedSave {
  id: number;
  base: number | null;
}

/** A stored piece is damaged or missing, and with it every later save of its chain. */
class BrokenChainError extends StoreError {
  readonly piece: number;

  constructor(message: string, piece: number) {
    super("damaged", message);
    this.piece = piece;
  }
}

/** Rebuilds the whole text of a save from `pieces`, which are the stored rows of its chain up to that save. */
export async function* assembling(world: string, pieces: Piece[]): AsyncGenerator<void, string> {
  const { id: last, base } = pieces.at(-1) as Piece;
  let id = Math.min(base ?? last, last);
  try {
    let save: PatchedSave | undefined;
    for (const piece of pieces) {
      if (piece.id !== id || piece.base !== (save ? base : null)) throw new Error("it is missing");
      const text = await unpack(piece);
      if (isChange(text) !== (save !== undefined))
        throw new Error(save ? "it is no change" : "it is a change, and is stored as a whole save");
      if (base === null) return text;
      yield;
      if (save) save.apply(text);
      else save = new PatchedSave(text);
      if (save.tick !== piece.tick)
        throw new Error(`it holds tick ${save.tick}, and is stored as ${piece.tick}`);
      id++;
    }
    yield;
    return (save as PatchedSave).text();
  } catch (error) {
    const through = id === last ? "" : `its chain runs through save ${id}, and `;
    const message = `Save ${last} of world "${world}" cannot be read: ${through}${reasonOf(error)}`;
    throw hasCode(error, "too_large")
      ? new StoreError("too_large", message)
      : new BrokenChainError(message, id);
  }
}

/** The oldest save that a failure to load `id` shows to be damaged too. */
export const damagedFrom = (error: unknown, id: number): number =>
  error instanceof BrokenChainError ? error.piece : id;
