import * as sim from "keelson/sim";
import { describe, expect, test } from "vitest";
import { ASHORE, ashore, coast, isAshore, OFFSHORE, OK, on, playerAt, refused, until } from "./scenes.ts";

const { definePlugin, tunable, z } = sim;

describe("a plugin's own tuning", () => {
  const tuned = (tuning, name = "kites") => definePlugin({ name, tuning });
  const plugins = [tuned({ kite: { lift: tunable.share(0.5, "Lift"), tails: tunable.whole(2, "Tails") } })];

  test("has its defaults, but for what the game sets, and a save holds none of it", () => {
    const world = coast({ plugins, tuning: { kite: { tails: 3 } } });
    expect(world.tuning.kite).toEqual({ lift: 0.5, tails: 3 });
    expect(sim.loadWorld(world.save(), { plugins }).tuning.kite).toEqual({ lift: 0.5, tails: 2 });
  });

  test("may add to a built-in group, and does not reach a world without the plugin", () => {
    const { reach } = coast({ plugins: [tuned({ reach: { kite: tunable.positive(9, "Reach") } })] }).tuning;
    expect(reach).toEqual({ ...coast().tuning.reach, kite: 9 });
    expect(() => coast({ tuning: { reach: { kite: 1 } } })).toThrow(/Bad tuning: reach: .*"kite"/);
  });

  test("names the path of a slip", () => {
    expect(() => coast({ plugins, tuning: { kite: { lift: 2 } } })).toThrow("Bad tuning: kite.lift: ");
    expect(() => coast({ plugins, tuning: { kite: { tail: 2 } } })).toThrow(/Bad tuning: kite: .*"tail"/);
  });

  test("is refused if it clashes, or has no default", () => {
    const rival = tuned({ kite: { lift: tunable.amount(1, "Lift") } }, "gliders");
    expect(() => coast({ plugins: [...plugins, rival] })).toThrow(
      'The tuning "kite.lift" in the plugin "gliders" is declared twice',
    );
    expect(() => coast({ plugins: [tuned({ boat: { speedCap: tunable.amount(1, "Cap") } })] })).toThrow(
      '"boat.speedCap" in the plugin "kites" is declared twice',
    );
    for (const lift of [z.number(), 3])
      expect(() => coast({ plugins: [tuned({ kite: { lift } })] })).toThrow("a schema with a default");
  });
});

test("a plugin's busy tag refuses actions while it lasts, and only in a world with that plugin", () => {
  const plugins = [definePlugin({ name: "naps", busyTags: ["napping"] })];
  const { world, thing, player } = ashore("chair", {}, { plugins });
  player.addTag("napping");
  expect(sim.isBusy(player)).toBe(true);
  expect(world.act(player, "sit", on(thing))).toEqual(refused("busy"));
  expect(sim.isBusy(playerAt(coast(), ASHORE, "napping"))).toBe(false);
  player.removeTag("napping");
  expect(world.act(player, "sit", on(thing))).toEqual(OK);
});

describe.each([
  ["keeps off one that it refuses", false],
  ["lets on any other", true],
])("a plugin's whyNotBoard %s", (_, admitted) => {
  const tickets = definePlugin({
    name: "tickets",
    whyNotBoard: (entity) => (entity.hasTag("banned") ? "unsuitable" : undefined),
  });

  function quay() {
    const world = coast({ plugins: [tickets] });
    const boat = world.spawn("boat", { x: 4.3, z: 0 });
    const player = playerAt(world, { x: -1, z: 0 });
    player.setTag("banned", !admitted);
    function check() {
      world.run({ seconds: 1 });
      expect([player.platform === boat, isAshore(player)]).toEqual([admitted, !admitted]);
    }
    return { world, boat, player, check };
  }

  test("by a hop", () => {
    const { world, player, check } = quay();
    world.move(player, 1, 0);
    world.run({ seconds: 1 });
    world.move(player, 0, 0);
    check();
  });

  test("by a seat", () => {
    const { world, player, check } = quay();
    const chair = world.spawn("chair", { x: 2, z: 0 });
    world.step();
    expect(sim.startOccupy(player, chair)).toBe(admitted ? undefined : "unsuitable");
    check();
  });

  test("by logging in", () => {
    const { world, boat, player, check } = quay();
    player.removeTag("banned");
    player.teleport(boat);
    until(world, () => player.platform === boat, 1);
    world.leave(player);
    until(world, () => player.inLimbo);
    player.setTag("banned", !admitted);
    expect(world.join(player.name)).toBe(player);
    check();
  });

  test("by an operator's move", () => {
    const { world, player, check } = quay();
    world.command({ type: "update", id: player.id, to: { x: 4, z: 0 } });
    check();
  });
});

test("a component's velocity stands for its platform's, in place of the measured one", () => {
  const Engine = sim.defineComponent({
    name: "engine",
    data: z.object({ speed: z.number().default(2) }),
    velocity: ({ speed }) => ({ x: speed, z: 0 }),
  });
  const Current = sim.defineComponent({
    name: "current",
    data: z.object({}),
    tick: { motion: (deck) => deck.moveTo({ x: deck.x, z: deck.z + sim.TICK_S }) },
  });
  const prefab = sim.definePrefab({
    name: "barge",
    build(barge) {
      for (const component of [sim.WalkablePlatform, Current, Engine]) barge.add(component);
    },
  });
  const world = coast({
    plugins: [definePlugin({ name: "barges", components: [Engine, Current], prefabs: [prefab] })],
  });
  const barge = world.spawn("barge", OFFSHORE);
  world.run({ ticks: 3 });
  expect(sim.velocityOf(barge)).toEqual({ x: 2, z: 0 });
  barge.edit(Engine).speed = 5;
  expect(sim.velocityOf(barge)).toEqual({ x: 5, z: 0 });
  barge.drop(Engine);
  world.run({ ticks: 3 });
  expect(sim.velocityOf(barge)).toEqual({ x: 0, z: expect.closeTo(1) });
});

describe("a key that nothing reads", () => {
  const run = () => undefined;
  const action = (more) => ({ actions: [{ name: "buy", args: z.object({}), run, ...more }] });
  const component = (more) => ({
    components: [sim.defineComponent({ name: "purse", data: z.object({}), ...more })],
  });
  const start = (parts, without) => coast({ plugins: [{ name: "shop", ...parts }], without });

  test.each([
    ["privateFields", { privatefields: [] }],
    ["privateFields", { private_fields: [] }],
    ["whyNot", action({ whynot: run })],
    ["whyNot", action({ target: { WhyNot: run } })],
    ["args", { commands: [{ name: "grant", Args: z.int(), run }] }],
    ["changed", component({ Changed: run })],
    ["take_wheel", { veto: { takeWheel: run } }],
  ])("is refused if it is %s in another case", (meant, parts) => {
    expect(() => start(parts)).toThrow(
      new RegExp(`plugin "shop" has the unknown key .*did you mean "${meant}"`),
    );
  });

  test.each([
    ["private", { private: ["coins"] }],
    ["sitt", { veto: { sitt: run } }],
    ["movement", { tick: { movement: run } }],
    ["field", component({ field: {} })],
    ["fire", component({ timers: [{ name: "purse.fill", run, fire: run }] })],
  ])("such as %s is a warning", (key, parts) => {
    expect(start(parts).registry.warnings).toEqual([expect.stringContaining(`unknown key "${key}"`)]);
  });

  test("is not an action of a mechanic that is left out", () => {
    expect(start({ ...component({}), veto: { row: run } }, ["boats"]).registry.warnings).toEqual([]);
  });
});

test("a schema that drops saved keys opens the world, and names each once", () => {
  const rules = (data) => {
    const Purse = sim.defineComponent({ name: "purse", data });
    const Bank = sim.defineResource({ name: "bank", data });
    return { Purse, Bank, plugins: [definePlugin({ name: "shop", components: [Purse], resources: [Bank] })] };
  };
  const bags = (item) => z.array(z.object(item)).default([{ gems: 1 }, { gems: 2 }]);
  const { Purse, Bank, plugins } = rules(
    z.object({ coins: z.int().default(5), bags: bags({ gems: z.int() }) }),
  );
  const world = coast({ plugins });
  for (const key of ["ana", "ben"]) world.join(key).add(Purse);
  world.resource(Bank).coins++;
  expect(sim.loadWorld(world.save(), { plugins }).warnings).toEqual([]);

  const slipped = rules(z.object({ cions: z.int().default(0), bags: bags({}) }));
  expect(sim.loadWorld(world.save(), { plugins: slipped.plugins }).warnings).toEqual(
    ['resource "bank"', 'component "purse"'].flatMap((owner) =>
      ["coins", "bags.*.gems"].map(
        (key) => `the ${owner} in the plugin "shop": its schema drops the saved key "${key}"`,
      ),
    ),
  );
});
