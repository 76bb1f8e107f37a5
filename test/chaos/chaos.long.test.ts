import { expect, test } from "vitest";
import { commandSchema } from "../../server/sim/commands.ts";
import { createWorld } from "../../server/sim/index.ts";
import { Random } from "../../server/sim/kernel/random.ts";
import { SOAK } from "../support/soak.ts";
import { ARENA } from "./arena.ts";
import { randomCommands } from "./commands.ts";
import { RULES, runWorld, Tally } from "./run.ts";

test("random play breaks no invariant, and every action succeeds in it", () => {
  const tally = new Tally();
  const { registry } = runWorld(40, 600, { tally });
  const events = ["onsink", "on_washed_ashore", "onignite", "on_collide", "done_embark_movement"];
  const missing = () => [
    ...[...registry.actions.keys()].filter((name) => !tally.actions.has(name)),
    ...events.filter((name) => !tally.events.has(name)),
  ];
  // Outside a soak it stops once it has seen everything.
  for (const seed of [2, 4, 6, 8])
    if (SOAK || seed === 2 || missing().length > 0) runWorld(seed, 6000, { tally, sweepTicks: 10 });
  expect(missing()).toEqual([]);
  expect(tally.reloads).toBeGreaterThan(10);
  expect(tally.refusals).toBeGreaterThan(10);
});

test("random play breaks no invariant with a mechanic left out", () => {
  const [boatless, other] = [10, 30].map((seed) => runWorld(seed, 1000));
  expect([boatless.hasPlugin("boats"), boatless.hasPlugin("seats")]).toEqual([false, true]);
  expect(other.registry.leftOut).not.toEqual([]);
});

test("the generator changes nothing, and gives plain commands of every type, for every prefab", () => {
  const world = createWorld({ ...RULES, map: ARENA });
  world.join("ana");
  const [before, random] = [world.hash(), new Random(1)];
  const commands = Array.from({ length: 50_000 }, () => randomCommands(world, random)).flat();
  expect(world.hash()).toBe(before);
  expect(
    commands.filter((command) => !commandSchema.safeParse(JSON.parse(JSON.stringify(command))).success),
  ).toEqual([]);
  expect(new Set(commands.map(({ type }) => type)).size).toBe(commandSchema.options.length);
  const spawned = new Set(commands.map(({ prefab }) => prefab));
  expect([...world.registry.prefabs.keys()].filter((prefab) => !spawned.has(prefab))).toEqual([]);
});

test("a seed plays the same every time", () => {
  expect(runWorld(6, 300).hash()).toBe(runWorld(6, 300).hash());
});

test("a failure gives its seed, and the command that replays it", () => {
  // No public call can spoil a derived tag, so this one goes behind the kernel's back.
  function meddle(world) {
    if (world.tick !== 25) return;
    const chair = world.spawn("chair", { x: -30, z: 0 });
    chair.toggleTag("cansit");
    world.changes.forHooks.take(chair);
  }
  expect(() => runWorld(8, 100, { meddle })).toThrow(
    /^Seed 8, tick 25: tagsAgree: chair \d+ lacks the tag cansit\nReplay it with: npm run chaos -- --seed 8 --ticks 25$/,
  );
});

test("a reloaded twin that drifts apart is noticed", () => {
  const meddle = (world, twin) => world.tick === 25 && twin.random.next();
  expect(() => runWorld(8, 100, { meddle })).toThrow(/twin differ/);
});
