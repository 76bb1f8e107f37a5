import type { Entity } from "../../entity.ts";

/** A wildcard and the dash beside it, which mean nothing to a player. */
const WILDCARD = /[-_.]?\*[-_.]?/;

/** The words that say where a gate leads. */
export function gateSign({ fields }: Entity): string {
  // The field has its full name in a game that has a field `to` of its own.
  const to = String(fields["keelson:to"] ?? fields.to ?? "");
  return `To ${to.replace(WILDCARD, " ").trim() || "another world"}`;
}
