import { embark, polar, pushBoat, TICK_S, velocityOf, WalkablePlatform } from "keelson/sim";
import { expect } from "vitest";
import { coast, playerAt, until } from "../../scenes.ts";

export const ORIGIN = { x: 0, z: 0 };
export const FAR = { x: 500, z: 0 };

/** A game's own deck, which is no boat. */
export function ownDeck(world, at, radius = 4) {
  const deck = world.spawn("locator", at);
  deck.radius = radius;
  deck.add(WalkablePlatform);
  world.step();
  return deck;
}

/** Two decks with 1 u between their rims, which `step` keeps at `velocity(tick)`. The sailor faces the second. */
export function pair(kind, bearing, velocity, options = {}) {
  const world = coast();
  const decks = [FAR, polar(FAR, bearing, 9)].map((at) =>
    kind === "boat" ? world.spawn("boat", { ...at, properties: options }) : ownDeck(world, at),
  );
  const sailor = playerAt(world, polar(FAR, bearing, 3));
  let tick = 0;
  const step = () => {
    const { x, z } = velocity(tick++);
    for (const deck of decks) {
      if (kind === "boat") pushBoat(deck, { x: x - velocityOf(deck).x, z: z - velocityOf(deck).z });
      else deck.moveTo({ x: deck.x + x * TICK_S, z: deck.z + z * TICK_S });
    }
    world.step();
  };
  step();
  return { world, from: decks[0], to: decks[1], sailor, step };
}

export function inFlight(hopper, target) {
  expect(embark(hopper, target)).toBeUndefined();
  until(hopper.world, () => hopper.hasTag("airborne"), 10);
  hopper.world.run({ ticks: 3 });
}

export const land = (hopper) => until(hopper.world, () => !hopper.hasTag("hopping"), 120);
