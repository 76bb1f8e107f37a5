import { carried, createWorld, Drownable, encodeTiles, setHealth } from "keelson/sim";
import { describe, expect, test } from "vitest";
import { stepSoundly } from "../../every-route/routes.ts";
import {
  ASHORE,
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
} from "../../scenes.ts";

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

test("coming to need air, or ceasing to swim, takes effect at sea", () => {
  const world = coast();
  const [ghost, swimmer] = [playerAt(world, ASHORE), playerAt(world, OFFSHORE, "amphibious")];
  ghost.drop(Drownable);
  ghost.teleport(OFFSHORE);
  const merman = playerAt(world, OFFSHORE, "invincible");
  world.step();
  ghost.add(Drownable);
  swimmer.removeTag("amphibious");
  merman.addTag("amphibious");
  stepSoundly(world);
  const states = [ghost, swimmer, merman].map((each) =>
    ["drowning", "swimming"].filter((tag) => each.hasTag(tag)),
  );
  expect(states).toEqual([["drowning"], ["drowning"], ["swimming"]]);
});
