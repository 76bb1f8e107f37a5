import { Boat, Spin, setShape, toWorld, velocityOf } from "keelson/sim";
import { describe, expect, test } from "vitest";
import { asText, box } from "../../../shared/shape/slow.ts";
import { coast, OFFSHORE, until } from "../../scenes.ts";

describe("a game's platform that turns", () => {
  /** A paddle 20 u long, and a boat that its tip will sweep into. */
  function sweep(radiansPerSecond) {
    const world = coast();
    const paddle = world.spawn("deck", { ...OFFSHORE, properties: { shape: asText([box(-10, -1, 10, 1)]) } });
    const at = toWorld({ ...OFFSHORE, rotation: Math.sign(radiansPerSecond) * 0.8 }, { x: 8, z: 0 });
    const boat = world.spawn("boat", at);
    world.step();
    paddle.add(Spin, { radiansPerSecond });
    const hits = [];
    world.observe((entity, event, data) => entity === boat && event === "on_collide" && hits.push(data));
    return { world, boat, hits };
  }

  test.each([0.3, -0.8, 2])("at %f rad/s gives a boat that it pushes the velocity of its travel", (rate) => {
    const { world, boat, hits } = sweep(rate);
    const start = boat.position;
    for (let tick = 0; tick < 90 && !boat.removed; tick++) {
      const [from, hitsBefore] = [boat.position, hits.length];
      world.step();
      if (hits.length > hitsBefore) continue;
      expect(velocityOf(boat).x).toBeCloseTo((boat.x - from.x) * 30, 3);
      expect(velocityOf(boat).z).toBeCloseTo((boat.z - from.z) * 30, 3);
    }
    expect(Math.hypot(boat.x - start.x, boat.z - start.z)).toBeGreaterThan(1);
  });

  test("gives that velocity even if it is a hull aground", () => {
    const world = coast();
    const wreck = world.spawn("boat", { x: -1, z: 0, properties: { tags: ["invincible"] } });
    setShape(wreck, [box(-14, -1, 14, 1)]);
    const boat = world.spawn("boat", toWorld({ x: -1, z: 0, rotation: 0.6 }, { x: 12, z: 0 }));
    world.step();
    expect(wreck.get(Boat).brakes).toEqual(["grounded"]);
    wreck.add(Spin, { radiansPerSecond: 0.3 });
    const start = boat.position;
    until(world, () => boat.z !== start.z);
    const from = boat.position;
    world.step();
    expect(boat.z - from.z).toBeGreaterThan(0.05);
    expect(velocityOf(boat).z).toBeCloseTo((boat.z - from.z) * 30, 3);
  });

  test("strikes at the speed of the part that touches", () => {
    const { world, boat, hits } = sweep(0.3);
    until(world, () => hits.length > 0);
    const arm = Math.sqrt(8 ** 2 - (boat.radius + 1) ** 2);
    expect(hits[0].speed).toBeCloseTo(0.3 * arm, 1);
  });
});
