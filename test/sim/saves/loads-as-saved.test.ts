import * as sim from "keelson/sim";
import { describe, expect, test } from "vitest";
import { boatAtRest } from "../late-work.ts";
import { ashore, OFFSHORE } from "../scenes.ts";

describe("a world is what its save loads as", () => {
  test("after a game's own kind of place takes the slot of a seat", () => {
    const Perch = sim.definePlace({ name: "perch" });
    const plugins = [sim.definePlugin({ name: "perches", places: [Perch] })];
    const { world, thing, player } = ashore("chair", {}, { plugins });
    sim.occupy(player, { kind: Perch, host: thing, slot: "seat" });
    world.step();
    expect(thing.hasTag("cansit")).toBe(false);
  });

  test("after an open leak is put to sleep", () => {
    const { fit, late } = boatAtRest();
    const leak = fit("boat_leak");
    late(() => leak.sleep(sim.Leak));
    expect(leak.isAwake(sim.Leak)).toBe(true);
  });

  test("after something on a full deck is made a person", () => {
    const { boat, fit, late } = boatAtRest({ properties: { capacity: 1 } });
    const statue = fit("locator");
    late(() => {});
    late(() => sim.buildPerson(statue));
    expect(boat.riders.filter((rider) => rider.hasTag("character"))).toHaveLength(1);
  });

  test("after a platform that lies over another stops being one", () => {
    const { world, boat, late } = boatAtRest();
    boat.drop(sim.Boat);
    const mat = world.spawn("locator", OFFSHORE);
    late(() => mat.add(sim.WalkablePlatform));
    world.step();
    late(() => mat.drop(sim.WalkablePlatform));
    world.step();
    expect(mat.platform).toBe(boat);
  });
});
