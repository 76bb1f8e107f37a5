import { defineAction, definePlugin, distance, isBusy, offeredActions, perform, z } from "keelson/sim";
import { describe, expect, test } from "vitest";
import {
  ASHORE,
  ashore,
  coast,
  crewedBoat,
  field,
  OK,
  on,
  playerAt,
  refused,
  reloaded,
} from "../../scenes.ts";

describe("an action", () => {
  test.each([
    ["unknown_action", "fly", {}],
    ["unknown_action", "constructor", {}],
    ["malformed", "sit", undefined],
    ["malformed", "sit", { target: "1" }],
    ["malformed", "sit", { target: 1, extra: true }],
    ["malformed", "row", { x: Number.NaN, z: 0 }],
    ["malformed", "steer", { x: 1e300, z: 0 }],
    ["no_such_entity", "sit", { target: 9999 }],
    ["wrong_target", "take_wheel", { target: 1 }],
    ["not_steering", "steer", { x: 0, z: 0 }],
    ["not_hauling", "heave", {}],
    ["not_aboard", "row", { x: 0, z: 0 }],
    ["missing_item", "drop", { item: "torch" }],
  ])("refused as %s (%s, %j) changes nothing", (reason, action, args) => {
    const { world, thing, player } = ashore("chair");
    world.act(player, "sit", on(thing));
    world.run({ seconds: 1 });
    const [untouched] = reloaded(world);
    untouched.step();
    expect(world.act(player, action, args)).toEqual(refused(reason));
    expect(world.hash()).toBe(untouched.hash());
  });

  test("is checked for reach when it is applied, and does not reach on to a deck", () => {
    const { world, fit } = crewedBoat({ at: { x: 4.1, z: 0 } });
    const [far, near] = [playerAt(world, { x: -9, z: 0 }), playerAt(world, { x: -0.5, z: 0 })];
    const chair = fit("chair", -3.4, 0);
    expect(distance(near.position, chair.position)).toBeLessThan(2.5);
    expect(world.act(near, "sit", on(chair))).toEqual(refused("out_of_reach"));
    expect(world.act(far, "sit", on(world.spawn("chair", { x: -11.6, z: 0 })))).toEqual(
      refused("out_of_reach"),
    );
  });

  test("is offered to clients only while it could work", () => {
    const { world, thing, player } = ashore("chair");
    expect(offeredActions(thing).get("sit")).toBe(2.5);
    world.act(player, "sit", on(thing));
    expect(offeredActions(thing).has("sit")).toBe(false);
    expect([field(player, "occupying"), field(player, "host")]).toEqual(["seat", thing.id]);
  });
});

describe("ok means that it happened", () => {
  test("to sitting again before the hop off ends, and in another pose", () => {
    const { world, thing, player } = ashore("bench");
    world.act(player, "sit", on(thing));
    world.run({ seconds: 1 });
    world.act(player, "release");
    expect(world.act(player, "sit", on(thing, { pose: "floor" }))).toEqual(OK);
    world.run({ seconds: 1 });
    expect([field(player, "pose"), player.position]).toEqual(["floor", ASHORE]);
  });

  test("to an action whose run returns what it made, while a promise is an error", () => {
    const action = (name, run) => defineAction({ name, args: z.object({}), run });
    const actions = [action("whittle", ({ actor }) => actor), action("wait", () => Promise.resolve())];
    const { world, player } = ashore("chair", {}, { plugins: [definePlugin({ name: "hobbies", actions })] });
    expect(world.act(player, "whittle")).toEqual(OK);
    expect(() => perform(player, "wait", {})).toThrow(/"wait" is async/);
  });
});

test("a plugin's busy tag refuses actions while it lasts, and only in a world with that plugin", () => {
  const plugins = [definePlugin({ name: "naps", busyTags: ["napping"] })];
  const { world, thing, player } = ashore("chair", {}, { plugins });
  player.addTag("napping");
  expect(isBusy(player)).toBe(true);
  expect(world.act(player, "sit", on(thing))).toEqual(refused("busy"));
  expect(isBusy(playerAt(coast(), ASHORE, "napping"))).toBe(false);
  player.removeTag("napping");
  expect(world.act(player, "sit", on(thing))).toEqual(OK);
});
