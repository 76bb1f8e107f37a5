import {
  distance,
  eject,
  ignite,
  occupySocketsOf,
  poseOfSocket,
  Sittable,
  Spin,
  setSockets,
  sittersOf,
  socketInWorld,
  socketsOf,
  startOccupy,
} from "keelson/sim";
import { describe, expect, test } from "vitest";
import { ASHORE, ashore, crewedBoat, equip, field, listen, OK, on, refused, until } from "./scenes.ts";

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

describe("sockets", () => {
  test.each([
    ["chair", "chair", 1],
    ["stool", "stool", 1],
    ["bed", "bed", 2],
    ["bench", "chair", 3],
    ["locator", "floor", 1],
  ])("a %s has the pose %s for %d, and never two on one socket", (prefab, pose, places) => {
    const { world, thing, beside } = ashore(prefab);
    const sitters = Array.from({ length: places }, () => beside());
    for (const sitter of sitters) expect(world.act(sitter, "sit", on(thing))).toEqual(OK);
    expect(sitters.map((sitter) => field(sitter, "pose"))).toEqual(Array(places).fill(pose));
    expect(new Set(sitters.map((sitter) => sitter.occupying.slot)).size).toBe(places);
    expect(world.act(beside(), "sit", on(thing))).toEqual(refused("occupied"));
  });

  test("the default is the nearest free one, and a named one must be free and exist", () => {
    const { world, thing, beside } = ashore("bench");
    const [first, second, third] = [0, 1, 2].map(() => beside(1, 2));
    for (const each of [first, second]) world.act(each, "sit", on(thing));
    expect([field(first, "socket"), field(second, "socket"), thing.hasTag("cansit")]).toEqual([
      "right",
      "middle",
      true,
    ]);
    expect(world.act(third, "sit", on(thing, { socket: "right" }))).toEqual(refused("occupied"));
    expect(world.act(third, "sit", on(thing, { socket: "roof" }))).toEqual(refused("no_such_socket"));
  });

  function bunk() {
    const scene = ashore("cage");
    setSockets(scene.thing, [
      { name: "lamp", x: 2 },
      { name: "bottom", z: 1, rotation: 1, pose: "bed" },
    ]);
    return scene;
  }

  test.each([
    [{}, { x: 0, z: 1 }, "bed"],
    [{ socket: "lamp" }, { x: 2, z: 0 }, "chair"],
    [{ pose: "floor" }, { x: 0, z: 1 }, "floor"],
    [{ socket: "lamp", pose: "stool" }, { x: 2, z: 0 }, "stool"],
  ])("starting with %j puts a character at %j in the pose %s", (options, offset, pose) => {
    const { world, thing } = bunk();
    const deckhand = world.spawn("deckhand", { x: -25, z: 0 });
    expect(startOccupy(deckhand, thing, options)).toBeUndefined();
    world.run({ seconds: 1 });
    expect([deckhand.position, field(deckhand, "pose")]).toEqual([
      { x: ASHORE.x + offset.x, z: offset.z },
      pose,
    ]);
  });

  test("an entity with none is occupied at its origin, in the pose chair", () => {
    const { world, thing, player } = ashore("sea_stack");
    startOccupy(player, thing);
    world.run({ seconds: 1 });
    expect([player.position, field(player, "pose")]).toEqual([ASHORE, "chair"]);
  });

  test("can be listed, with their poses and their places in the world", () => {
    const { thing } = bunk();
    thing.moveTo(thing, Math.PI / 2);
    expect(socketsOf(thing).map(({ name }) => name)).toEqual(["lamp", "bottom"]);
    expect([poseOfSocket(thing, "lamp"), poseOfSocket(thing, "bottom")]).toEqual([undefined, "bed"]);
    const { x, z, rotation } = socketInWorld(thing, occupySocketsOf(thing)[0]);
    expect([x, z, rotation]).toEqual([-21, 0, 1 + Math.PI / 2].map((value) => expect.closeTo(value)));
  });

  test("a deckhand takes a seat that is near", () => {
    const { fit } = crewedBoat();
    const stool = fit("stool");
    expect(fit("deckhand", 2, 0).occupying.host).toBe(stool);
  });
});
