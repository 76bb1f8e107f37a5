import { createWorld } from "keelson/sim";
import { expect, test } from "vitest";
import { crewedBoat, listen, on } from "../scenes.ts";

test("the same seed and commands give the same state, and another seed does not", () => {
  const play = (seed) => {
    const world = createWorld({ seed });
    world.move(world.join("ana"), 1, 0);
    world.run({ seconds: 10 });
    return world.hash();
  };
  expect(play(7)).toBe(play(7));
  expect(play(7)).not.toBe(play(8));
});

test("a world at rest does no tick work and changes no entity", () => {
  const { world, boat, sailor, fit } = crewedBoat({ prefab: "sloop" });
  fit("anchor", 2, 2, { lowered: true });
  world.act(sailor, "take_wheel", on(boat.riders.find((rider) => rider.prefab === "steering_wheel")));
  world.run({ seconds: 1 });
  const entities = () => JSON.parse(world.save()).entities;
  const before = entities();
  const heard = listen(world);
  world.run({ seconds: 10 });
  expect(before.flatMap((entity) => entity.awake ?? [])).toEqual([]);
  expect(entities()).toEqual(before);
  expect(heard("settled")).toEqual([]);
});
