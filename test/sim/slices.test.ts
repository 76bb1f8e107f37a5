import {
  createWorld,
  defineComponent,
  definePlugin,
  definePrefab,
  type Simulation,
  type WorldOptions,
  z,
} from "keelson/sim";
import { expect, onTestFinished, test, vi } from "vitest";
import { openSea } from "../../server/sim/maps/open-sea.ts";
import { PIECE_LENGTH, parsingJson } from "../../server/sim/saves/parse-json.ts";
import { catchingUp } from "../../server/sim/saves/save.ts";
import { creating, loading, readRules } from "../../server/sim/simulation.ts";
import { BATCH, finish, type Sliced } from "../../server/sim/slices.ts";
import { supervised } from "../support/supervised.ts";

const THINGS = 4 * BATCH;

/** The rules and map of a world of things that count each run of their hooks. `spoilt` is the id of one whose tick throws. */
function countingWorld(spoilt?: number) {
  const calls = { changed: 0, tick: 0, moved: 0, checked: 0 };
  const Counted = defineComponent({
    name: "counted",
    data: z.object({ ticks: z.number().default(0) }).refine(() => ++calls.checked > 0),
    changed: () => void calls.changed++,
    tick: {
      components(thing) {
        calls.tick++;
        thing.edit(Counted).ticks++;
        thing.moveTo({ x: thing.x, z: thing.z + 1 });
        if (thing.id === spoilt) throw new Error("spoilt");
      },
    },
  });
  const prefabs = [definePrefab({ name: "thing", build: (thing) => thing.add(Counted) })];
  const plugin = definePlugin({
    name: "counting",
    components: [Counted],
    prefabs,
    moved: () => calls.moved++,
  });
  const objects = Array.from({ length: THINGS }, (_, x) => ({ prefab: "thing", x, z: 50 }));
  const options: WorldOptions = { plugins: [plugin], map: { ...openSea(), objects } };
  return { calls, options };
}

/** Does some work, and gives the most calls of any one kind in a slice. */
function busiestSlice<T>(calls: Record<string, number>, work: Sliced<T>): { most: number; result: T } {
  for (let most = 0; ; ) {
    for (const kind in calls) calls[kind] = 0;
    const step = work.next();
    most = Math.max(most, ...Object.values(calls));
    if (step.done) return { most, result: step.value };
  }
}

test("making, checking, ticking and loading a world each do a batch at most between pauses", () => {
  const { calls, options } = countingWorld();
  const { result: world, most: making } = busiestSlice(calls, creating(options));
  const checking = busiestSlice(calls, catchingUp(world)).most;
  const ticking = busiestSlice(calls, world.ticking()).most;
  const loaded = busiestSlice(calls, loading(world.save(), readRules(options)));
  expect(Math.max(making, loaded.most)).toBeLessThan(BATCH);
  expect([checking, ticking]).toEqual([BATCH, BATCH]);
  expect(loaded.result.hash()).toBe(world.hash());
});

/** A supervisor whose every slice outlasts a step. */
function supervise(world: Simulation) {
  let now = 0;
  const clock = vi.spyOn(performance, "now").mockImplementation(() => (now += 1000));
  onTestFinished(() => clock.mockRestore());
  const { supervisor, faults } = supervised(world);
  supervisor.open();
  return { supervisor, faults };
}

test("a large world's first tick takes several steps, and ends as it would in one; its second takes one", () => {
  const { calls, options } = countingWorld();
  const { supervisor } = supervise(createWorld(options));
  expect(supervisor.step()).toBe(false);
  expect(calls.tick).toBe(BATCH);
  while (!supervisor.step());
  expect(supervisor.step()).toBe(true);

  const twin = createWorld(options);
  twin.run({ ticks: 2 });
  expect(supervisor.world.hash()).toBe(twin.hash());
});

test("a world that stops in the middle of its first tick is saved as it was before that", () => {
  const { supervisor } = supervise(createWorld(countingWorld().options));
  expect(supervisor.step()).toBe(false);
  expect(supervisor.preparingSave(true)).toBeUndefined();
  supervisor.save();
  expect([supervisor.checkpoint.tick, supervisor.unsavedSince]).toEqual([0, undefined]);
});

test("a fault late in a first tick is undone, and the tick runs again without it", () => {
  const { supervisor, faults } = supervise(createWorld(countingWorld(THINGS).options));
  while (!supervisor.step());
  expect(faults).toMatchObject([{ task: { entity: THINGS }, remedy: "rebuilt" }]);
  const moved = [...supervisor.world.entities.values()].filter(({ z }) => z === 51);
  expect(moved).toHaveLength(THINGS - 1);
});

const largeSave = (): string => createWorld(countingWorld().options).save();

test("a save is parsed a piece at a time", () => {
  const text = largeSave();
  const whole: unknown = JSON.parse(text);
  const parse = vi.spyOn(JSON, "parse");
  onTestFinished(() => parse.mockRestore());
  const parsed = finish(parsingJson(text));
  const longest = Math.max(...parse.mock.calls.map(([piece]) => piece.length));
  expect(longest).toBeLessThan(PIECE_LENGTH + 1000);
  expect(text.length).toBeGreaterThan(PIECE_LENGTH + 1000);
  expect(parsed).toEqual(whole);
});

test.each([
  ["indented", (text: string) => JSON.stringify(JSON.parse(text), undefined, 1)],
  ["broken within its entities", (text: string) => text.replaceAll(',"', ',\n"')],
  ["followed by another list", (text: string) => `${text.slice(0, -1)},"more":[1\n]}`],
])("a save that is %s reads as JSON.parse has it", (_, layOut) => {
  const text = layOut(largeSave());
  expect(finish(parsingJson(text))).toEqual(JSON.parse(text));
});

test.each([
  ["a comma too many", (text: string) => `${text.slice(0, -3)},\n\n]}`],
  ["a line cut short", (text: string) => text.slice(0, -10) + text.slice(-3)],
])("a save with %s does not parse", (_, damage) => {
  expect(() => finish(parsingJson(damage(largeSave())))).toThrow(SyntaxError);
});
