import * as sim from "keelson/sim";
import { describe, expect, test } from "vitest";
import { ASHORE, ashore, field, OK, on, refused } from "../../scenes.ts";

describe("a place that is full for others is not so for its holder", () => {
  test.each(["chair", "stool"])("on a %s, who changes pose and calls off a hop", (prefab) => {
    const { world, thing: seat, player, beside } = ashore(prefab);
    world.act(player, "sit", on(seat));
    world.run({ seconds: 1 });
    expect(world.act(player, "sit", on(seat, { pose: "floor" }))).toEqual(OK);
    world.act(player, "release");
    expect(world.act(player, "sit", on(seat))).toEqual(OK);
    world.run({ seconds: 1 });
    expect([field(player, "pose"), sim.distance(player, seat)]).toEqual(["floor", 0]);
    expect(world.act(beside(), "sit", on(seat))).toEqual(refused("occupied"));
    expect(sim.offeredActions(seat).has("sit")).toBe(false);
  });

  test.each([
    ["steering_wheel", {}, "take_wheel", OK, "occupied"],
    ["hot_spring", { capacity: 1 }, "bathe", refused("already_done"), "NOSPACE"],
  ])("at a %s", (prefab, properties, action, again, forOthers) => {
    const { world, thing, player, beside } = ashore(prefab, properties);
    world.act(player, action, on(thing));
    world.run({ seconds: 1 });
    expect(world.act(player, action, on(thing))).toEqual(again);
    expect(world.act(beside(), action, on(thing))).toEqual(refused(forOthers));
  });
});

test("no tie is made with an entity of another world", () => {
  const [{ world, thing, player }, other] = [ashore("chair"), ashore("chair")];
  const before = world.hash();
  expect(() => world.remove(other.thing)).toThrow(/not an entity of this world/);
  expect(() => sim.startOccupy(other.player, thing)).toThrow(/not an entity of this world/);
  expect(() => sim.stow(player, other.thing)).toThrow(/not an entity of this world/);
  expect(() => sim.stow(player, 0)).toThrow(/0 is not an entity/);
  expect(world.hash()).toBe(before);
});

test("amendPlace changes only the spot and the pose, and refuses bad ones", () => {
  const { world, thing, player } = ashore("chair");
  sim.startOccupy(player, thing);
  expect(() => sim.amendPlace(player, { spot: { x: Number.NaN, z: 0 } })).toThrow(/is not a point/);
  sim.amendPlace(player, { pose: "floor", host: world.spawn("bench", ASHORE) });
  expect([player.occupying.host, player.occupying.pose]).toEqual([thing, "floor"]);
});
