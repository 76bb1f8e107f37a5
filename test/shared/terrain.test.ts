import * as sim from "keelson/sim";
import { expect, test } from "vitest";
import { ASHORE, coast } from "../sim/scenes.ts";

test("a search of the terrain that would never end throws", () => {
  const world = coast();
  expect(() => sim.canStand(world, undefined, ASHORE, 1e9)).toThrow(/Cannot search the terrain/);
  expect(() => world.terrain.overlap({ x: 1e300, z: 0 }, 1, "water")).toThrow(/Cannot search the terrain/);
});

test.each([Number.POSITIVE_INFINITY, 1e300, 40])("an inset of %d gives a point inside a shape", (inset) => {
  const galleon = coast().spawn("galleon", { x: 100, z: 0 });
  for (const point of [sim.keepInside(galleon, ASHORE, inset), sim.besideEdge(galleon, ASHORE, -inset)])
    expect(sim.gapTo(galleon, point)).toBeLessThan(-0.5);
});
