import { bathersOf, canStand, distance, lockPlace } from "keelson/sim";
import { expect, test } from "vitest";
import { ashore, OK, on } from "../../scenes.ts";

const ELSEWHERE = { x: -30, z: 20 };

test.each([2, 30])("a teleported pool takes along one who was locked in %i ticks after jumping", (ticks) => {
  const { world, thing: pool, player } = ashore("hot_spring");
  expect(world.act(player, "bathe", on(pool))).toEqual(OK);
  world.run({ ticks });
  lockPlace(player);
  pool.teleport(ELSEWHERE);
  world.run({ seconds: 1 });
  expect([bathersOf(pool), distance(player.position, ELSEWHERE)]).toEqual([[player], expect.closeTo(0.6)]);
});

test("a teleported pool leaves an unlocked bather on its feet", () => {
  const { world, thing: pool, player } = ashore("hot_spring");
  world.act(player, "bathe", on(pool));
  world.run({ seconds: 1 });
  pool.teleport(ELSEWHERE);
  world.run({ seconds: 1 });
  expect([bathersOf(pool), canStand(world, undefined, player, player.radius)]).toEqual([[], true]);
});
