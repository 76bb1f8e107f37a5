import { gapTo, raycast, setShape, shapeText, toWorld } from "keelson/sim";
import { describe, expect, test } from "vitest";
import { near } from "../../mechanics/walking/deck-scenes.ts";
import { ASHORE, coast, crewedBoat, OFFSHORE, on } from "../../scenes.ts";

describe("a ray", () => {
  test("hits the first wall, sitter or hull, at the point, on a deck that has turned", () => {
    const { world, boat, sailor, board } = crewedBoat({
      prefab: "galleon",
      at: { ...OFFSHORE, rotation: 1 },
    });
    const at = (x, z) => toWorld(boat, { x, z });
    const cast = (from, to, filter) => {
      const hit = raycast(world, from, to, filter);
      return hit && [hit.entity.prefab, hit.point, hit.distance];
    };
    const hitAt = (prefab, { x, z }, distance) => [prefab, near(x, z), expect.closeTo(distance)];
    const sitter = board(-5, 0);
    world.act(sitter, "sit", on(boat.riders.find(({ prefab }) => prefab === "chair")));
    world.run({ seconds: 1 });
    expect(cast(at(-3, 0), at(-20, 0), (each) => each.prefab !== "chair")).toEqual(
      hitAt("player", at(-5.9, 0), 2.9),
    );
    expect(cast(at(-3, 1), at(-20, 1))).toEqual(hitAt("wall", at(-3.5, 1), 0.5));
    expect(cast(at(0, 7), at(0, -7))).toEqual(hitAt("galleon", at(0, 3), 4));
    expect(cast(sailor.position, at(0, 20))).toBeUndefined();
    expect(cast(at(-5, 5), at(5, 5))).toBeUndefined();
    expect(cast(at(0, 7), at(0, 7))).toBeUndefined();
    expect(() => raycast(world, at(0, 0), { x: Number.NaN, z: 0 })).toThrow("Cannot cast a ray");
  });

  test("that is aimed at a corner does not slip between its sides", () => {
    const world = coast();
    const wall = world.spawn("wall", { ...ASHORE, rotation: 0.3 });
    setShape(wall, shapeText.parse("-1,0 0,-1 1,0 0,1"));
    for (let x = -9; x < -2; x += 0.37) {
      const hit = raycast(world, toWorld(wall, { x, z: 0 }), toWorld(wall, { x: 5, z: 0 }));
      expect(gapTo(wall, hit.point)).toBeCloseTo(0, 6);
      expect(hit.distance).toBeCloseTo(-1 - x, 6);
    }
  });
});
