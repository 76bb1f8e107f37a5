import type { Entity, Refusal } from "../../kernel/index.ts";
import { charactersAboard, WalkablePlatform } from "../platforms/index.ts";
import { Walker } from "./walker.ts";

/** Those already hopping there count too, so that two cannot both take the last place. `newcomer` itself does not. */
export function hasRoomAboard(deck: Entity, newcomer?: Entity): boolean {
  const capacity = deck.find(WalkablePlatform)?.capacity ?? null;
  if (capacity === null) return true;
  const incoming = deck.world
    .entitiesAwake(Walker)
    .filter((each) => each !== newcomer && each.get(Walker).hop?.deck === deck.id);
  return charactersAboard(deck).length + incoming.length < capacity;
}

export const whyNoRoomAboard = (entity: Entity, deck: Entity): Refusal =>
  entity.hasTag("character") && !hasRoomAboard(deck, entity) ? "platform_full" : undefined;
