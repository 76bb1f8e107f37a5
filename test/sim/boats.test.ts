import { Boat, distance, pushBoat, Sail, setBrake, setRudderTarget, velocityOf } from "keelson/sim";
import { describe, expect, test } from "vitest";
import {
  ASHORE,
  coast,
  crewedBoat,
  field,
  healthOf,
  listen,
  OFFSHORE,
  playerAt,
  speedOf,
  until,
} from "./scenes.ts";

const OPEN = { open: true };

describe("motion", () => {
  test.each([
    [1, 2.5],
    [2, 4.25],
    [3, 5.475],
  ])("%d sails give %d u/s", (sails, speed) => {
    const { world, boat, fit } = crewedBoat();
    for (let sail = 0; sail < sails; sail++) fit("mast", 2, sail, OPEN);
    world.run({ seconds: 15 });
    expect(speedOf(boat)).toBeCloseTo(speed, 6);
    expect(boat.tags).toContain("boat_moving");
  });

  test("nothing pushes a boat past the speed cap", () => {
    const { boat } = crewedBoat();
    pushBoat(boat, { x: 30, z: 40 });
    expect(velocityOf(boat)).toEqual({ x: 6, z: 8 });
  });

  test("partly opening a second sail never lowers the top speed", () => {
    const { world, boat, fit } = crewedBoat();
    fit("locator", 2, 1).add(Sail, { force: 0.6, topSpeed: 2.5, openness: 0.12 });
    fit("malbatross_mast", 2, 0, OPEN);
    world.run({ seconds: 10 });
    expect(speedOf(boat)).toBeCloseTo(4 + 0.7 * 0.3);
  });

  test("quirk: the rudder's rate flutters, and it rests short of its target, on a deck that never turns", () => {
    const { world, boat } = crewedBoat();
    setRudderTarget(boat, Math.PI / 2);
    world.run({ seconds: 1 });
    const rates = [0, 1, 2].map(() => {
      world.step();
      return boat.get(Boat).turnRate;
    });
    world.run({ seconds: 4 });
    expect(Math.abs(rates[0] - rates[1])).toBeCloseTo(Math.PI / 30);
    expect(rates[2]).toBeCloseTo(rates[0]);
    expect([field(boat, "rudder"), boat.rotation]).toEqual([86, 0]);
  });

  test("quirk: a boat at top speed keeps it through a turn", () => {
    const { world, boat, fit } = crewedBoat();
    fit("mast", 2, 0, OPEN);
    world.run({ seconds: 8 });
    setRudderTarget(boat, Math.PI / 2);
    for (let second = 0; second < 15; second++) {
      world.run({ seconds: 1 });
      expect(speedOf(boat)).toBeCloseTo(2.5, 6);
    }
    expect(velocityOf(boat).z).toBeGreaterThan(2.4);
  });

  test("the camera's tag is there while a sail pulls and no anchor bites", () => {
    const { world, boat, fit } = crewedBoat();
    fit("mast", 2, 0, OPEN);
    world.step();
    expect(boat.tags).toContain("doplatformcamerazoom");
    fit("anchor", 0, 2, { lowered: true });
    world.step();
    expect(boat.tags).not.toContain("doplatformcamerazoom");
  });
});

describe("halting", () => {
  test("a boat is held while any brake holds, and does not lurch on when freed", () => {
    const { world, boat } = crewedBoat();
    pushBoat(boat, { x: 4, z: 0 });
    setBrake(boat, "net", true);
    setBrake(boat, "rope", true);
    setBrake(boat, "net", false);
    pushBoat(boat, { x: 4, z: 0 });
    world.run({ seconds: 1 });
    expect(boat.tags).toContain("halted");
    setBrake(boat, "rope", false);
    world.run({ seconds: 1 });
    expect(boat.tags).not.toContain("halted");
    expect(boat.position).toEqual(OFFSHORE);
  });

  test("an obstacle across the rim halts a boat and closes its sails, until it is gone", () => {
    const { world, boat, fit } = crewedBoat();
    const mast = fit("mast", 2, 0, OPEN);
    world.run({ seconds: 2 });
    const rock = fit("sea_stack", 0, 3.5);
    world.run({ seconds: 1 });
    expect([boat.hasTag("halted"), mast.hasTag("sail_closed"), speedOf(boat)]).toEqual([true, true, 0]);
    world.remove(rock);
    world.step();
    expect(boat.tags).not.toContain("halted");
  });

  test("a boat with its centre over land halts and dies, and boats afloat make way for it", () => {
    const { world, boat } = crewedBoat({ at: { x: 4.5, z: 0 } });
    const heard = listen(world);
    const wreck = world.spawn("boat", { x: -0.5, z: 0 });
    world.step();
    expect([...wreck.tags]).toEqual(expect.arrayContaining(["halted", "dead"]));
    expect([heard("grounded").length, heard("death").length]).toEqual([1, 1]);
    expect(distance(boat, wreck)).toBeGreaterThanOrEqual(8);
  });
});

describe("collisions", () => {
  test("a shore stops a hull, takes three quarters of its speed, and hurts it once", () => {
    const { world, boat } = crewedBoat({ at: { x: 4.05, z: 0 } });
    const heard = listen(world);
    pushBoat(boat, { x: -4.25, z: 0 });
    world.step();
    expect(velocityOf(boat).x).toBeCloseTo(-4.24 / 4, 2);
    world.run({ ticks: 20 });
    expect(heard("on_collide").map(({ data }) => data)).toMatchObject([{ other: null, alignment: 1 }]);
    expect(boat.x).toBeGreaterThanOrEqual(4);
    expect(healthOf(boat)).toBe(171);
  });

  test("the edge of the world holds a boat in", () => {
    const { world, boat } = crewedBoat({ at: { x: 2040, z: 0 } });
    pushBoat(boat, { x: 5, z: 0 });
    world.run({ seconds: 5 });
    expect(boat.x).toBeCloseTo(2044, 4);
  });

  test.each([
    [undefined, 0.75],
    [2, 0.75 * 0.35],
  ])("a sea stack that breaks at %s takes %d of the speed", (breaksAtSpeed, share) => {
    const { world, boat } = crewedBoat();
    const stack = world.spawn("sea_stack", { x: 105.55, z: 0, properties: { breaksAtSpeed } });
    pushBoat(boat, { x: 4, z: 0 });
    world.step();
    expect(speedOf(boat)).toBeCloseTo(3.99 * (1 - share), 2);
    expect(stack.removed).toBe(breaksAtSpeed !== undefined);
  });

  test.each([0, 1])("ramming costs both boats the same, when the rammer is boat %d", (rammer) => {
    const world = coast();
    const boats = [0, 1].map((index) => world.spawn("boat", { x: index === rammer ? 100 : 108.05, z: 0 }));
    pushBoat(boats[rammer], { x: 4.25, z: 0 });
    world.run({ ticks: 5 });
    expect(boats.map(healthOf)).toEqual([171, 171]);
    expect(speedOf(boats[1 - rammer])).toBeGreaterThan(3);
  });

  test("bodies that are already parting take no push and no damage", () => {
    const world = coast();
    const [behind, ahead] = [100, 108.01].map((x) => world.spawn("boat", { x, z: 0 }));
    const heard = listen(world);
    // The boat behind moves first, into the space that the faster one is about to leave.
    pushBoat(behind, { x: 4, z: 0 });
    pushBoat(ahead, { x: 5, z: 0 });
    world.step();
    expect(behind.get(Boat).contacts).toHaveLength(1);
    expect(heard("on_collide")).toEqual([]);
    expect(speedOf(behind)).toBeCloseTo(4, 1);
  });

  test("a fleet that sails into one shore never overlaps", () => {
    const world = coast();
    const fleet = Array.from({ length: 9 }, (_, index) => {
      const at = { x: 6 + 9 * (index % 3), z: 9 * Math.floor(index / 3) - 9 };
      const boat = world.spawn("boat", {
        ...at,
        rotation: Math.atan2(-at.z, -at.x),
        properties: { tags: "invincible" },
      });
      world.spawn("malbatross_mast", { ...at, properties: OPEN });
      return boat;
    });
    let closest = Number.POSITIVE_INFINITY;
    for (let tick = 0; tick < 600; tick++) {
      world.step();
      for (const [index, boat] of fleet.entries()) {
        if (Math.abs(boat.z) < 40) closest = Math.min(closest, boat.x - 4);
        for (const other of fleet.slice(0, index)) closest = Math.min(closest, distance(boat, other) - 8);
      }
    }
    expect(closest).toBeGreaterThanOrEqual(0);
    expect(closest).toBeLessThan(0.01);
  });

  test.each([[[]], [["DECOR"]]])("a boat makes way for a new or grown rock with the tags %j", (tags) => {
    const { world, boat } = crewedBoat();
    const rock = world.spawn("sea_stack", { x: 104.5, z: 0, properties: { tags } });
    expect(distance(boat, rock)).toBeGreaterThanOrEqual(5.5);
    world.step();
    rock.radius += 2;
    world.run({ ticks: 2 });
    expect(distance(boat, rock)).toBeGreaterThanOrEqual(7.5);
  });
});

describe("drifting", () => {
  function abandonedUnderSail() {
    const scene = crewedBoat({ at: { x: 400, z: 0 } });
    const mast = scene.fit("mast", 2, 0, OPEN);
    scene.world.run({ seconds: 3 });
    scene.sailor.teleport(ASHORE);
    return { ...scene, mast };
  }

  test("lasts from when the last player leaves until one boards", () => {
    const { boat, sailor, fit, board } = crewedBoat();
    const mate = board();
    fit("deckhand");
    sailor.teleport(ASHORE);
    expect(boat.tags).not.toContain("drifting");
    mate.teleport(ASHORE);
    expect(boat.tags).toContain("drifting");
    mate.teleport(boat.position);
    expect(boat.tags).not.toContain("drifting");
  });

  test("far from every player a boat closes its sails, coasts to a stop and sleeps", () => {
    const { world, boat, mast } = abandonedUnderSail();
    expect(until(world, () => mast.hasTag("sail_closed"))).toBe(60);
    expect(speedOf(boat)).toBeGreaterThan(1);
    until(world, () => !boat.isAwake(Boat));
    expect(speedOf(boat)).toBe(0);
  });

  test("with a player in sight it sails on", () => {
    const { world, mast } = abandonedUnderSail();
    playerAt(world, world.spawn("raft", { x: 400, z: 50 }).position);
    world.run({ seconds: 10 });
    expect(mast.tags).toContain("sail_open");
  });

  test("it wakes and sleeps any number of times", () => {
    const { world, boat } = abandonedUnderSail();
    for (let round = 0; round < 3; round++) {
      until(world, () => !boat.isAwake(Boat));
      const { x } = boat;
      pushBoat(boat, { x: 3, z: 0 });
      world.run({ seconds: 15 });
      expect(boat.x - x).toBeCloseTo(21, 1);
    }
  });
});
