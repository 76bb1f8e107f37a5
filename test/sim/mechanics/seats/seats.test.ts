import {
  distance,
  eject,
  ignite,
  Sittable,
  Spin,
  sittersOf,
  socketInWorld,
  socketsOf,
  startOccupy,
} from "keelson/sim";
import { describe, expect, test } from "vitest";
import { ASHORE, ashore, equip, field, listen, OK, on, refused, until } from "../../scenes.ts";

function seated(prefab = "chair") {
  const scene = ashore(prefab);
  scene.world.act(scene.player, "sit", on(scene.thing));
  scene.world.run({ seconds: 1 });
  return { ...scene, heard: listen(scene.world) };
}

describe("a seat", () => {
  test("is reserved as the sit begins, and freed when the hop off ends", () => {
    const { world, thing, player } = ashore("chair");
    const heard = listen(world);
    expect(world.act(player, "sit", on(thing))).toEqual(OK);
    expect([thing.hasTag("cansit"), heard("becomeunsittable").length]).toEqual([false, 1]);
    world.run({ seconds: 1 });
    expect(player.position).toEqual(ASHORE);
    expect(world.act(player, "release")).toEqual(OK);
    expect(until(world, () => thing.hasTag("cansit"))).toBe(5);
    expect(heard("becomesittable")).toHaveLength(1);
    expect(distance(player, thing)).toBeCloseTo(1);
    expect(world.act(player, "release")).toEqual(refused("nothing_to_release"));
  });

  test("is left by a new direction, and not by a key that is still down", () => {
    const { world, thing, player } = ashore("chair");
    world.move(player, -1, 0);
    world.act(player, "sit", on(thing));
    world.move(player, -1, 0);
    world.run({ seconds: 1 });
    expect(sittersOf(thing)).toEqual([player]);
    world.move(player, 0, 1);
    world.run({ seconds: 1 });
    expect(player.z).toBeGreaterThan(4);
  });

  test("on fire warns its sitter, and once burnt ejects it for good", () => {
    const { world, thing, player, heard } = seated();
    ignite(thing);
    expect(heard("sittableonfire", player)[0].data).toEqual({ seat: thing.id });
    expect(until(world, () => !player.occupying)).toBe(305);
    expect(thing.tags).not.toContain("cansit");
    expect(startOccupy(player, thing)).toBe("burnt");
  });

  test("a hammer blow ejects the sitter, who answers by leaving", () => {
    const { world, thing, player, beside, heard } = seated();
    const vandal = beside();
    equip(vandal, "hammer");
    world.act(vandal, "hammer", on(thing));
    expect([heard("hammered").length, heard("becomeunsittable").length, sittersOf(thing)]).toEqual([
      1,
      1,
      [player],
    ]);
    world.run({ seconds: 1 });
    expect(thing.tags).toContain("cansit");
  });

  test("ejecting only signals to a sitter that cannot walk", () => {
    const { world, thing } = ashore("chair");
    const doll = world.spawn("log", ASHORE);
    startOccupy(doll, thing);
    eject(thing);
    world.run({ seconds: 1 });
    expect(sittersOf(thing)).toEqual([doll]);
  });

  test.each([
    ["is removed", ({ world, thing }) => world.remove(thing)],
    ["loses its ability", ({ thing }) => thing.drop(Sittable)],
    ["is teleported", ({ thing }) => thing.teleport({ x: -30, z: 0 })],
  ])("that %s frees its sitter once", (_, lose) => {
    const scene = seated();
    lose(scene);
    expect([scene.player.occupying, scene.heard("released").length]).toEqual([undefined, 1]);
  });

  test("the library refuses a seat that is taken", () => {
    const { thing, beside } = seated();
    expect(startOccupy(beside(), thing)).toBe("occupied");
  });

  test("that turns during the hop is not missed, and then carries its sitter", () => {
    const { world, thing, player } = ashore("bench");
    thing.add(Spin, { radiansPerSecond: 5 });
    world.act(player, "sit", on(thing, { socket: "left" }));
    world.run({ seconds: 1 });
    expect(distance(player, socketInWorld(thing, socketsOf(thing)[0]))).toBeLessThan(1e-9);
  });
});

describe("an edit", () => {
  test("of a seat's pose reaches a sitter who has that pose", () => {
    const { world, thing, player } = ashore("locator");
    world.act(player, "sit", on(thing));
    thing.edit(Sittable).pose = "bed";
    world.step();
    expect(field(player, "pose")).toBe("bed");
  });
});
