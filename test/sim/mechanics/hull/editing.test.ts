import {
  buildBoat,
  buildFitting,
  clearDeck,
  damageSector,
  distance,
  Hull,
  hullOf,
  kelpTimeLeft,
  Leak,
  leakState,
  openLeak,
  Patch,
  patchLeak,
  puncture,
  Repairer,
  rememberLocation,
  repairHull,
  setDecay,
  setHealth,
  setKelpTime,
  startLowering,
  stow,
  toWorld,
} from "keelson/sim";
import { describe, expect, test } from "vitest";
import { all, crewedBoat, equip, healthOf, listen, OFFSHORE, OK, on, reloaded } from "../../scenes.ts";

const HOLE = { x: 102, z: 0 };
const states = (boat) => hullOf(boat).sectors.map(({ leak }) => leak && leakState(leak));

const crash = (boat, speed, x = 4, z = 0) =>
  boat.emit("on_collide", { ...toWorld(boat, { x, z }), speed, alignment: 1, other: null });

function barge() {
  const prefab = { name: "barge", build: (boat) => buildBoat(boat, "wood", { radius: 12 }) };
  return crewedBoat({ prefab: "barge", plugins: [{ name: "barges", prefabs: [prefab] }] });
}

describe("the view of a hull", () => {
  test("tells a sector's leak from a puncture, and reading it changes nothing", () => {
    const { world, boat } = crewedBoat();
    crash(boat, 2.5);
    const hole = puncture(boat, HOLE, "medium");
    const before = world.hash();
    const { sectors, punctures, leakproof } = hullOf(boat);
    expect(sectors.map(({ damage }) => damage)).toEqual([0, 0, 0, 0, 0, 0.5]);
    expect([sectors[5].leak.get(Leak).sector, hole.get(Leak).sector]).toEqual([6, null]);
    expect([punctures, leakproof, world.hash()]).toEqual([[hole], false, before]);
  });

  test("says where each sector lies on a turned deck", () => {
    const { boat } = crewedBoat();
    boat.moveTo(boat, Math.PI / 2);
    const [first, , , , , last] = hullOf(boat).sectors;
    expect([first.angle, last.angle]).toEqual([expect.closeTo(Math.PI / 3), expect.closeTo(0)]);
    expect(last.leakPoint).toEqual({ x: expect.closeTo(100), z: expect.closeTo(2.5) });
  });

  test("gives the decay's progress, and what a health buffer does", () => {
    const { world, boat, sailor } = crewedBoat();
    setDecay(boat, 5);
    world.run({ seconds: 2 });
    const decayElapsed = expect.closeTo(2);
    expect(hullOf(boat)).toMatchObject({ buffered: false, damageFactor: 1, decayInterval: 5, decayElapsed });
    equip(sailor, "pirate_hat");
    expect(hullOf(boat)).toMatchObject({
      buffered: true,
      damageFactor: 0.5,
      decayInterval: 10,
      decayElapsed,
    });
  });
});

describe("editing a hull", () => {
  test("more damage opens the leak that it calls for, at no cost in health", () => {
    const { world, boat } = crewedBoat();
    boat.edit(Hull).sectors = [0.05, 0.2, 1, 0, 0, 0];
    world.step();
    expect(states(boat).slice(0, 3)).toEqual([undefined, "small_leak", "med_leak"]);
    expect(healthOf(boat)).toBe(200);
  });

  test("a patch over old damage holds through other edits and a load, until the leak is asked for", () => {
    const scene = crewedBoat();
    damageSector(scene.boat, 2, 1).edit(Leak).patch = "tape";
    scene.boat.edit(Hull).sectors[0] = 0.2;
    scene.world.step();
    const [world, boat] = reloaded(scene.world, scene.boat);
    expect(world.hash()).toBe(scene.world.hash());
    world.step();
    expect(states(boat).slice(0, 2)).toEqual(["small_leak", "repaired_tape"]);
    expect(leakState(damageSector(boat, 2, 0))).toBe("med_leak");
  });

  test("a mended sector is a weak spot no longer", () => {
    const { world, boat } = crewedBoat();
    damageSector(boat, 6, 1).edit(Leak).patch = "wood";
    boat.edit(Hull).sectors[5] = 0;
    world.step();
    crash(boat, 2.05);
    expect(states(boat)[5]).toBe("repaired");
  });

  test("makes one boat leakproof and tough, and then weak", () => {
    const { world, boat } = crewedBoat();
    Object.assign(boat.edit(Hull), { smallLeakAt: 2, crashDamage: 10 });
    crash(boat, 5);
    expect([healthOf(boat), hullOf(boat).leakproof, states(boat)[5]]).toEqual([195, true, undefined]);
    boat.edit(Hull).smallLeakAt = 0;
    world.step();
    expect(states(boat).filter(Boolean)).toEqual(["med_leak"]);
  });

  test("starts and stops its decay", () => {
    const { world, boat } = crewedBoat();
    boat.edit(Hull).decaySeconds = 1;
    world.run({ seconds: 3.5 });
    expect([healthOf(boat), boat.hasTag("is_leaking")]).toEqual([197, true]);
    boat.edit(Hull).decaySeconds = 0;
    world.run({ seconds: 2 });
    expect([healthOf(boat), boat.hasTag("is_leaking")]).toEqual([197, false]);
  });

  test("chooses how many sectors there are, and where their leaks open", () => {
    const { world, boat } = barge();
    const exactly = { leakRadius: 11, leakRadiusVariance: 0, leakAngleVariance: 0 };
    Object.assign(boat.edit(Hull), { sectors: Array(12).fill(0), ...exactly });
    crash(boat, 3, 0, -12);
    const { leak } = hullOf(boat).sectors[8];
    expect([leak.x, leak.z]).toEqual([expect.closeTo(0), expect.closeTo(-11)]);
    boat.edit(Hull).sectors = [0, 0];
    world.step();
    expect(hullOf(boat).punctures).toEqual([leak]);
  });

  test("left alone, a large deck's leaks spread in proportion", () => {
    const { world, boat } = barge();
    boat.edit(Hull).sectors = Array(40).fill(1);
    world.step();
    const reaches = hullOf(boat).sectors.map(({ leak }) => distance(leak.position, boat));
    expect(Math.min(...reaches)).toBeCloseTo(5, 0);
    expect(Math.max(...reaches)).toBeCloseTo(10.1, 0);
  });
});

describe("editing a leak", () => {
  test("plugs it with nothing on it, unplugs it under a player, and hands it back", () => {
    const { world, boat, board } = crewedBoat();
    const leak = puncture(boat, HOLE, "medium");
    const after = (plugOverride) => {
      leak.edit(Leak).plugOverride = plugOverride;
      world.run({ seconds: 2 });
      return [leakState(leak), healthOf(boat)];
    };
    expect(after(true)).toEqual(["med_leak_plugged", 200]);
    board(2, 0);
    expect(after(false)).toEqual(["med_leak", 198]);
    expect(after(null)).toEqual(["med_leak_plugged", 198]);
  });

  test("patches it with no item, and opens it again", () => {
    const { world, boat } = crewedBoat();
    const leak = puncture(boat, HOLE, "medium");
    leak.edit(Leak).patch = "kelp";
    world.run({ seconds: 2 });
    expect([[...leak.tags], healthOf(boat)]).toEqual([["boat_repaired_patch"], 200]);
    expect(kelpTimeLeft(leak)).toBeCloseTo(238, 0);
    Object.assign(leak.edit(Leak), { patch: null, size: "small" });
    world.run({ seconds: 2 });
    expect([[...leak.tags], healthOf(boat), kelpTimeLeft(leak)]).toEqual([["boat_leak"], 199, undefined]);
  });

  test("a map can place one that is patched already", () => {
    const leak = crewedBoat().fit("boat_leak", 2, 0, { patch: "tape" });
    expect([leakState(leak), [...leak.tags]]).toEqual(["repaired_tape", ["boat_repaired_patch"]]);
  });
});

test("an edited patch seals and heals as edited", () => {
  const { world, boat, sailor } = crewedBoat();
  const leak = puncture(boat, HOLE, "small");
  const jam = equip(sailor, "tree_jam");
  jam.edit(Patch).kind = "tape";
  jam.edit(Repairer).health = 7;
  setHealth(boat, 100);
  expect(world.act(sailor, "patch", on(leak, { item: "tree_jam" }))).toEqual(OK);
  world.run({ seconds: 1 });
  expect([leakState(leak), healthOf(boat)]).toEqual(["repaired_tape", 107]);
});

test("what is no item cannot be spent on a leak or a hull", () => {
  const { boat, fit } = crewedBoat();
  const chair = fit("chair");
  chair.add(Patch, { kind: "wood" });
  chair.add(Repairer, { material: "wood", health: 5 });
  setHealth(boat, 100);
  const leak = puncture(boat, HOLE, "small");
  expect([patchLeak(leak, chair), repairHull(boat, chair)]).toEqual(["unsuitable", "unsuitable"]);
});

test.each([
  ["boat", "is_leaking", true],
  ["boat", "is_leaking", false],
  ["leak", "boat_leak", true],
  ["leak", "boat_leak", false],
  ["leak", "boat_repaired_patch", true],
  ["leak", "boat_repaired_patch", false],
])("on a %s, %s is put right after a change by hand (leaking: %s)", (who, tag, leaking) => {
  const { world, boat, fit } = crewedBoat();
  const entity = { boat, leak: fit("boat_leak", 2, 0, { patch: leaking ? null : "wood" }) }[who];
  world.run({ seconds: 1 });
  const right = leaking !== (tag === "boat_repaired_patch");
  entity.setTag(tag, !right);
  world.step();
  expect(entity.hasTag(tag)).toBe(right);
});

test("every character aboard hears of a new leak, and no furniture does", () => {
  const { world, boat, sailor, fit } = crewedBoat();
  const [deckhand] = [fit("deckhand", -3, 0), fit("chair", 3, 0)];
  const heard = listen(world);
  crash(boat, 3);
  puncture(boat, HOLE, "small");
  const told = heard("on_standing_on_new_leak").map(({ entity }) => entity);
  expect(told).toEqual([sailor, deckhand, sailor, deckhand]);
});

test("clearing a deck destroys what sinking would, but for what is spared", () => {
  const { world, boat, sailor, fit } = crewedBoat();
  const [chair, mast, log, otter] = ["chair", "mast", "log", "otter"].map((name, at) => fit(name, 1, at - 1));
  world.act(sailor, "sit", on(chair));
  expect(clearDeck(boat, [mast])).toEqual([chair]);
  world.run({ seconds: 1 });
  expect([boat.riders, sailor.occupying, all(world, "chair")]).toEqual([
    [sailor, mast, log, otter],
    undefined,
    [],
  ]);
});

test.each([
  [/seconds for boat/, ({ boat }) => setDecay(boat, -1)],
  [/seconds for boat/, ({ boat }) => setDecay(boat, 1e300)],
  [/point for boat/, ({ boat }) => puncture(boat, { x: Number.NaN, z: 0 }, "small")],
  [/size for boat/, ({ boat }) => puncture(boat, HOLE, "huge")],
  [/boat \d+ is stowed/, ({ stowed }) => puncture(stowed, HOLE, "small")],
  [/sector for boat/, ({ boat }) => damageSector(boat, 7, 1)],
  [/amount for boat/, ({ boat }) => damageSector(boat, 1, Number.NaN)],
  [/size for boat_leak/, ({ leak }) => openLeak(leak, "large")],
  [/seconds for boat_leak/, ({ leak }) => setKelpTime(leak, Number.NaN)],
  [/kind for player/, ({ sailor }) => buildBoat(sailor, "steel")],
  [/burnSeconds for player/, ({ sailor }) => buildFitting(sailor, 2, -1)],
  [/name for player/, ({ sailor }) => rememberLocation(sailor, 7, HOLE)],
  [/player \d+ has no component "hull"/, ({ sailor }) => setDecay(sailor, 1)],
  [/player \d+ has no component "hull"/, ({ sailor }) => puncture(sailor, HOLE, "small")],
  [/boat \d+ has no component "leak"/, ({ boat }) => openLeak(boat, "small")],
  [/boat \d+ has no component "winch"/, ({ boat }) => startLowering(boat)],
  [/player \d+ is no platform/, ({ sailor }) => clearDeck(sailor)],
])("a bad call throws %s, and changes nothing", (message, call) => {
  const scene = crewedBoat();
  const leak = puncture(scene.boat, HOLE, "small");
  const stowed = scene.world.spawn("boat", { ...OFFSHORE, z: 50 });
  stow(stowed);
  const before = scene.world.hash();
  expect(() => call({ ...scene, leak, stowed })).toThrow(message);
  expect(scene.world.hash()).toBe(before);
});
