import type { Surroundings } from "../../../../shared/walker.ts";
import { type Entity, type World, whyNotBoard } from "../../kernel/index.ts";
import { motionOf, Solid, WalkablePlatform } from "../platforms/index.ts";
import { mayBeOverhung } from "./walls-aboard.ts";

const known = new WeakMap<World, Surroundings<Entity>>();

/** The world as the shared walk step sees it. */
export function surroundingsOf(world: World): Surroundings<Entity> {
  let around = known.get(world);
  if (!around) {
    around = {
      terrain: world.terrain,
      tuning: world.tuning.walking,
      deck(id) {
        const deck = world.entity(id);
        return deck?.has(WalkablePlatform) && !deck.inLimbo ? deck : undefined;
      },
      decksNear: (point, reach) => world.space.platforms.near(point, reach),
      decksAround: (point, reach) => world.space.platforms.around(point, reach),
      obstaclesNear: (deck, point, reach) =>
        deck ? deck.ridersWith(Solid) : world.space.solids.near(point, reach),
      mayBeOverhung,
      motionOf,
      isBoat: (deck) => deck.hasTag("boat"),
      hasRim: (deck) => !deck.hasTag("no_rim"),
      isFull(deck, walkerId) {
        const walker = world.entity(walkerId);
        return deck.hasTag("walkableplatform_full") || (!!walker && !!whyNotBoard(walker, deck));
      },
    };
    known.set(world, around);
  }
  return around;
}
