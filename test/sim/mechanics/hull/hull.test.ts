import { distance, leakState, polar, puncture, pushBoat, setDecay, setHealth, velocityOf } from "keelson/sim";
import { describe, expect, test } from "vitest";
import {
  all,
  crewedBoat,
  equip,
  field,
  healthOf,
  listen,
  OK,
  on,
  refused,
  reloaded,
  until,
} from "../../scenes.ts";

/** Runs a boat head-on into a rock that lies at a world angle. Drag takes about 0.01 u/s first. */
function crash(boat, speed, angle = 0) {
  const { world } = boat;
  const rock = world.spawn("sea_stack", polar(boat, angle, boat.radius + 1.501));
  pushBoat(boat, polar({ x: 0, z: 0 }, angle, speed));
  world.step();
  world.remove(rock);
  pushBoat(boat, { x: -velocityOf(boat).x, z: -velocityOf(boat).z });
}

describe("an impact", () => {
  test.each([
    ["boat", 4, 200 - 29, "med_leak"],
    ["ancient_boat", 4, 400 - 16, "med_leak"],
    ["grass_boat", 3, 200 - 29, undefined],
    ["ice_floe", 1.6, 30 - 29, undefined],
  ])(
    "at 4.25 u/s leaves the %s, of radius %d, with %d health and the leak %s",
    (prefab, radius, health, leak) => {
      const { world, boat } = crewedBoat({ prefab });
      crash(boat, 4.25);
      expect([boat.radius, healthOf(boat), all(world, "boat_leak").map(leakState)[0]]).toEqual([
        radius,
        health,
        leak,
      ]);
    },
  );

  test("opens a leak near its sector, and tells everyone aboard", () => {
    const { world, boat, sailor, board } = crewedBoat();
    const mate = board(-3, 0);
    const heard = listen(world);
    for (let sector = 1; sector <= 6; sector++) crash(boat, 2.5, (sector * Math.PI) / 3);
    for (const [index, leak] of all(world, "boat_leak").entries()) {
      expect(Math.cos(Math.atan2(leak.z, leak.x) - ((index + 1) * Math.PI) / 3)).toBeGreaterThan(
        Math.cos(Math.PI / 8),
      );
      expect(Math.abs(distance(leak.position, boat) - 2.5)).toBeLessThanOrEqual(1);
    }
    for (const each of [sailor, mate]) expect(heard("on_standing_on_new_leak", each)).toHaveLength(6);
  });

  test("sectors turn with the deck", () => {
    const { world, boat } = crewedBoat();
    boat.moveTo(boat, Math.PI);
    crash(boat, 3);
    expect(all(world, "boat_leak")[0].position.x).toBeGreaterThan(boat.x + 1);
  });

  test("damage below the threshold is saved", () => {
    const { world, boat } = crewedBoat();
    crash(boat, 2.07);
    const [loaded, same] = reloaded(world, boat);
    expect(all(loaded, "boat_leak")).toEqual([]);
    crash(same, 2.07);
    expect(all(loaded, "boat_leak")).toHaveLength(1);
  });

  test("quirk: a patched hole stays a weak spot", () => {
    const { world, boat, sailor } = crewedBoat();
    crash(boat, 3.1);
    const [leak] = all(world, "boat_leak");
    sailor.teleport(leak.position);
    world.act(sailor, "patch", on(leak));
    sailor.teleport(boat.position);
    world.run({ seconds: 1 });
    expect(leakState(leak)).toBe("repaired");
    crash(boat, 2.05);
    expect(leakState(leak)).toBe("med_leak");
  });

  test("is halved by a health buffer that is carried, and two do not stack", () => {
    const { boat, sailor, fit } = crewedBoat();
    equip(sailor, "pirate_hat");
    crash(boat, 4.25);
    fit("pirate_hat");
    crash(boat, 4.25);
    expect(healthOf(boat)).toBe(200 - 14 - 14);
  });
});

describe("a bumper", () => {
  function placed(kind) {
    const scene = crewedBoat();
    equip(scene.sailor, `${kind}_kit`);
    scene.world.act(scene.sailor, "place", { item: `${kind}_kit`, x: 102, z: 0.3 });
    return { ...scene, bumper: all(scene.world, kind)[0] };
  }

  test.each([
    ["kelp_bumper", 20],
    ["shell_bumper", 40],
    ["crab_king_bumper", 150],
  ])("a %s takes the nearest slot, and spares the hull even if its %d health runs out", (kind, health) => {
    const { world, boat, bumper } = placed(kind);
    const heard = listen(world);
    expect([bumper.x, bumper.z, healthOf(bumper)]).toEqual([3.9, 0, health]);
    crash(boat, 4.25);
    expect(heard("boatcollision", bumper)[0].data).toEqual({ damage: 29 });
    expect([healthOf(boat), bumper.removed]).toEqual([200, health < 29]);
  });

  test.each([
    [3.9, OK, [[expect.closeTo(0), expect.closeTo(3.9)]]],
    [4.3, OK, [[expect.closeTo(0), expect.closeTo(3.9)]]],
    [5, refused("no_room"), []],
  ])("asked for %d u from the centre, by a fitting at the rim, gives %j", (z, result, spots) => {
    const { world, fit, board } = crewedBoat();
    fit("chair", 0.3, 3.3);
    const builder = board(0, 3);
    equip(builder, "kelp_bumper_kit");
    expect(world.act(builder, "place", { item: "kelp_bumper_kit", x: 100, z })).toEqual(result);
    expect(all(world, "kelp_bumper").map((bumper) => [bumper.x, bumper.z])).toEqual(spots);
  });

  test("needs one of a boat's eight slots", () => {
    const { world, sailor } = placed("kelp_bumper");
    const results = Array.from({ length: 8 }, () => {
      equip(sailor, "kelp_bumper_kit");
      return world.act(sailor, "place", { item: "kelp_bumper_kit", x: 102, z: 0 });
    });
    expect(results).toEqual([...Array(7).fill(OK), refused("no_room")]);
  });
});

describe("decay", () => {
  test.each([
    ["grass_boat", 2],
    ["ice_floe", 10],
    ["boat", 0],
  ])("costs the %s %d health in 10 s, with debris for each", (prefab, loss) => {
    const { world, boat } = crewedBoat({ prefab });
    const heard = listen(world);
    world.run({ seconds: 10 });
    expect(field(boat, "maxHealth") - healthOf(boat)).toBe(loss);
    expect([heard("hull_debris").length, boat.hasTag("is_leaking")]).toEqual([loss, loss > 0]);
  });

  test("can be started and stopped, and stopping it does not hide a leak", () => {
    const { world, boat } = crewedBoat();
    setDecay(boat, 2);
    expect(until(world, () => healthOf(boat) === 199)).toBe(60);
    setDecay(boat, 0);
    expect(boat.tags).not.toContain("is_leaking");
    puncture(boat, { x: 102, z: 0 }, "small");
    world.run({ seconds: 1 });
    setDecay(boat, 0);
    expect(boat.tags).toContain("is_leaking");
  });
});

describe("repair", () => {
  test.each([
    ["boat", "boards", 50],
    ["boat", "wood_patch", 25],
    ["boat", "tree_jam", 20],
    ["ancient_boat", "twigs", 13],
    ["boat", "log", 12.5],
    ["grass_boat", "cut_grass", 13],
  ])("a %s gains from %s %d health", (prefab, item, gain) => {
    const { world, boat, sailor } = crewedBoat({ prefab, tuning: { player: { kit: { [item]: 2 } } } });
    setHealth(boat, 100);
    expect(world.act(sailor, "repair", on(boat))).toEqual(OK);
    expect([healthOf(boat), field(sailor, "inventory")]).toEqual([100 + gain, `${item}:1`]);
  });

  test.each([
    ["boat", 200, "already_done"],
    ["boat", 0, "sinking"],
    ["grass_boat", 10, "missing_item"],
    ["ice_floe", 10, "wrong_target"],
  ])("of a %s at %d health with wood is refused as %s", (prefab, health, reason) => {
    const { world, boat, sailor } = crewedBoat({ prefab });
    setHealth(boat, health);
    expect(world.act(sailor, "repair", on(boat))).toEqual(refused(reason));
  });
});
