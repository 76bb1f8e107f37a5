import { igniteDeck } from "keelson/sim";
import { expect, test } from "vitest";
import { all, ashore, crewedBoat, equip, healthOf, listen, OK, on, refused, until } from "../../scenes.ts";

test.each([
  ["chair", 10],
  ["steering_wheel", 10],
  ["anchor", 20],
  ["mast", 30],
  ["winch", 30],
])("a %s that is lit with a torch is burnt after %d s", (prefab, seconds) => {
  const { world, thing, player } = ashore(prefab);
  const heard = listen(world);
  expect(world.act(player, "light", on(thing))).toEqual(refused("missing_item"));
  equip(player, "torch");
  expect(world.act(player, "light", on(thing))).toEqual(OK);
  expect(until(world, () => thing.hasTag("burnt"))).toBe(seconds * 30);
  expect([heard("onignite").length, heard("onburnt").length, thing.hasTag("fire")]).toEqual([1, 1, false]);
  expect(world.act(player, "light", on(thing))).toEqual(refused("burnt"));
});

test("what is put out in time works again", () => {
  const { world, thing, player } = ashore("chair");
  const heard = listen(world);
  equip(player, "torch");
  world.act(player, "light", on(thing));
  expect(world.act(player, "sit", on(thing))).toEqual(refused("burning"));
  expect(world.act(player, "extinguish", on(thing))).toEqual(OK);
  world.run({ seconds: 20 });
  expect(heard("onextinguish")).toHaveLength(1);
  expect(world.act(player, "sit", on(thing))).toEqual(OK);
});

test.each([
  ["boat", 200 - 10],
  ["ancient_boat", 400 - 6],
])("a fire on a %s burns until it is put out", (prefab, health) => {
  const { world, boat, sailor } = crewedBoat({ prefab });
  equip(sailor, "torch");
  world.act(sailor, "light", on(boat));
  world.run({ ticks: 59 });
  world.act(sailor, "extinguish", on(all(world, "deck_fire")[0]));
  world.run({ seconds: 2 });
  expect(healthOf(boat)).toBeCloseTo(health);
  expect(all(world, "deck_fire")).toEqual([]);
});

test("a deck has five fire points, and a sixth try costs nobody their seat", () => {
  const { world, boat, sailor, fit } = crewedBoat();
  equip(sailor, "torch");
  for (let point = 0; point < 5; point++) world.act(sailor, "light", on(boat));
  const points = all(world, "deck_fire").map(({ x, z }) => `${x},${z}`);
  expect(points.sort()).toEqual(["-2.5,0", "0,-2.5", "0,0", "0,2.5", "2.5,0"]);
  world.act(sailor, "sit", on(fit("chair")));
  expect(world.act(sailor, "light", on(boat))).toEqual(refused("burning"));
  expect(sailor.occupying).toBeDefined();
  until(world, () => boat.removed);
  expect(all(world, "deck_fire")).toEqual([]);
});

test("ice does not burn", () => {
  const { boat } = crewedBoat({ prefab: "ice_floe" });
  expect(igniteDeck(boat, boat.position)).toBe("wrong_target");
});
