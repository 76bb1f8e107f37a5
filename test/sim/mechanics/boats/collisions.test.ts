import { Boat, distance, pushBoat, velocityOf } from "keelson/sim";
import { describe, expect, test } from "vitest";
import { coast, crewedBoat, healthOf, listen, speedOf } from "../../scenes.ts";
import { OPEN } from "./scenes.ts";

describe("collisions", () => {
  test("a shore stops a hull, takes three quarters of its speed, and hurts it once", () => {
    const { world, boat } = crewedBoat({ at: { x: 4.05, z: 0 } });
    const heard = listen(world);
    pushBoat(boat, { x: -4.25, z: 0 });
    world.step();
    expect(velocityOf(boat).x).toBeCloseTo(-4.24 / 4, 2);
    world.run({ ticks: 20 });
    expect(heard("on_collide").map(({ data }) => data)).toMatchObject([{ other: null, alignment: 1 }]);
    expect(boat.x).toBeGreaterThanOrEqual(4);
    expect(healthOf(boat)).toBe(171);
  });

  test("the edge of the world holds a boat in", () => {
    const { world, boat } = crewedBoat({ at: { x: 2040, z: 0 } });
    pushBoat(boat, { x: 5, z: 0 });
    world.run({ seconds: 5 });
    expect(boat.x).toBeCloseTo(2044, 4);
  });

  test.each([
    [undefined, 0.75],
    [2, 0.75 * 0.35],
  ])("a sea stack that breaks at %s takes %d of the speed", (breaksAtSpeed, share) => {
    const { world, boat } = crewedBoat();
    const stack = world.spawn("sea_stack", { x: 105.55, z: 0, properties: { breaksAtSpeed } });
    pushBoat(boat, { x: 4, z: 0 });
    world.step();
    expect(speedOf(boat)).toBeCloseTo(3.99 * (1 - share), 2);
    expect(stack.removed).toBe(breaksAtSpeed !== undefined);
  });

  test.each([0, 1])("ramming costs both boats the same, when the rammer is boat %d", (rammer) => {
    const world = coast();
    const boats = [0, 1].map((index) => world.spawn("boat", { x: index === rammer ? 100 : 108.05, z: 0 }));
    pushBoat(boats[rammer], { x: 4.25, z: 0 });
    world.run({ ticks: 5 });
    expect(boats.map(healthOf)).toEqual([171, 171]);
    expect(speedOf(boats[1 - rammer])).toBeGreaterThan(3);
  });

  test("bodies that are already parting take no push and no damage", () => {
    const world = coast();
    const [behind, ahead] = [100, 108.01].map((x) => world.spawn("boat", { x, z: 0 }));
    const heard = listen(world);
    // The boat behind moves first, into the space that the faster one is about to leave.
    pushBoat(behind, { x: 4, z: 0 });
    pushBoat(ahead, { x: 5, z: 0 });
    world.step();
    expect(behind.get(Boat).contacts).toHaveLength(1);
    expect(heard("on_collide")).toEqual([]);
    expect(speedOf(behind)).toBeCloseTo(4, 1);
  });

  test("a fleet that sails into one shore never overlaps", () => {
    const world = coast();
    const fleet = Array.from({ length: 9 }, (_, index) => {
      const at = { x: 6 + 9 * (index % 3), z: 9 * Math.floor(index / 3) - 9 };
      const boat = world.spawn("boat", {
        ...at,
        rotation: Math.atan2(-at.z, -at.x),
        properties: { tags: "invincible" },
      });
      world.spawn("malbatross_mast", { ...at, properties: OPEN });
      return boat;
    });
    let closest = Number.POSITIVE_INFINITY;
    for (let tick = 0; tick < 600; tick++) {
      world.step();
      for (const [index, boat] of fleet.entries()) {
        if (Math.abs(boat.z) < 40) closest = Math.min(closest, boat.x - 4);
        for (const other of fleet.slice(0, index)) closest = Math.min(closest, distance(boat, other) - 8);
      }
    }
    expect(closest).toBeGreaterThanOrEqual(0);
    expect(closest).toBeLessThan(0.01);
  });

  test.each([[[]], [["DECOR"]]])("a boat makes way for a new or grown rock with the tags %j", (tags) => {
    const { world, boat } = crewedBoat();
    const rock = world.spawn("sea_stack", { x: 104.5, z: 0, properties: { tags } });
    expect(distance(boat, rock)).toBeGreaterThanOrEqual(5.5);
    world.step();
    rock.radius += 2;
    world.run({ ticks: 2 });
    expect(distance(boat, rock)).toBeGreaterThanOrEqual(7.5);
  });
});
