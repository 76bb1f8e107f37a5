import { convertPoint, WORLD } from "../../../../shared/frames.ts";
import type { Surroundings } from "../../../../shared/walker.ts";
import { type Entity, length, type Point, type Tag, type World, whyNotBoard } from "../../kernel/index.ts";
import { motionOf, WalkablePlatform } from "../platforms/index.ts";

const NO_DECKS: readonly Entity[] = [];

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
        deck ? deck.ridersWith("solid") : world.space.solids.near(point, reach),
      decksOverhanging(deck, point, reach) {
        const { overhang, platforms } = world.space;
        if (overhang === undefined) return NO_DECKS;
        // A deck at sea finds only itself, and a count round its centre needs no conversion and no list.
        const isAlone =
          deck?.inLimbo === false && platforms.count(deck, length(point.x, point.z) + reach + overhang) === 1;
        return isAlone ? NO_DECKS : platforms.around(convertPoint(point, deck, WORLD), reach + overhang);
      },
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

/** At least the entities with a tag that are near a world point or ride a deck that is, by rising id. */
export const entitiesAround = (world: World, point: Point, reach: number, tag: Tag): Entity[] =>
  world.space
    .roots(point, reach)
    .flatMap((root) => [root, ...root.riders])
    .filter((each) => each.hasTag(tag))
    .sort((a, b) => a.id - b.id);
