import { disembark, embark, hopTo, Solid, toWorld, Walker } from "keelson/sim";
import { describe, expect, test } from "vitest";
import { coast, crewedBoat, isAshore, on, playerAt } from "../../scenes.ts";
import { inFlight, land, pair } from "./hop-scenes.ts";

const wall = (world, x, radius = 0.5, spacing = 0.5) =>
  Array.from({ length: 33 }, (_, index) =>
    world.spawn("sea_stack", { x, z: (index - 16) * spacing, properties: { radius } }),
  );

describe("an obstacle", () => {
  test.each([
    ["on the shore", -0.2],
    ["in the water", 0.6],
  ])("%s stops a hop either way", (_, x) => {
    const { world, boat, sailor } = crewedBoat({ at: { x: 5.2, z: 0 } });
    wall(world, x);
    const lubber = playerAt(world, { x: -1.3, z: 0 });
    sailor.moveTo({ x: -3.6, z: 0 });
    expect([disembark(sailor, { x: -2, z: 0 }), embark(lubber, boat)]).toEqual(["blocked", "blocked"]);
    world.move(sailor, -1, 0);
    world.move(lubber, 1, 0);
    world.run({ seconds: 1 });
    expect([sailor.platform, isAshore(lubber)]).toEqual([boat, true]);
  });

  test.each([
    ["left", 0, 3],
    ["aimed at", 1, -3.3],
  ])("on the deck that is %s stops a hop", (_, index, x) => {
    const { world, from, to, sailor } = pair("boat", 0, () => ({ x: 0, z: 8 }));
    sailor.moveTo({ x: 2, z: 0 });
    world.spawn("mast", toWorld([from, to][index], { x, z: 0 }));
    expect(embark(sailor, to)).toBe("blocked");
  });

  test("is no place to land, but a bather can hop out of its pool", () => {
    const { world, fit, board } = crewedBoat();
    const other = world.spawn("boat", { x: 108.2, z: 0 });
    const pool = fit("hot_spring", 2.5, 0);
    const bather = board(0.8, 0);
    expect(hopTo(bather, pool.position)).toBe("blocked");
    world.act(bather, "bathe", on(pool));
    world.run({ seconds: 1 });
    expect(embark(bather, other)).toBeUndefined();
    land(bather);
    expect(bather.platform).toBe(other);
  });

  test("that appears in mid-flight sends the hopper back", () => {
    const { world, boat, sailor } = crewedBoat();
    const other = world.spawn("boat", { x: 110.5, z: 0 });
    sailor.moveTo({ x: 3.6, z: 0 });
    inFlight(sailor, other);
    world.spawn("sea_stack", { x: 106, z: 0, properties: { radius: 0.3 } });
    land(sailor);
    expect(sailor.platform).toBe(boat);
  });

  test.each([
    [0.1, 0.2, 0.4],
    [0.1, 0.9, 0.4],
    [0.5, 1.8, 0.5],
    [0.1, 0.15, 0.05],
  ])(
    "of radius %d, every %d u, holds a walker of radius %d at the greatest speed",
    (radius, spacing, body) => {
      const world = coast({ tuning: { walking: { runSpeed: 12 } } });
      wall(world, -20, radius, spacing);
      const runners = Array.from({ length: 12 }, (_, index) => {
        const runner = playerAt(world, { x: -22 - index * 0.07, z: index * 0.08 });
        runner.radius = body;
        runner.edit(Walker).speedMultiplier = 2;
        return runner;
      });
      for (const runner of runners) world.move(runner, 1, 0);
      world.run({ ticks: 8 });
      expect(Math.max(...runners.map(({ x }) => x))).toBeLessThan(-20);
    },
  );

  test("that is round lets a fast walker slide by", () => {
    const world = coast({ tuning: { walking: { runSpeed: 12 } } });
    world.spawn("locator", { x: -20, z: 0 }).add(Solid);
    const runner = playerAt(world, { x: -22, z: 0.1 });
    runner.edit(Walker).speedMultiplier = 2;
    world.move(runner, 1, 0);
    world.run({ ticks: 10 });
    expect(runner.x).toBeGreaterThan(-17);
  });
});
