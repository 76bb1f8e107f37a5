import { carried, changeHealth, createWorld, distance, encodeTiles, setHealth } from "keelson/sim";
import { describe, expect, test } from "vitest";
import {
  all,
  coast,
  crewedBoat,
  equip,
  field,
  healthOf,
  isAshore,
  listen,
  OFFSHORE,
  playerAt,
  refused,
  until,
} from "./scenes.ts";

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

describe("drowning", () => {
  test("takes control away, washes ashore after 3 s and wakes 4 s later", () => {
    const world = coast();
    const heard = listen(world);
    const victim = playerAt(world, OFFSHORE);
    world.move(victim, 0, 1);
    expect(world.act(victim, "drop", { item: "oar" })).toEqual(refused("busy"));
    expect(victim.position).toEqual(OFFSHORE);
    expect(until(world, () => victim.hasTag("washed_ashore"))).toBe(89);
    expect(until(world, () => heard("on_washed_ashore").length > 0)).toBe(120);
    expect([victim.hasTag("drowning"), isAshore(victim)]).toEqual([false, true]);
  });

  test.each([
    ["basic", 150, 125, 100, 8],
    ["basic", 40, 30, 100, 8],
    ["basic", 20, 20, 100, 8],
    ["shallow", 150, 150 - 25 / 3, 33, 9],
  ])(
    "in %s water from %d health leaves %d, %d wetness and %d of 10 stacks",
    (far, before, after, wetness, stacks) => {
      const { world, boat, sailor } = crewedBoat({ far, tuning: { player: { kit: { oar: 11 } } } });
      setHealth(sailor, before);
      world.act(sailor, "row", { x: 200, z: 0 });
      const inHand = carried(sailor)[0];
      world.remove(boat);
      world.run({ seconds: 3 });
      expect(healthOf(sailor)).toBeCloseTo(after);
      expect([field(sailor, "wetness"), carried(sailor).length, inHand.holder]).toEqual([
        wetness,
        stacks,
        undefined,
      ]);
    },
  );

  test.each(["invincible", "amphibious"])("spares the %s, until they are no longer", (tag) => {
    const world = coast();
    const swimmer = playerAt(world, OFFSHORE, tag);
    world.run({ seconds: 1 });
    expect(swimmer.tags).not.toContain("drowning");
    swimmer.removeTag(tag);
    world.step();
    expect(swimmer.tags).toContain("drowning");
  });

  test("ends at once for someone who is fished out", () => {
    const { world, boat } = crewedBoat();
    const victim = playerAt(world, { x: 200, z: 0 });
    equip(victim, "torch");
    victim.teleport(boat.position);
    world.run({ seconds: 8 });
    expect([victim.platform, healthOf(victim)]).toEqual([boat, 150]);
  });

  test.each([
    ["deep", [0, 1, 2, 3]],
    ["shallow", [0]],
  ])("from %s water leads to the islands %j, counted from the nearest", (outside, expected) => {
    const tiles = encodeTiles(60, 3, (column) => (column % 10 < 3 ? "land" : outside));
    const bounds = { minX: -100, minZ: -100, maxX: 300, maxZ: 100 };
    const terrain = { bounds, origin: { x: 0, z: 0 }, columns: 60, rows: 3, tiles, outside };
    const world = createWorld({ map: { terrain, spawnPoints: [], objects: [] } });
    const victims = Array.from({ length: 40 }, () => world.spawn("deckhand", { x: -20, z: 0 }));
    world.run({ seconds: 3 });
    expect([...new Set(victims.map(({ x }) => Math.floor(x / 40)))].sort()).toEqual(expected);
  });
});
