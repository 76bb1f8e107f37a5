import { canStand, changeFrame, Solid, setShape, toWorld } from "keelson/sim";
import { describe, expect, test } from "vitest";
import { asText, box } from "../../../shared/shape/slow.ts";
import { coast, OFFSHORE, playerAt, reloaded } from "../../scenes.ts";

/** It reaches from the middle of one boat right across the next. */
const BOOM = [box(0, -1, 0.01, 14)];

/** Two boats side by side, and a walker on the second who is 2 u west of its middle. */
function moored() {
  const world = coast();
  const carrier = world.spawn("boat", OFFSHORE);
  const boat = world.spawn("boat", { x: OFFSHORE.x, z: 9 });
  return { world, carrier, boat, walker: playerAt(world, toWorld(boat, { x: -2, z: 0 })) };
}

const spawnBoom = (world, at = OFFSHORE) =>
  world.spawn("wall", { ...at, properties: { shape: asText(BOOM) } });

function walkEast(walker) {
  for (let tick = 0; tick < 20; tick++) {
    walker.world.move(walker, 1, 0);
    walker.world.step();
  }
  return walker.x;
}

describe("a wall that overhangs its boat", () => {
  test.each(
    Object.entries({
      "spawned there": ({ world }) => spawnBoom(world),
      "one of a hundred"({ world }) {
        for (let count = 1; count < 100; count++) world.spawn("galleon", { x: 300, z: 10 * count });
        spawnBoom(world);
      },
      "given its shape there"({ world }) {
        const post = world.spawn("sea_stack", { ...OFFSHORE, properties: { radius: 0.2 } });
        world.step();
        setShape(post, BOOM);
      },
      "made solid there"({ world }) {
        const thing = world.spawn("locator", OFFSHORE);
        setShape(thing, BOOM);
        world.step();
        thing.add(Solid);
      },
      "teleported there": ({ world }) => spawnBoom(world, { x: 300, z: 0 }).teleport(OFFSHORE),
      "put in its frame"({ world, carrier }) {
        const wall = spawnBoom(world, { x: 300, z: 0 });
        changeFrame(wall, carrier);
        wall.moveTo({ x: 0, z: 0 });
      },
    }),
  )("stops a walker on another boat, when it is %s", (_, build) => {
    const scene = moored();
    build(scene);
    expect([walkEast(scene.walker), scene.walker.platform]).toEqual([expect.closeTo(-0.5), scene.boat]);
    expect(canStand(scene.world, scene.boat, { x: 0, z: 0 }, 0.5)).toBe(false);
  });

  test("stops one after a load, and not once it is removed", () => {
    const scene = moored();
    const boom = spawnBoom(scene.world);
    const [world, walker, wall] = reloaded(scene.world, scene.walker, boom);
    expect(walkEast(walker)).toBeCloseTo(-0.5);
    world.remove(wall);
    expect(walkEast(walker)).toBeGreaterThan(2);
  });

  test("stops a walker on land", () => {
    const world = coast();
    const boat = world.spawn("boat", { x: 5, z: 0 });
    const wall = world.spawn("wall", { x: 5, z: 0, properties: { shape: asText([box(-14, 0, 1, 0.01)]) } });
    const walker = playerAt(world, { x: -4, z: -2 });
    world.move(walker, 0, 1);
    world.run({ ticks: 20 });
    expect([wall.platform, walker.z]).toEqual([boat, expect.closeTo(-0.5)]);
  });

  test("pushes aside someone on another boat where it appears", () => {
    const { world, boat, walker } = moored();
    walker.teleport(toWorld(boat, { x: -0.1, z: 0 }));
    spawnBoom(world);
    expect([walker.x, walker.platform]).toEqual([expect.closeTo(-0.5), boat]);
  });
});
