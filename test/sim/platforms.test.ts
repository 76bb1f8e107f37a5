import {
  distance,
  loadWorld,
  platformUid,
  platformWithUid,
  playersAboard,
  pushBoat,
  setFull,
  stow,
  WalkablePlatform,
} from "keelson/sim";
import { describe, expect, test } from "vitest";
import { ASHORE, coast, crewedBoat, listen, OFFSHORE, playerAt, reloaded } from "./scenes.ts";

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
    ["stowed", (boat) => stow(boat)],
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

describe("walkableplatform_full", () => {
  test("follows a raft's capacity, which only characters count against", () => {
    const { world, boat: raft, fit, board } = crewedBoat({ prefab: "raft" });
    fit("chair");
    expect(raft.tags).not.toContain("walkableplatform_full");
    const second = board();
    expect(raft.tags).toContain("walkableplatform_full");
    world.leave(second);
    expect(raft.tags).not.toContain("walkableplatform_full");
  });

  test("can be set from outside, and refuses one long push once", () => {
    const { world, boat } = crewedBoat({ at: { x: 4.3, z: 0 } });
    const hopper = playerAt(world, { x: -1, z: 0 });
    const heard = listen(world);
    setFull(boat, true);
    world.move(hopper, 1, 0);
    world.run({ seconds: 2 });
    expect(heard("hop_refused").map(({ data }) => data)).toEqual([
      { platform: boat.id, reason: "platform_full" },
    ]);
    setFull(boat, false);
    world.run({ seconds: 1 });
    expect(hopper.platform).toBe(boat);
  });

  test("from outside puts nobody off, not even one who logs out and in", () => {
    const { world, boat, sailor } = crewedBoat();
    setFull(boat, true);
    world.leave(sailor);
    world.join(sailor.name);
    world.step();
    expect(sailor.platform).toBe(boat);
  });
});

describe("identifiers", () => {
  function twoBoats() {
    const world = coast();
    return { world, first: world.spawn("boat", OFFSHORE), second: world.spawn("boat", { x: 200, z: 0 }) };
  }

  test("count from 0 in order of need, are saved, and are never reused", () => {
    const { world, first, second } = twoBoats();
    expect([second, first, second].map(platformUid)).toEqual([0, 1, 0]);
    world.remove(first);
    const [loaded, same] = reloaded(world, second);
    expect([platformWithUid(loaded, 0), platformWithUid(loaded, 1)]).toEqual([same, undefined]);
    expect(platformUid(loaded.spawn("boat", OFFSHORE))).toBe(2);
  });

  test("one loaded above the counter moves it 10000 clear, and a duplicate is taken away", () => {
    const { world, first, second } = twoBoats();
    [first, second].map(platformUid);
    const loaded = loadWorld(world.save().replace('"uid":1', '"uid":50'));
    expect(platformUid(loaded.spawn("raft", ASHORE))).toBe(10_051);
    const twice = loadWorld(world.save().replace('"uid":1', '"uid":0'));
    expect([first, second].map(({ id }) => platformUid(twice.entity(id)))).toEqual([0, 2]);
  });
});
