import {
  createWorld,
  defineComponent,
  definePlace,
  defineTimer,
  fieldsOf,
  occupy,
  perform,
  release,
  setSockets,
  targetArgs,
  z,
} from "keelson/sim";
import { expect, test } from "vitest";
import { ASHORE, ashore, field, OK, on, refused, together } from "../../scenes.ts";

const component = (more) => defineComponent({ name: "mine", data: z.object({}), ...more });
const worldWith = (...plugins) => createWorld({ map: "open-sea", plugins });

test.each([
  ['plugin "anchor"', { name: "anchor" }],
  ['component "boat"', { components: [component({ name: "boat" })] }],
  ['resource "platform_uids"', { resources: [{ name: "platform_uids", data: z.object({}) }] }],
  ['prefab "raft"', { prefabs: [{ name: "raft", build() {} }] }],
  ['action "sit"', { actions: [{ name: "sit", args: targetArgs, run() {} }] }],
  ['place "seat"', { places: [{ name: "seat" }] }],
  ['tag "cansit"', { tags: ["cansit"] }],
  ['event "onsink"', { events: { onsink: "viewers" } }],
  ['timer "hull.drain"', { components: [component({ timers: [{ name: "hull.drain", run() {} }] })] }],
  ['field "health"', { components: [component({ fields: { health: () => 1 } })] }],
  ['field "x"', { components: [component({ fields: { x: () => 1 } })] }],
])("a second %s is refused at start-up", (what, plugin) => {
  expect(() => worldWith({ name: "mine", ...plugin })).toThrow(`The ${what} is declared twice: by `);
});

test.each([
  ['field "crew"', () => ({ fields: { crew: () => 1 } })],
  ['timer "tock"', () => ({ timers: [{ name: "tock", run() {} }] })],
])("a clash over the %s names both components", (what, parts) => {
  const components = ["cabin", "galley"].map((name) => component({ name, ...parts() }));
  expect(() => worldWith({ name: "ship", components })).toThrow(
    `The ${what} is declared twice: by component "cabin" of plugin "ship" and by component "galley" of plugin "ship"`,
  );
});

test("a name that one plugin lists twice is not blamed on two plugins", () => {
  expect(() => worldWith({ name: "ship", tags: ["shiny", "shiny"] })).toThrow(
    'The tag "shiny" is declared twice: by plugin "ship" and again by the same',
  );
});

test("a clash names both plugins, and a name must be a word", () => {
  expect(() => worldWith({ name: "a", tags: ["shiny"] }, { name: "b", tags: ["shiny"] })).toThrow(
    'by plugin "a" and by plugin "b"',
  );
  expect(() => worldWith({ name: "two words" })).toThrow(/must be a word/);
});

test("a component, timer or place that no plugin lists is an error at its first use", () => {
  const { thing, player } = ashore("chair");
  expect(() => thing.add(component())).toThrow(/not in the components/);
  expect(() => thing.startTimer(defineTimer({ name: "stray", run() {} }), 1)).toThrow(/not in the timers/);
  expect(() => occupy(player, { kind: definePlace({ name: "perch" }), host: thing })).toThrow(
    /not in the places/,
  );
});

test("a veto refuses a built-in action after its own checks, and after runs only on success", () => {
  const log = [];
  const plugin = {
    name: "throne",
    veto: { sit: ({ actor }) => (actor.hasTag("royal") ? undefined : "unsuitable") },
    after: { sit: ({ actor, target }) => log.push([actor, target.occupants[0]]) },
  };
  const { world, thing, player, beside } = ashore("chair", {}, { plugins: [plugin] });
  expect(world.act(beside(9, 0), "sit", on(thing))).toEqual(refused("out_of_reach"));
  expect(world.act(player, "sit", on(thing))).toEqual(refused("unsuitable"));
  expect([log, thing.occupants]).toEqual([[], []]);
  player.addTag("royal");
  expect(world.act(player, "sit", on(thing))).toEqual(OK);
  expect(log).toEqual([[player, player]]);
});

test("tick work runs by phase, with commands after the first", () => {
  const order = [];
  const phases = ["components", "states", "motion", "walking", "membership", "aftermath"];
  const tick = Object.fromEntries(phases.toReversed().map((phase) => [phase, () => order.push(phase)]));
  const { world, thing, player } = ashore(
    "chair",
    {},
    { plugins: [{ name: "clock", tick, after: { sit: () => order.push("sit") } }] },
  );
  order.length = 0;
  together(world, [player, "sit", on(thing)]);
  expect(order).toEqual(phases.toSpliced(1, 0, "sit"));
});

test("a plugin's place shares the one occupancy relation, and its characters can act", () => {
  const causes = [];
  const Perch = definePlace({ name: "perch", released: (_, __, cause) => causes.push(cause) });
  const { world, thing } = ashore("chair", {}, { plugins: [{ name: "perches", places: [Perch] }] });
  const [post, otter] = [world.spawn("locator", ASHORE), world.spawn("otter", ASHORE)];
  occupy(otter, { kind: Perch, host: post, slot: "top" });
  expect(field(otter, "occupying")).toBe("perch");
  expect(perform(otter, "sit", on(thing))).toBeUndefined();
  occupy(otter, { kind: Perch, host: post, slot: "top" });
  release(otter, "left");
  expect([causes, thing.hasTag("cansit")]).toEqual([["interrupted", "left"], true]);
});

test("a game keeps the names that the first release left free", () => {
  const Travel = defineComponent({ name: "travel", data: z.object({}), fields: { sockets: () => "two" } });
  const world = createWorld({
    map: "open-sea",
    plugins: [{ name: "old", components: [Travel], tags: ["place_locked"] }],
  });
  const chair = world.spawn("chair", { x: 0, z: 0 });
  chair.add(Travel);
  setSockets(chair, [{ name: "seat" }]);
  expect(fieldsOf(chair).get("sockets")).toBe("two");
});

test.each([
  [{ needs: "seats" }, /needs of the plugin "mine" must be a list/],
  [
    { tuning: { lift: { speed: z.number().max(10).default(30) } } },
    /"lift.speed" .* a default that it accepts/,
  ],
])("a slip in needs or tuning is named at start-up: %#", (parts, message) => {
  expect(() => worldWith({ name: "mine", ...parts })).toThrow(message);
});
