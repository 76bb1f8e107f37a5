import {
  occupySocketsOf,
  poseOfSocket,
  setSockets,
  socketInWorld,
  socketsOf,
  startOccupy,
} from "keelson/sim";
import { describe, expect, test } from "vitest";
import { ASHORE, ashore, crewedBoat, field, OK, on, refused } from "../../scenes.ts";

describe("sockets", () => {
  test.each([
    ["chair", "chair", 1],
    ["stool", "stool", 1],
    ["bed", "bed", 2],
    ["bench", "chair", 3],
    ["locator", "chair", 1],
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

test("clients are sent an entity's sockets, rounded", () => {
  const { thing } = ashore("locator");
  setSockets(thing, [{ name: "lamp", x: 1 / 3 }]);
  expect(field(thing, "sockets")).toEqual([{ name: "lamp", x: 0.33, z: 0, rotation: 0, pose: null }]);
});

test("a sitter follows its socket, and is put off when that is gone", () => {
  const { world, thing, player } = ashore("chair");
  world.act(player, "sit", on(thing));
  setSockets(thing, [{ name: "seat", z: 2, pose: "bed" }]);
  world.run({ seconds: 1 });
  expect([player.z, field(player, "pose")]).toEqual([2, "bed"]);
  setSockets(thing, [{ name: "other", pose: "bed" }]);
  expect([field(player, "host"), thing.hasTag("cansit")]).toEqual([undefined, true]);
});
