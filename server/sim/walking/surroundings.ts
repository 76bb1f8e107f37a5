import type { Surroundings } from "../../../shared/walker.ts";
import type { Entity } from "../kernel/entity.ts";
import type { World } from "../kernel/world.ts";
import { charactersAboard, WalkablePlatform } from "../platforms/platform.ts";
import { Solid } from "../platforms/solid.ts";
import { Walker } from "./walker.ts";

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
      obstaclesNear: (deck, point, reach) =>
        deck ? deck.ridersWith(Solid) : world.space.solids.near(point, reach),
      isMoving: (deck) => !deck.hasTag("boat") || deck.hasTag("boat_moving"),
      isFull,
    };
    known.set(world, around);
  }
  return around;
}

/** Those already hopping there count too, so that two cannot both take the last place. */
function isFull(deck: Entity): boolean {
  if (deck.hasTag("walkableplatform_full")) return true;
  const capacity = deck.find(WalkablePlatform)?.capacity ?? null;
  if (capacity === null) return false;
  const incoming = deck.world
    .roster(Walker)
    .awake.list.filter((each) => each.get(Walker).hop?.deck === deck.id);
  return charactersAboard(deck).length + incoming.length >= capacity;
}
