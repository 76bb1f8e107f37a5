import { Boat, pushBoat, Sail, setRudderTarget, velocityOf } from "keelson/sim";
import { describe, expect, test } from "vitest";
import { crewedBoat, field, speedOf } from "../../scenes.ts";
import { OPEN } from "./scenes.ts";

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
