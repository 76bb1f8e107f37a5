import { distance, ignite, puncture, setBrake, setHealth } from "keelson/sim";
import { describe, expect, test } from "vitest";
import { all, equip, isAshore, playerAt, reloaded } from "../../scenes.ts";
import { QUAY, quay } from "./scenes.ts";

/** Lets time pass for fires and berths, without the ticks. */
function wait(world, minutes) {
  for (let minute = 0; minute < minutes; minute++) {
    world.skipTime(60);
    world.step();
  }
}

describe("nothing is cleared away in a player's sight", () => {
  test("a parked boat keeps its cargo while more are taken, and goes once nobody sees it", () => {
    const { world, watcher, first, moored } = quay("raft", { harbour: { maxIssued: 2 } });
    const cargo = world.spawn("log", first.position);
    first.teleport({ x: 4, z: 30 });
    const takeOne = (trip) => {
      wait(world, 1);
      moored()[0].teleport({ x: 300, z: 20 * trip });
    };
    for (let trip = 0; trip < 7; trip++) takeOne(trip);
    expect([first.removed, cargo.platform, all(world, "raft").length]).toEqual([false, first, 2]);
    world.leave(watcher);
    wait(world, 1);
    expect([first.removed, all(world, "raft").length]).toEqual([true, 2]);
  });

  test("litter and flotsam outlast their time until the watcher has gone", () => {
    const { world, watcher } = quay("raft");
    const litter = equip(watcher, "torch");
    world.act(watcher, "drop", { item: "torch" });
    const things = [litter, world.spawn("log", { x: 30, z: 0 })];
    wait(world, 70);
    expect(things.map(({ removed }) => removed)).toEqual([false, false]);
    world.leave(watcher);
    wait(world, 1);
    expect(things.map(({ removed }) => removed)).toEqual([true, true]);
  });

  test("a berth waits while too many of its things lie in sight", () => {
    const { world, moored } = quay("raft", { harbour: { maxIssued: 1, maxInSight: 2 } });
    for (let trip = 0; trip < 6; trip++) {
      moored()[0]?.teleport({ x: 20, z: 8 * trip });
      wait(world, 1);
    }
    expect(all(world, "raft")).toHaveLength(3);
  });
});

describe("a berth has a sound boat within 10 minutes", () => {
  const logOutAboard = ({ world, first }) => world.leave(playerAt(world, first.position));
  const burnWheel = ({ part }) => ignite(part("steering_wheel"));

  test.each([
    ["its wheel is burnt in sight", burnWheel],
    ["its wheel is burnt, and someone logs out aboard", (scene) => [burnWheel(scene), logOutAboard(scene)]],
    ["its wheel is burnt under an idle player", (scene) => [burnWheel(scene), playerAt(scene.world, QUAY)]],
    ["its mast is taken down", ({ world, part }) => world.remove(part("mast"))],
    ["it is left all but wrecked", ({ first }) => setHealth(first, 1)],
    [
      "a player stands on its leak",
      ({ world, first }) => [puncture(first, QUAY, "small"), playerAt(world, QUAY)],
    ],
    [
      "another boat is parked in its place",
      ({ world, first }) => [first.teleport({ x: 50, z: 0 }), world.spawn("boat", QUAY)],
    ],
  ])("when %s, and nothing is lost", (_, spoil) => {
    const scene = quay();
    spoil(scene);
    const there = [...scene.world.entities.values()];
    wait(scene.world, 10);
    const [fresh] = scene.moored();
    expect([fresh.id > scene.first.id, fresh.riders.length]).toEqual([true, 5]);
    expect(there.filter((each) => each.removed || each.hasTag("drowning"))).toEqual([]);
  });

  test.each(["mast", "malbatross_mast"])("when a plank is taken from beside the foot of a %s", (prefab) => {
    const { world, first, moored } = quay("plank_raft");
    const mast = world.spawn(prefab, { x: first.x - 0.1, z: first.z + 1 });
    const builder = playerAt(world, { x: first.x - 0.5, z: first.z - 1 });
    equip(builder, "hammer");
    world.act(builder, "hammer", { target: first.id, x: first.x + 1, z: first.z + 1 });
    world.step();
    expect(first.hasTag("halted")).toBe(true);
    wait(world, 10);
    const [fresh] = moored();
    expect([fresh.id > first.id, fresh.hasTag("halted")]).toEqual([true, false]);
    expect([mast.platform, builder.platform]).toEqual([first, first]);
  });

  test("and a boat that the game holds by a brake is left where it is", () => {
    const { world, first, moored } = quay();
    setBrake(first, "moored", true);
    wait(world, 10);
    expect([moored(), all(world, "sloop")]).toEqual([[first], [first]]);
  });

  test("when idle players fill it", () => {
    const { world, first, moored } = quay("raft");
    const idlers = [playerAt(world, QUAY), playerAt(world, QUAY)];
    wait(world, 10);
    expect([moored()[0].riders, idlers.map(({ platform }) => platform)]).toEqual([[], [first, first]]);
  });

  test("and one who logged out aboard comes back to the old boat, with an oar on deck", () => {
    const scene = quay();
    scene.world.join("ana").teleport(QUAY);
    scene.world.leave(scene.world.join("ana"));
    burnWheel(scene);
    wait(scene.world, 2);
    const [world, first] = reloaded(scene.world, scene.first);
    wait(world, 8);
    expect([world.join("ana").platform, distance(first, QUAY) > 8]).toEqual([first, true]);
    expect(first.riders.map(({ prefab }) => prefab)).toContain("oar");
  });

  test("and a sound boat is left where it is, with a player aboard", () => {
    const { world, first, moored } = quay();
    playerAt(world, QUAY);
    wait(world, 10);
    expect([moored(), all(world, "sloop")]).toEqual([[first], [first]]);
  });
});

test("a chair that burns in sight is moved aside for a new one", () => {
  const { world, first, moored } = quay("chair", {}, { x: -10, z: 0 });
  ignite(first);
  wait(world, 10);
  expect([isAshore(first), moored().map((chair) => chair.hasTag("burnt"))]).toEqual([true, [false]]);
});
