import type { Entity } from "../kernel/entities/entity.ts";
import { sortById } from "../kernel/entities/entity-set.ts";
import { gapTo } from "../kernel/index.ts";
import { WalkablePlatform } from "../mechanics/platforms/index.ts";
import { absentAboard } from "../mechanics/players/player.ts";
import { Walker } from "../mechanics/walking/walker.ts";

/** The characters who are hopping to a deck, whether or not they have taken off. */
export function hoppersTo(deck: Entity): Entity[] {
  if (!deck.has(WalkablePlatform) || deck.inLimbo) return [];
  return deck.world.entitiesAwake(Walker).filter((each) => {
    const { hop } = each.get(Walker);
    return hop !== null && (hop.deck === null ? gapTo(deck, hop.aim) <= 0 : hop.deck === deck.id);
  });
}

/** All that goes when an entity does, itself included, by rising id. */
export function partyOf(root: Entity): Entity[] {
  const inFlight = hoppersTo(root).filter((each) => each.hasTag("airborne"));
  const party = new Set([root, ...inFlight]);
  // The set grows while it is walked.
  for (const member of party)
    for (const others of [member.riders, member.held, member.occupants, absentAboard(member)])
      for (const other of others) party.add(other);
  return sortById([...party]);
}
