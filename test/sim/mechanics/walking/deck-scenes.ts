import { toWorld } from "keelson/sim";
import { expect } from "vitest";
import { asText } from "../../../shared/shape/slow.ts";
import { coast, OFFSHORE, playerAt } from "../../scenes.ts";

export function onDeck(polygons, start, at = OFFSHORE) {
  const world = coast();
  const deck = world.spawn("deck", { ...at, properties: { shape: asText(polygons) } });
  return { world, deck, walker: playerAt(world, toWorld(deck, start)) };
}

export function walk(walker, x, z, ticks) {
  for (let tick = 0; tick < ticks; tick++) {
    walker.world.move(walker, x, z);
    walker.world.step();
  }
  return { x: walker.x, z: walker.z };
}

export const near = (x, z) => ({ x: expect.closeTo(x, 3), z: expect.closeTo(z, 3) });
