import * as sim from "keelson/sim";
import { describe, expect, test } from "vitest";
import { boatAtRest } from "../../late-work.ts";
import { ashore } from "../../scenes.ts";

describe("a field that is left undefined takes its default, as it would on loading", () => {
  test("in a built-in component", () => {
    const { world, boat, sailor, late } = boatAtRest();
    late(() => {
      sailor.edit(sim.Walker).speedMultiplier = undefined;
      delete boat.edit(sim.Boat).brakes;
    });
    expect([sailor.get(sim.Walker).speedMultiplier, boat.get(sim.Boat).brakes]).toEqual([1, []]);
    world.step();
  });

  test("in a game's own component or resource, at any depth, and nothing else is touched", () => {
    const data = sim.z.object({
      bags: sim.z.array(sim.z.object({ coins: sim.z.int().default(5) })).default([]),
    });
    const [Purse, Bank] = [
      sim.defineComponent({ name: "purse", data }),
      sim.defineResource({ name: "bank", data }),
    ];
    const plugin = sim.definePlugin({ name: "money", components: [Purse], resources: [Bank] });
    const { world, player } = ashore("chair", {}, { plugins: [plugin] });
    player.add(Purse);
    player.edit(Purse).bags.push({ note: "kept" });
    delete world.resource(Bank).bags;
    world.step();
    expect([player.get(Purse), world.resource(Bank)]).toEqual([
      { bags: [{ coins: 5, note: "kept" }] },
      { bags: [] },
    ]);
  });
});

test("a refinement that follows a default is checked at the write, as loading would check it", () => {
  const data = sim.z.object({
    coins: sim.z
      .int()
      .default(2)
      .refine((coins) => coins % 2 === 0, "odd"),
  });
  const Purse = sim.defineComponent({ name: "purse", data });
  const { world, player } = ashore("chair", {}, { plugins: [{ name: "money", components: [Purse] }] });
  player.add(Purse);
  player.edit(Purse).coins = 3;
  expect(() => world.step()).toThrow(/coins: odd/);
});
