import { Boat, changeFrame, distance, pushBoat, setBrake } from "keelson/sim";
import { describe, expect, test } from "vitest";
import { boatAtRest } from "../../late-work.ts";
import { crewedBoat, listen, OFFSHORE, speedOf } from "../../scenes.ts";
import { OPEN } from "./scenes.ts";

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

describe("a boat at rest is halted by the next tick", () => {
  test("by an edit of its brakes", () => {
    const { world, boat, late } = boatAtRest();
    late(() => boat.edit(Boat).brakes.push("moored"));
    world.step();
    expect(boat.hasTag("halted")).toBe(true);
  });

  test("by an obstacle that is put into its frame across its rim", () => {
    const { world, boat, late } = boatAtRest();
    const cage = world.spawn("cage", { x: boat.x + 50, z: 0 });
    world.run({ seconds: 1 });
    late(() => {
      cage.moveTo({ x: boat.x + 3.8, z: 0 });
      changeFrame(cage, boat);
    });
    world.step();
    expect(boat.hasTag("halted")).toBe(true);
  });

  test("by an obstacle that is moved across its rim", () => {
    const { world, boat, fit, late } = boatAtRest();
    const cage = fit("cage", 2, 0);
    world.run({ seconds: 1 });
    late(() => cage.moveTo({ x: 3.8, z: 0 }));
    world.step();
    expect(boat.hasTag("halted")).toBe(true);
  });
});
