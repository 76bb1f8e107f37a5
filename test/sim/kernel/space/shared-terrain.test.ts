import { createWorld, loadWorld } from "keelson/sim";
import { expect, test } from "vitest";

test("worlds share a terrain only if its data is the same", () => {
  const world = createWorld({ seed: 1 });
  expect(createWorld({ seed: 1 }).terrain).toBe(world.terrain);
  expect(loadWorld(world.save()).terrain).toBe(world.terrain);
  expect(createWorld({ seed: 2 }).terrain.data.tiles).not.toBe(world.terrain.data.tiles);
});
