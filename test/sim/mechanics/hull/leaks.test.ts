import { kelpTimeLeft, leakState, loadWorld, openLeak, puncture, setHealth, setKelpTime } from "keelson/sim";
import { describe, expect, test } from "vitest";
import { crewedBoat, equip, field, healthOf, OK, on, refused, reloaded, until } from "../../scenes.ts";

const HOLE = { x: 102, z: 0 };

function holed(size = "medium", options = {}) {
  const scene = crewedBoat(options);
  const leak = puncture(scene.boat, HOLE, size);
  const patchWith = (item) => {
    equip(scene.sailor, item);
    return scene.world.act(scene.sailor, "patch", on(leak, { item }));
  };
  return { ...scene, leak, patchWith };
}

test("punctures drain together once a second, and set is_leaking", () => {
  const { world, boat, fit, leak } = holed();
  const small = fit("boat_leak", -2, 0);
  expect([field(leak, "leak"), field(small, "leak"), leak.hasTag("boat_leak")]).toEqual([
    "med_leak",
    "small_leak",
    true,
  ]);
  world.run({ seconds: 4 });
  expect([healthOf(boat), boat.hasTag("is_leaking")]).toEqual([194, true]);
});

test("a leakproof hull, or one at its limit of leaks, loses health instead", () => {
  const grass = holed("medium", { prefab: "grass_boat" });
  expect([grass.leak, healthOf(grass.boat)]).toEqual([undefined, 170]);
  const { boat } = holed("small", { tuning: { limits: { leaksPerBoat: 1 } } });
  expect([puncture(boat, HOLE, "small"), healthOf(boat)]).toEqual([undefined, 185]);
});

describe("plugging", () => {
  test("a player within 0.4 u stops the drain, and gets wet", () => {
    const { world, boat, leak, board } = holed();
    const plugger = board(2.3, 0);
    world.run({ seconds: 5 });
    expect([leakState(leak), healthOf(boat), field(plugger, "wetness")]).toEqual([
      "med_leak_plugged",
      200,
      5,
    ]);
    plugger.moveTo({ x: 2.5, z: 0 });
    world.step();
    expect(leakState(leak)).toBe("med_leak");
  });

  test.each([
    ["log", 1],
    ["hammer", 0.3],
  ])("a %s is thrown off, on deck, when a clock at ×%d reaches 20 to 25 s", (item, rate) => {
    const { world, boat, leak, fit } = holed("small");
    const plug = fit(item, 2, 0);
    world.step();
    expect(leakState(leak)).toBe("small_leak_plugged");
    const seconds = (until(world, () => leakState(leak) === "small_leak") / 30) * rate;
    expect(Math.abs(seconds - 22.5)).toBeLessThanOrEqual(2.5);
    expect(plug.platform).toBe(boat);
  });
});

describe("patching", () => {
  test.each([
    ["wood_patch", "repaired", 25],
    ["tape", "repaired_tape", 0],
    ["kelp_patch", "repaired_kelp", 0],
    ["tree_jam", "repaired_treegrowth", 20],
  ])("%s seals after 0.4 s as %s, and heals %d at once", (item, state, gain) => {
    const { world, boat, sailor, leak, patchWith } = holed("small", { tuning: { player: { kit: {} } } });
    setHealth(boat, 100);
    expect(patchWith(item)).toEqual(OK);
    expect([healthOf(boat), field(sailor, "inventory")]).toEqual([100 + gain, ""]);
    expect(until(world, () => leakState(leak) === state)).toBe(12);
    expect([leak.hasTag("boat_leak"), leak.hasTag("boat_repaired_patch")]).toEqual([false, true]);
    world.run({ seconds: 2 });
    expect([boat.hasTag("is_leaking"), leak.removed]).toEqual([false, item === "tree_jam"]);
  });

  test("uses a patch even at full health, and boards are no patch", () => {
    const { world, sailor, leak } = holed();
    expect(world.act(sailor, "patch", on(leak, { item: "boards" }))).toEqual(refused("missing_item"));
    world.act(sailor, "patch", on(leak));
    expect(field(sailor, "inventory")).toContain("wood_patch:2");
  });

  test("a leak that is sealing swallows no second patch", () => {
    const { sailor, patchWith } = holed();
    patchWith("kelp_patch");
    expect(patchWith("tape")).toEqual(refused("already_done"));
    expect(field(sailor, "inventory")).toContain("tape:1");
  });

  test("a plugin can open a patched leak again", () => {
    const { world, boat, leak, patchWith } = holed();
    patchWith("tape");
    world.run({ seconds: 3 });
    openLeak(leak, "small");
    world.run({ seconds: 2 });
    expect([leakState(leak), healthOf(boat)]).toEqual(["small_leak", 199]);
  });
});

describe("kelp", () => {
  function kelped(size, plugged = false) {
    const scene = holed(size);
    if (plugged) scene.board(2, 0);
    scene.patchWith("kelp_patch");
    scene.world.run({ ticks: 12 });
    return scene;
  }

  test.each([
    ["small", 360],
    ["medium", 240],
  ])("on a %s leak fails into a medium one after %d s", (size, seconds) => {
    const { world, leak } = kelped(size);
    expect(until(world, () => leakState(leak) === "med_leak", 20_000)).toBe(seconds * 30);
  });

  test("on a plugged medium leak it lasts 240 s too", () => {
    expect(kelpTimeLeft(kelped("medium", true).leak)).toBeCloseTo(240);
  });

  test("its time is saved, can be set, and counts time that is skipped", () => {
    const scene = kelped("medium");
    scene.world.skipTime(100);
    const [world, leak] = reloaded(scene.world, scene.leak);
    expect(kelpTimeLeft(leak)).toBeCloseTo(140);
    setKelpTime(leak, 1000);
    world.command({ type: "skip_time", seconds: 500 });
    expect(kelpTimeLeft(leak)).toBeCloseTo(500 - 1 / 30);
    world.skipTime(1e9);
    world.step();
    expect([leakState(leak), kelpTimeLeft(leak)]).toEqual(["med_leak", undefined]);
  });
});

test("a leaking boat that the first release saved is still leaking when it loads", () => {
  const { world, boat } = holed();
  world.run({ seconds: 1.5 });
  const save = JSON.parse(world.save());
  delete save.entities.find(({ id }) => id === boat.id).components.hull.draining;
  expect(loadWorld(JSON.stringify(save)).entity(boat.id).tags).toContain("is_leaking");
});
