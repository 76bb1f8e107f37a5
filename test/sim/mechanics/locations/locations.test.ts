import {
  distance,
  dynamicLocationOf,
  forgetLocation,
  forgetLocations,
  locationOf,
  locationsOf,
  pushBoat,
  rememberLocation,
  toWorld,
} from "keelson/sim";
import { expect, test } from "vitest";
import { ASHORE, ashore, crewedBoat, reloaded } from "../../scenes.ts";

test("a location is remembered, kept, overwritten and forgotten", () => {
  const { player } = ashore("chair");
  rememberLocation(player, "home", ASHORE);
  rememberLocation(player, "home", { x: 1, z: 2 }, { keepExisting: true });
  expect(locationOf(player, "home")).toEqual(ASHORE);
  rememberLocation(player, "home", { x: 1, z: 2 });
  expect(locationOf(player, "home")).toEqual({ x: 1, z: 2 });
  forgetLocation(player, "home");
  expect(locationOf(player, "home")).toBeUndefined();
});

test("one on a deck follows its travel and rotation, through a save, and freezes when the deck goes", () => {
  const scene = crewedBoat({ properties: { spin: 1 } });
  rememberLocation(scene.sailor, "nest", toWorld(scene.boat, { x: 2, z: 0 }));
  pushBoat(scene.boat, { x: 3, z: 0 });
  const [world, boat, sailor] = reloaded(scene.world, scene.boat, scene.sailor);
  world.run({ seconds: 2 });
  const there = toWorld(boat, { x: 2, z: 0 });
  expect(dynamicLocationOf(sailor, "nest").platform).toBe(boat);
  expect(distance(locationOf(sailor, "nest"), there)).toBeLessThan(1e-9);
  world.remove(boat);
  expect(dynamicLocationOf(sailor, "nest")).toEqual({
    x: expect.closeTo(there.x),
    z: expect.closeTo(there.z),
  });
});

test("a point that is not finite, a long name and one too many are errors", () => {
  const { player } = ashore("chair", {}, { tuning: { limits: { locations: 1 } } });
  expect(() => rememberLocation(player, "a", { x: Number.NaN, z: 0 })).toThrow(/cannot remember/);
  expect(() => rememberLocation(player, "a".repeat(65), ASHORE)).toThrow(/64 characters/);
  rememberLocation(player, "a", ASHORE);
  expect(() => rememberLocation(player, "b", ASHORE)).toThrow(/limit/);
});

test("all that an entity remembers can be listed, and forgotten at once", () => {
  const { boat, sailor } = crewedBoat();
  rememberLocation(sailor, "home", ASHORE);
  rememberLocation(sailor, "bow", { x: 103, z: 0 });
  boat.teleport({ x: 200, z: 0 });
  expect(Object.fromEntries(locationsOf(sailor))).toEqual({ home: ASHORE, bow: { x: 203, z: 0 } });
  forgetLocations(sailor);
  expect(locationsOf(sailor).size).toBe(0);
});
