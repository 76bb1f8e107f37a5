import { distance, polar, Spin, toWorld, Walker } from "keelson/sim";
import { describe, expect, test } from "vitest";
import { asText, box } from "../../../shared/shape/slow.ts";
import { ASHORE, coast, OFFSHORE, playerAt } from "../../scenes.ts";

const ORIGIN = { x: 0, z: 0 };
const HEXAGON = [Array.from({ length: 6 }, (_, at) => polar(ORIGIN, (at * Math.PI) / 3, 4))];

const wallAt = (world, at, ...polygons) =>
  world.spawn("wall", { ...at, properties: { shape: asText(polygons) } });
const rockAt = (world, at, radius) => world.spawn("sea_stack", { ...at, properties: { radius } });

/** Holds a direction, and gives where the walker is in its own frame after each tick. */
const press = (walker, { x, z }, ticks) =>
  Array.from({ length: ticks }, () => {
    walker.world.move(walker, x, z);
    walker.world.step();
    return { x: walker.x, z: walker.z };
  });

function expectRest(walker, direction) {
  const path = press(walker, direction, 90).slice(-20);
  expect(Math.max(...path.map((point) => distance(point, path[0])))).toBeLessThan(1e-9);
  return path[0];
}

describe("a walker that is pressed into a corner comes to rest", () => {
  test.each([0, 0.03])("of a hexagonal deck that turns at %d rad/s", (radiansPerSecond) => {
    const world = coast();
    const deck = world.spawn("deck", { ...OFFSHORE, properties: { shape: asText(HEXAGON) } });
    deck.add(Spin, { radiansPerSecond });
    const end = expectRest(playerAt(world, toWorld(deck, { x: 1, z: 0.4 })), { x: 1, z: 0 });
    expect(end).toEqual({ x: expect.closeTo(4 - 0.4 / Math.sin(Math.PI / 3), 5), z: expect.closeTo(0, 5) });
  });

  test("in the galleon's bow", () => {
    const world = coast();
    const walker = playerAt(world, toWorld(world.spawn("galleon", OFFSHORE), { x: 5, z: 1 }));
    expect(expectRest(walker, { x: 1, z: 0 }).z).toBeCloseTo(0, 6);
  });

  test.each([10, 45, 90, 120, 160])("of %d° between two walls", (degrees) => {
    const world = coast();
    for (const side of [-1, 1])
      wallAt(
        world,
        { ...ASHORE, rotation: Math.PI + (side * degrees * Math.PI) / 360 },
        box(0, 0, 12, side * 0.2),
      );
    const half = (degrees * Math.PI) / 360;
    const end = expectRest(playerAt(world, { x: ASHORE.x - 8, z: 0.1 }), { x: 1, z: 0 });
    expect(end).toEqual({ x: expect.closeTo(ASHORE.x - 0.5 / Math.sin(half), 5), z: expect.closeTo(0, 5) });
  });

  test("between a rock and the shore", () => {
    const world = coast();
    const rock = rockAt(world, { x: -1.6, z: 0 }, 1);
    const end = expectRest(playerAt(world, { x: -0.7, z: -4 }), { x: 0.3, z: 1 });
    expect([end.x, distance(end, rock)]).toEqual([expect.closeTo(-0.5, 6), expect.closeTo(1.5, 6)]);
  });

  test("between a mast and a round rim", () => {
    const world = coast();
    const boat = world.spawn("boat", OFFSHORE);
    const mast = world.spawn("mast", toWorld(boat, { x: 3, z: 0 }));
    const end = expectRest(playerAt(world, toWorld(boat, { x: 3.2, z: -1.4 })), { x: 0.4, z: 1 });
    expect([distance(end, ORIGIN), distance(end, mast)]).toEqual([
      expect.closeTo(3.6, 6),
      expect.closeTo(0.7, 6),
    ]);
  });
});

describe("a walker keeps its pace past the seam", () => {
  const LEANING = { x: 0.96, z: 0.28 };
  const expectPace = (walker) => {
    const [start, end] = [walker.z, press(walker, LEANING, 60).at(-1)];
    expect(end.z - start).toBeCloseTo(60 * 0.2 * LEANING.z, 6);
  };

  test("between two walls", () => {
    const world = coast();
    wallAt(world, ASHORE, box(0, 0, 0.2, 5));
    wallAt(world, ASHORE, box(0, -5, 0.2, 0));
    expectPace(playerAt(world, { x: ASHORE.x - 0.5, z: -2 }));
  });

  test("between the shore and a wall that is flush with it", () => {
    const world = coast();
    wallAt(world, ORIGIN, box(0, 0, 1, 5));
    expectPace(playerAt(world, { x: -0.5, z: -2 }));
  });
});

test("a direction that an edit has made too long does not carry a walker into a wall", () => {
  const world = coast();
  wallAt(world, ASHORE, box(0, -5, 0.2, 5));
  const walker = playerAt(world, { x: ASHORE.x - 3, z: 0 });
  world.move(walker, 1, 0);
  world.step();
  walker.edit(Walker).held = { x: 20, z: 0 };
  world.run({ ticks: 30 });
  expect(walker.x).toBeCloseTo(ASHORE.x - 0.5);
});
