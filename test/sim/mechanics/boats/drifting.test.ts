import { Boat, pushBoat } from "keelson/sim";
import { describe, expect, test } from "vitest";
import { boatAtRest } from "../../late-work.ts";
import { ASHORE, crewedBoat, playerAt, speedOf, until } from "../../scenes.ts";
import { OPEN } from "./scenes.ts";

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

test("a boat with a player aboard is not drifting, whatever it is tagged", () => {
  const { boat, late } = boatAtRest();
  late(() => boat.addTag("drifting"));
  expect(boat.hasTag("drifting")).toBe(false);
});
