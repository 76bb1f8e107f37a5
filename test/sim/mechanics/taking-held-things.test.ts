import * as sim from "keelson/sim";
import { describe, expect, test } from "vitest";
import { ASHORE, ashore, crewedBoat, field, reloaded, until } from "../scenes.ts";

describe.each([
  ["give", (thing, player) => sim.give(player, thing)],
  ["unstow", (thing, player) => sim.unstow(thing, player.position)],
  ["stow", (thing) => sim.stow(thing)],
  ["remove", (thing) => thing.world.remove(thing)],
])("taking something by %s", (_, take) => {
  test("empties its cage", () => {
    const { world, thing: cage, player } = ashore("cage");
    const bird = world.spawn("bird", ASHORE);
    sim.putInCage(cage, bird);
    take(bird, player);
    const [loaded, same] = reloaded(world, cage);
    expect([sim.cagedIn(cage), sim.cagedIn(same), loaded.warnings]).toEqual([undefined, undefined, []]);
    expect([cage.hasTag("occupied"), cage.hasTag("bird_occupiable")]).toEqual([false, true]);
  });

  test("frees its winch", () => {
    const { world, sailor, fit } = crewedBoat();
    const winch = fit("winch");
    const chest = world.spawn("sunken_chest", winch.position);
    sim.startLowering(winch);
    until(world, () => chest.holder === winch && field(winch, "winchLine") === 0);
    take(chest, sailor);
    world.step();
    expect(winch.hasTag("winch_ready")).toBe(chest.holder !== winch);
    expect(reloaded(world)[0].warnings).toEqual([]);
  });
});
