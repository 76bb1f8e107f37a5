import * as sim from "keelson/sim";
import { expect, test } from "vitest";
import { act, call, supervised } from "../../support/supervised.ts";

const { z } = sim;

const Purse = sim.defineComponent({ name: "purse", data: z.object({ coins: z.int().default(0) }) });

function fail() {
  throw new Error("planted");
}

/** A supervised world with two players who have purses, and a plugin with these parts. */
function scene(parts, commands = {}) {
  const plugin = sim.definePlugin({
    name: "game",
    components: [Purse],
    commands: Object.entries(commands).map(([name, run]) => ({ name, run })),
    ...parts,
  });
  const world = sim.createWorld({ map: "open-sea", plugins: [plugin] });
  const [ana, ben] = ["ana", "ben"].map((key) => world.join(key));
  for (const player of [ana, ben]) player.add(Purse);
  const handles = supervised(world);
  const now = (entity) => handles.supervisor.world.entity(entity.id);
  const rebuilds = () => handles.faults.filter(({ remedy }) => remedy === "rebuilt").length;
  return { ...handles, world, ana, ben, now, rebuilds };
}

const purseOf = (world) => sim.findPlayer(world, "ana").edit(Purse);

test.each([
  ["before writing", (world) => sim.findPlayer(world, "nobody").id, 0],
  ["after writing", (world) => fail(purseOf(world).coins++), 0],
  ["by leaving bad data", (world) => (purseOf(world).coins += 0.5), 1],
])("of 1,000 commands that fail %s, each is refused, and those between them stand", (_, bad, most) => {
  const { apply, ana, now, rebuilds } = scene({}, { bad, good: (world) => void purseOf(world).coins++ });
  const commands = Array.from({ length: 2000 }, (_, at) => call(at % 2 ? "good" : "bad"));
  // Two halves make a whole, so the last one is what the end of the tick finds.
  const answers = [...apply(...commands.slice(0, 2)), ...apply(...commands.slice(2))];
  expect(answers).toEqual(commands.map(({ name }) => (name === "bad" ? "plugin_error" : "ok")));
  expect([now(ana).get(Purse).coins, rebuilds()]).toEqual([1000, most]);
});

test("a guard that throws for one player keeps that player off, and goes on serving the others", () => {
  const Crew = sim.defineComponent({ name: "crew", data: z.object({ member: z.boolean() }) });
  const whyNotBoard = (who) => (who.get(Crew).member ? undefined : "unsuitable");
  const { world, ana, ben, tick, faults, rebuilds } = scene({ components: [Purse, Crew], whyNotBoard });
  const cat = world.join("cat");
  ben.add(Crew, { member: false });
  cat.add(Crew, { member: true });
  const boat = world.spawn("boat", { x: 24.5, z: 0 });
  for (const walker of [ana, ben, cat]) {
    walker.teleport({ x: 19, z: 0 });
    world.move(walker, 1, 0);
  }
  tick(90);
  expect([ana, ben, cat].map(({ platform }) => platform === boat)).toEqual([false, false, true]);
  expect(faults.length).toBeGreaterThan(3);
  expect([faults.flatMap(({ shutOff }) => shutOff), rebuilds()]).toEqual([[], 0]);
});

test("an action that throws for one player is shut off for that player alone", () => {
  const run = ({ actor }) => actor.name === "ana" && fail();
  const { apply, ana, ben } = scene({ actions: [{ name: "try", args: z.object({}), run }] });
  expect(apply(...[ana, ana, ana, ana, ben].map((who) => act(who, "try")))).toEqual([
    ...Array(3).fill("plugin_error"),
    "shut_off",
    "ok",
  ]);
});

test("tick work that writes and throws for many entities costs one rebuild", () => {
  const Mill = sim.defineComponent({
    name: "mill",
    data: z.object({}),
    tick: { motion: (mill) => fail(mill.moveTo({ x: 0, z: 0 })) },
  });
  const { world, submit, tick, now, rebuilds, supervisor } = scene(
    { components: [Purse, Mill] },
    {
      build(world) {
        for (let z = 1; z <= 50; z++) world.spawn("stool", { x: -20, z }).add(Mill);
      },
    },
  );
  submit(call("build"));
  tick(10);
  expect(supervisor.world.entitiesWith(Mill).map(({ x }) => x)).toEqual(Array(50).fill(-20));
  expect([rebuilds(), now(world.entity(1)).name]).toEqual([1, "ana"]);
});

test("a rebuild brings the checkpoint up to the last whole tick, and until then the play that it lacks is known", () => {
  const commands = {
    good: (world) => void purseOf(world).coins++,
    bad: (world) => void Object.assign(purseOf(world), { coins: 0.5 }),
  };
  const { supervisor, apply, world } = scene({}, commands);
  const before = performance.now();
  apply(call("good"));
  const { tick } = world;
  expect(supervisor.unsavedSince).toBeGreaterThanOrEqual(before);
  apply(call("bad"));
  expect(supervisor.checkpoint.tick).toBe(tick);
});

test.each([
  ["through get", (world) => (sim.findPlayer(world, "ana").get(Purse).coins = Number.NaN)],
  [
    "to a mechanic's data through get",
    (world) => (sim.findPlayer(world, "ana").get(sim.Health).value = "full"),
  ],
  ["to the spawn points", (world) => world.spawnPoints.push({ x: Number.NaN, z: 0 })],
])(
  "a bad write %s is traced to its author when a save finds it, and the rest of the play is kept",
  (_, spoil) => {
    const commands = { good: (world) => void purseOf(world).coins++ };
    const spoiler = { name: "spoil", args: z.object({}), run: ({ actor }) => void spoil(actor.world) };
    const { supervisor, apply, tick, ana, ben, now, faults } = scene({ actions: [spoiler] }, commands);
    apply(call("good"));
    apply(act(ben, "spoil"));
    supervisor.save();
    tick();
    expect(faults.map(({ source }) => source?.name)).toEqual([
      undefined,
      'run of the action "spoil" in the plugin "game"',
    ]);
    expect([now(ana).get(Purse).coins, supervisor.isBetweenTicks]).toEqual([1, true]);
    expect(
      sim.loadWorld(supervisor.checkpoint.whole().join(""), {
        plugins: supervisor.world.registry.plugins.slice(-1),
      }).warnings,
    ).toEqual([]);
  },
);

test("bad data that is written between ticks is taken back, and stops the world only if it keeps coming", () => {
  const { supervisor, tick, ana, now } = scene({});
  const spoil = () => {
    purseOf(supervisor.world).coins = 0.5;
    tick();
  };
  spoil();
  spoil();
  expect(now(ana).get(Purse).coins).toBe(0);
  expect(spoil).toThrow(/coins/);
});

test("a listener that sets itself off without end is taken back whole, each time", () => {
  function echo(entity) {
    entity.edit(Purse).coins++;
    entity.emit("echo");
  }
  const { tick, ana, now, faults } = scene({
    on: { echo },
    tick: { states: (world) => [3, 5].includes(world.tick) && sim.findPlayer(world, "ana").emit("echo") },
  });
  tick(4);
  expect(faults.map(({ error }) => error.name)).toEqual(["RangeError", "RangeError"]);
  expect(now(ana).get(Purse).coins).toBe(0);
});

test("an observer that a plugin adds is named after the function that added it", () => {
  const commands = {
    watch: (world) => void world.observe(fail),
    poke: (world) => sim.findPlayer(world, "ana").emit("poked"),
  };
  const { apply, faults } = scene({}, commands);
  expect(apply(call("watch"), call("poke"))).toEqual(["ok", "plugin_error"]);
  expect(faults[0].source.name).toBe('the observer added by run of the command "watch" in the plugin "game"');
});

test("a command that only reads has nothing to undo, and one that writes through get is undone all the same", () => {
  const purse = (world) => sim.findPlayer(world, "ana").get(Purse);
  const commands = { read: (world) => fail(purse(world)), slip: (world) => fail(purse(world).coins--) };
  const { apply, faults, ana } = scene({}, commands);
  apply(call("read"), call("slip"));
  expect([faults.map(({ remedy }) => remedy), ana.get(Purse).coins]).toEqual([["none", "undone"], 0]);
});

test("an action that keeps or changes its arguments does not change what a rebuild replays", () => {
  const run = ({ actor, args }) => void Object.assign(actor.edit(Purse), { coins: args.hand.cards.pop() });
  const actions = [{ name: "draw", args: z.object({ hand: z.unknown() }), run }];
  const { apply, ana, now, rebuilds } = scene({ actions }, { bad: (world) => (purseOf(world).coins += 0.5) });
  apply(act(ana, "draw", { hand: { cards: [1, 2, 3] } }));
  apply(call("bad"));
  expect([rebuilds(), now(ana).get(Purse).coins]).toEqual([1, 3]);
});

test("a plugin's own cache is put back by onUndo, and only when its task fails", () => {
  const cache = [];
  const remember = (world, { fails }) => {
    cache.push(fails);
    world.onUndo(() => cache.pop());
    if (fails) fail();
  };
  scene({}, { remember }).apply(call("remember", { fails: false }), call("remember", { fails: true }));
  expect(cache).toEqual([false]);
});

test.each([
  ["runCommand", (world) => world.runCommand("grant")],
  ["act", (world) => world.act(sim.findPlayer(world, "ana"), "grant")],
  ["join", (world) => world.join("bot")],
  ["leave", (world) => world.leave(sim.findPlayer(world, "ben"))],
  ["run", (world) => world.run({ ticks: 1 })],
])(
  "a command or a field that calls the world's %s fails, and leaves nothing for a later tick",
  (_, nested) => {
    const grant = (world) => void purseOf(world).coins++;
    const Nosy = sim.defineComponent({
      name: "nosy",
      data: z.object({}),
      fields: { nosy: (_, { world }) => void nested(world) },
    });
    const actions = [{ name: "grant", args: z.object({}), run: ({ actor }) => grant(actor.world) }];
    const { world, apply, tick, ana, ben, faults } = scene(
      { actions, components: [Purse, Nosy] },
      { grant, nested },
    );
    const [began, size] = [world.tick, world.entities.size];
    expect(apply(call("nested"))).toEqual(["plugin_error"]);
    ana.add(Nosy);
    sim.fieldsOf(ana);
    tick(2);
    expect([ana.get(Purse).coins, ben.inLimbo, world.entities.size, world.tick]).toEqual([
      0,
      false,
      size,
      began + 3,
    ]);
    expect(faults.map(({ error }) => /use perform/.test(error.message))).toEqual([true, true]);
  },
);

test.each(["freeze", "seal", "preventExtensions"])(
  "a command that calls Object.%s on data and then fails is undone",
  (lock) => {
    const bad = (world) => {
      purseOf(world).coins++;
      fail(Object[lock](purseOf(world)));
    };
    const { apply, ana, now, faults } = scene({}, { bad, good: (world) => void purseOf(world).coins++ });
    expect(apply(call("good"), call("bad"), call("good"))).toEqual(["ok", "plugin_error", "ok"]);
    expect([now(ana).get(Purse).coins, Object.isExtensible(now(ana).get(Purse))]).toEqual([2, true]);
    expect(faults.map(({ error }) => error.message)).toEqual(["planted"]);
  },
);

test("undoing what was added to a list does not read it", () => {
  const Log = sim.defineResource({ name: "log", data: z.object({ lines: z.array(z.int()).default([1]) }) });
  const bad = (world) =>
    fail(
      Object.defineProperty(world.resource(Log).lines, 1, {
        get: fail,
        enumerable: true,
        configurable: true,
      }),
    );
  const { world, apply, rebuilds } = scene({ resources: [Log] }, { bad });
  expect([apply(call("bad")), world.resource(Log).lines, rebuilds()]).toEqual([["plugin_error"], [1], 0]);
});
