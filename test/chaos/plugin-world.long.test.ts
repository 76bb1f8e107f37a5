import { expect, test } from "vitest";
import * as sim from "../../server/sim/index.ts";
import { CALLS, functionCalls } from "./plugin-calls.ts";
import { runPluginWorld } from "./plugin-world.ts";
import { Tally } from "./run.ts";

/** Has the plugin do nothing but `work`. */
const only = (work) => () => ({
  name: "planted",
  prepare: (world) => ({ run: () => work(world), text: () => "planted" }),
});

test("a plugin cannot spoil a world, and each thing that it can do works at least once", () => {
  const tally = new Tally();
  const untried = () => CALLS.filter(({ name }) => !tally.returned.has(name));
  // What has yet to work gets most of the turns.
  const pickCall = (random) => (random.next() < 0.7 && random.pick(untried())) || random.pick(CALLS);
  // Some calls need an earlier one: `edit spin` needs `add spin`. So after five worlds, the test plays up to ten more,
  // until only `World.step` is left.
  for (let seed = 1; seed < 10 || (seed < 30 && untried().length > 1); seed += 2)
    runPluginWorld(seed, 800, { tally, pickCall });
  // A tick cannot start another.
  expect(untried().map(({ name }) => name)).toEqual(["World.step"]);
  expect(tally.undone).toBeGreaterThan(20);
  expect(tally.reloads).toBeGreaterThan(100);
});

test("the calls cover functions, methods, setters and components, and nothing internal", () => {
  const names = CALLS.map(({ name }) => name);
  expect(names).toEqual(
    expect.arrayContaining(["stow", "Entity.radius", "Entity.emit", "World.spawn", "edit boat", "drop hull"]),
  );
  expect(names.filter((name) => /install|toggleTag|dispatch|restorer/.test(name))).toEqual([]);
});

test("a new export with a parameter that cannot be filled is named", () => {
  expect(() => functionCalls({ tickle: (boat, feather) => [boat, feather] })).toThrow(/"feather" of tickle/);
});

test("a seed plays the same every time", () => {
  expect(runPluginWorld(7, 150).hash()).toBe(runPluginWorld(7, 150).hash());
});

test("a tick that leaves a save in need of repair is found, with the calls that led there", () => {
  const pickCall = only((world) => {
    const lost = world.spawn("chair", { x: -30, z: 0 });
    sim.stow(world.spawn("oar", lost.position), lost);
    world.checks.runDue();
    Map.prototype.delete.call(world.entities, lost.id);
  });
  expect(() => runPluginWorld(1, 100, { pickCall })).toThrow(/needed repair[\s\S]*planted\nReplay it/);
});

test("a world that throws in a later tick is found", () => {
  const pickCall = only((world) => {
    const { tick } = world;
    world.commands.push(() => {
      throw new Error(`poisoned in tick ${tick}`);
    });
  });
  expect(() => runPluginWorld(1, 100, { pickCall })).toThrow(/poisoned/);
});
