import {
  changeHealth,
  distance,
  Health,
  MAX_COORDINATE_U,
  resetHealth,
  setHealth,
  startOccupy,
  takeWheel,
} from "keelson/sim";
import { describe, expect, test } from "vitest";
import { stepSoundly } from "../../every-route/routes.ts";
import { all, coast, crewedBoat, healthOf, isAshore, listen, OFFSHORE, until } from "../../scenes.ts";

describe("a boat that dies", () => {
  test("warns those aboard, and is gone 3.75 s later", () => {
    const { world, boat, sailor, fit } = crewedBoat();
    const chair = fit("chair");
    const heard = listen(world);
    const start = world.tick;
    changeHealth(boat, -500);
    changeHealth(boat, -500);
    until(world, () => boat.removed);
    const story = (name) => heard(name).map(({ entity, tick }) => [entity, tick - start]);
    expect(story("death")).toEqual([[boat, 0]]);
    expect(story("abandon_ship")).toEqual([sailor, chair].map((each) => [each, 0]));
    expect(story("onpresink")).toEqual([[sailor, 23]]);
    expect(story("onsink")).toEqual([boat, sailor, chair].map((each) => [each, 113]));
  });

  test.each([
    ["boat", "boards", 3],
    ["grass_boat", "cut_grass", 6],
    ["ice_floe", "boards", 0],
  ])("a %s leaves %s: %d", (prefab, wreckage, count) => {
    const { world, boat } = crewedBoat({ prefab });
    setHealth(boat, 0);
    until(world, () => boat.removed);
    expect(all(world, wreckage).filter((item) => item.hasTag("floating"))).toHaveLength(count);
  });

  test("leaves items floating or on the bottom, amphibians swimming, and the rest destroyed", () => {
    const { world, boat, fit } = crewedBoat();
    const [log, hammer, otter, chair] = ["log", "hammer", "otter", "chair"].map((prefab) => fit(prefab));
    const buoy = fit("stool", 1, 0, { tags: "ignorewalkableplatformdrowning" });
    world.remove(boat);
    expect([log.hasTag("floating"), hammer.hasTag("salvage"), otter.hasTag("swimming")]).toEqual([
      true,
      true,
      true,
    ]);
    expect([chair.removed, buoy.removed]).toEqual([true, false]);
    expect(until(world, () => log.removed, 20_000)).toBe(600 * 30);
  });

  test("sends its crew to one shore, and apart from each other there", () => {
    const { world, boat, sailor, fit, board } = crewedBoat();
    const crew = [sailor, board(), board()];
    const chair = fit("chair");
    const heard = listen(world);
    world.remove(boat);
    world.run({ seconds: 3 });
    const shore = heard("onsink", sailor)[0].data.shore_pt;
    expect(heard("onsink", chair)[0].data).toEqual({ boat: boat.id, shore_pt: null });
    for (const [index, each] of crew.entries()) {
      expect(heard("onsink", each)[0].data.shore_pt).toEqual(shore);
      expect(isAshore(each)).toBe(true);
      expect(Math.abs(distance(each, shore) - 3.5)).toBeLessThanOrEqual(1.5 + 1e-9);
      expect(distance(each, crew[(index + 1) % 3])).toBeGreaterThan(1.5);
    }
  });
});

test.each([
  [1.5, false],
  [0.3, true],
])("a deck that shrinks to %s u loses what is left over water, as in sinking", (radius, drowns) => {
  const { world, boat, fit, board } = crewedBoat();
  const [wheel, chair] = [fit("steering_wheel", 0, 3), fit("chair", 3, 0)];
  const lost = [wheel, chair, fit("mast", -3, 0), fit("anchor", -2, -2), fit("boat_leak", 0, -3)];
  const [log, stool, buoy] = [fit("log", 2, -2), fit("stool", 0.2, 0), fit("chair", 6, 0)];
  const crew = [board(0, 2), board(2, 0)];
  expect([takeWheel(crew[0], wheel), startOccupy(crew[1], chair)]).toEqual([undefined, undefined]);
  world.run({ seconds: 1 });
  boat.radius = radius;
  stepSoundly(world);
  world.run({ seconds: 1 });
  expect(lost.filter((each) => !each.removed)).toEqual([]);
  // Those who lose a place leap to the deck, if there is room to stand on it.
  expect(crew.map((each) => [each.hasTag("drowning"), each.platform === boat, each.occupying])).toEqual(
    crew.map(() => [drowns, !drowns, undefined]),
  );
  expect([log.hasTag("floating"), stool.platform === boat, buoy.removed]).toEqual([true, true, false]);
});

test.each([
  ["setHealth", (boat) => setHealth(boat, 100)],
  ["resetHealth", (boat) => resetHealth(boat, 100)],
  ["an edit", (boat) => Object.assign(boat.edit(Health), { value: 100 })],
])("a sinking boat stays dead after %s, and dies once", (_, heal) => {
  const { world, boat } = crewedBoat();
  const heard = listen(world);
  setHealth(boat, 0);
  world.step();
  heal(boat);
  stepSoundly(world);
  expect([boat.hasTag("dead"), healthOf(boat), heard("death").length]).toEqual([true, 0, 1]);
});

test("a boat that sinks at the limit of all coordinates leaves its wreckage within it", () => {
  const world = coast();
  const boat = world.spawn("grass_boat", OFFSHORE);
  setHealth(boat, 0);
  world.run({ seconds: 3.5 });
  for (let tick = 0; !boat.removed && tick < 30; tick++) {
    boat.moveTo({ x: MAX_COORDINATE_U, z: MAX_COORDINATE_U });
    world.step();
  }
  expect(boat.removed).toBe(true);
});
