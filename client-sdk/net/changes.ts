import { type Decoder, getRawChangesCallback } from "@colyseus/schema";
import type { EntityState } from "../../shared/schema.ts";
import { applyTextEdit } from "../../shared/text-edit.ts";

/**
 * Applies each text edit as it is decoded, so that the state always holds whole texts. The function that it returns
 * gives the structures that have changed since it was last called.
 */
export function followChanges(decoder: Decoder): () => ReadonlySet<object> {
  let changed = new Set<object>();
  getRawChangesCallback(decoder, (changes) => {
    for (const { ref, field, value } of changes) {
      if (field === "textEdit") applyTextEdit(ref as EntityState, value as string);
      changed.add(field === "textEdit" ? (ref as EntityState).texts : ref);
    }
  });
  return () => {
    const taken = changed;
    changed = new Set();
    return taken;
  };
}
