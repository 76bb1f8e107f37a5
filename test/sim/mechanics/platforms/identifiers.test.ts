import { loadWorld, platformUid, platformWithUid, WalkablePlatform } from "keelson/sim";
import { describe, expect, test } from "vitest";
import { ASHORE, coast, crewedBoat, OFFSHORE, reloaded } from "../../scenes.ts";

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

describe("an edit", () => {
  test("of a platform's identifier moves the counter, and may not repeat another's", () => {
    const { world, boat } = crewedBoat();
    const raft = world.spawn("raft", { x: 200, z: 0 });
    boat.edit(WalkablePlatform).uid = 5;
    world.step();
    expect(platformUid(raft)).toBe(10_006);
    raft.edit(WalkablePlatform).uid = 5;
    expect(() => world.step()).toThrow(/raft \d+: uid/);
  });
});
