import * as sim from "keelson/sim";
import { describe, expect, test } from "vitest";
import { ASHORE, ashore } from "../../scenes.ts";

describe("an error names the function of a game that it came from", () => {
  const fail = () => {
    throw new Error("planted");
  };
  const plugin = sim.definePlugin({
    name: "game",
    prefabs: [sim.definePrefab({ name: "trap", build: fail })],
    actions: [sim.defineAction({ name: "trip", args: sim.z.object({}), run: fail })],
    veto: { drop: fail },
    after: { sit: fail },
  });

  test.each([
    [
      'build of the prefab "trap" in',
      ({ world }) => world.command({ type: "spawn", prefab: "trap", ...ASHORE }),
    ],
    [
      "veto.drop of",
      ({ world, player }) => world.act(player, "drop", { item: sim.carried(player)[0].prefab }),
    ],
    ["after.sit of", ({ world, player, thing }) => world.act(player, "sit", { target: thing.id })],
    ['run of the action "trip" in', ({ player }) => sim.perform(player, "trip", {})],
    ['run of the action "trip" in', ({ world, player }) => world.act(player, "trip")],
  ])("%s the plugin", (name, work) => {
    const scene = ashore("chair", {}, { plugins: [plugin] });
    expect(() => work(scene)).toThrow("planted");
    expect(scene.world.tasks.current.name).toBe(`${name} the plugin "game"`);
  });
});

test("a target's rule or a place's `leave` that gives a promise is an error that says why", () => {
  const later = () => Promise.resolve();
  const Perch = sim.definePlace({ name: "perch", leave: later });
  const pat = sim.defineAction({ name: "pat", args: sim.targetArgs, target: { whyNot: later }, run() {} });
  const plugins = [sim.definePlugin({ name: "slow", places: [Perch], actions: [pat] })];
  const { player, thing } = ashore("chair", {}, { plugins });
  expect(() => sim.perform(player, "pat", { target: thing.id })).toThrow(
    /A rule cannot be: a tick does not wait/,
  );
  sim.occupy(player, { kind: Perch, host: thing });
  expect(() => sim.perform(player, "release", {})).toThrow(/A rule cannot be: a tick does not wait/);
});
