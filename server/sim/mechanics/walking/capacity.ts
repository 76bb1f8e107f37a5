import type { Entity, Refusal } from "../../kernel/index.ts";
import { charactersAboard, WalkablePlatform } from "../platforms/index.ts";
import { Walker } from "./walker.ts";

/** Those already hopping to a deck count too, so that two cannot both take its last place. */
export function whyNoRoomAboard(newcomer: Entity, deck: Entity): Refusal {
  const capacity = deck.find(WalkablePlatform)?.capacity ?? null;
  if (capacity === null || !newcomer.hasTag("character")) return undefined;
  const isIncoming = (each: Entity): boolean => each !== newcomer && each.get(Walker).hop?.deck === deck.id;
  const incoming = deck.world.entitiesAwake(Walker).filter(isIncoming);
  return charactersAboard(deck).length + incoming.length < capacity ? undefined : "platform_full";
}
