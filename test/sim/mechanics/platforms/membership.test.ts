import {
  changeFrame,
  definePlugin,
  distance,
  playersAboard,
  pushBoat,
  stow,
  unstow,
  WalkablePlatform,
} from "keelson/sim";
import { describe, expect, test } from "vitest";
import { boatAtRest } from "../../late-work.ts";
import { ASHORE, coast, crewedBoat, reloaded } from "../../scenes.ts";

describe("membership", () => {
  test("takes in what has its centre within the radius, players included", () => {
    const { boat, sailor, fit } = crewedBoat();
    const [inside, outside] = [fit("chair", 3.99, 0), fit("chair", 0, 4.01)];
    expect(boat.riders).toEqual([sailor, inside]);
    expect(outside.platform).toBeUndefined();
    expect(playersAboard(boat)).toEqual([sailor]);
  });

  test.each(["ignorewalkableplatforms", "activeprojectile", "flying", "FX", "DECOR", "herd"])(
    "leaves out what is tagged %s, for as long as it is",
    (tag) => {
      const { world, boat, fit } = crewedBoat();
      const chair = fit("chair", 1, 0, { tags: [tag] });
      expect(chair.platform).toBeUndefined();
      chair.removeTag(tag);
      world.step();
      expect(chair.platform).toBe(boat);
      chair.addTag(tag);
      world.step();
      expect(chair.platform).toBeUndefined();
    },
  );

  test("riders move and turn with the deck, and keep their own coordinates", () => {
    const { world, boat, fit } = crewedBoat({ properties: { spin: Math.PI / 2 } });
    const chair = fit("chair", 2, 0);
    const local = { x: chair.x, z: chair.z };
    pushBoat(boat, { x: 3, z: 0 });
    world.run({ ticks: 29 });
    expect({ x: chair.x, z: chair.z }).toEqual(local);
    expect(distance(chair.position, { x: boat.x, z: boat.z + 2 })).toBeLessThan(1e-9);
  });

  test("a deck takes aboard what it comes under, and pushes flotsam aside", () => {
    const { world, boat, fit } = crewedBoat();
    const [chair, log] = [fit("chair", 5, 0), fit("log", 5, 1)];
    pushBoat(boat, { x: 3, z: 0 });
    world.run({ seconds: 2 });
    expect([chair.platform, log.platform]).toEqual([boat, undefined]);
    expect(distance(log, boat)).toBeGreaterThan(4);
  });

  test.each([
    ["removed", (boat) => boat.world.remove(boat)],
    ["stripped of its component", (boat) => boat.drop(WalkablePlatform)],
  ])("a platform that is %s under way breaks nothing", (_, invalidate) => {
    const { world, boat, sailor } = crewedBoat();
    pushBoat(boat, { x: 3, z: 0 });
    world.step();
    invalidate(boat);
    world.step();
    expect(sailor.platform).toBeUndefined();
    expect(sailor.tags).toContain("drowning");
    expect(reloaded(world)[0].hash()).toBe(world.hash());
  });
});

test("a game's platform carries riders through an obstacle, and a growing boat pushes flotsam aside", () => {
  const { world, boat, sailor } = crewedBoat();
  const log = world.spawn("log", { x: 106, z: 0 });
  boat.radius = 7;
  world.step();
  expect([log.platform, log.x]).toEqual([undefined, expect.closeTo(107.3)]);

  const deck = world.spawn("locator", { x: 200, z: 0 });
  deck.add(WalkablePlatform);
  sailor.teleport(deck);
  world.spawn("sea_stack", { x: 210, z: 0 });
  while (deck.x < 220) {
    deck.moveTo({ x: deck.x + 0.25, z: 0 });
    world.step();
  }
  expect(sailor.position).toEqual({ x: 220, z: 0 });
});

describe("changeFrame", () => {
  test("refuses what is no platform of the same world, and changes nothing", () => {
    const { world, sailor, fit } = boatAtRest();
    const [chair, foreign] = [fit("chair"), crewedBoat().boat];
    const before = world.hash();
    expect(() => changeFrame(sailor, chair)).toThrow(/cannot stand on chair/);
    expect(() => changeFrame(sailor, foreign)).toThrow(/not an entity of this world/);
    expect(world.hash()).toBe(before);
  });

  test("does nothing to a platform, which a ship carries by stowing it", () => {
    const { world, boat } = boatAtRest();
    const launch = { x: boat.x + 12, z: boat.z };
    const raft = world.spawn("raft", launch);
    const before = world.hash();
    changeFrame(raft, boat);
    expect(world.hash()).toBe(before);

    expect(stow(raft, boat)).toBeUndefined();
    expect(boat.held).toEqual([raft]);
    unstow(raft, launch);
    expect([raft.inLimbo, raft.position]).toEqual([false, launch]);
  });

  test("does not outlast the next tick where geometry says otherwise", () => {
    const { world, boat, fit, late } = boatAtRest();
    const [aboard, afar] = [fit("oar"), world.spawn("oar", ASHORE)];
    late(() => [changeFrame(aboard, undefined), changeFrame(afar, boat)]);
    world.step();
    expect([aboard.platform, afar.platform]).toEqual([boat, undefined]);
  });
});

test("a plugin's `moved` hears of what has moved, once it stands on its deck", () => {
  const heard = [];
  const moved = (entity) => heard.push([entity, entity.platform]);
  const { world, boat } = crewedBoat({ plugins: [definePlugin({ name: "tracks", moved })] });
  const chair = world.spawn("chair", ASHORE);
  world.run({ seconds: 1 });
  heard.length = 0;
  chair.moveTo(boat);
  world.step();
  expect(heard).toEqual([[chair, boat]]);
});

test("a platform with no size gets a radius of 4", () => {
  const deck = coast().spawn("locator", ASHORE);
  deck.add(WalkablePlatform);
  expect(deck.radius).toBe(4);
});
