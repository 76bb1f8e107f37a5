import { defineCommand, defineComponent, definePlugin, defineResource, z } from "keelson/sim";
import { expect, test } from "vitest";
import { createWorld, loadWorld } from "../../server/sim/index.ts";
import { Random } from "../../server/sim/kernel/random.ts";
import { PatchedSave } from "../../server/sim/saves/changes.ts";
import { Checkpoint } from "../../server/sim/saves/checkpoint.ts";
import { finish } from "../../server/sim/slices.ts";
import { COVE } from "../chaos/arena.ts";
import { randomCommands } from "../chaos/commands.ts";
import { RULES } from "../chaos/run.ts";
import { supervised } from "../support/supervised.ts";
import { till } from "../support/till.ts";

const TICKS = 400;

/** Spoils much before it throws, so that an undo has much to take back. */
const wreck = defineCommand({
  name: "wreck",
  run(world) {
    for (const entity of [...world.entities.values()].slice(0, 5)) world.remove(entity);
    world.spawn("chair", { x: 0, z: 0 });
    throw new Error("wrecked");
  },
});

/** Its bad data is found only at the end of the tick, and so costs a rebuild. */
const spoil = defineCommand({
  name: "spoil",
  run(world) {
    world.spawn("chair", { x: 0, z: 0 });
    world.resource(till.resources[0]).coins = 0.5;
  },
});

/** Plays one world, and checks each change. Returns them all. */
function playChaos(seed: number): string {
  const plugins = [...RULES.plugins, till, definePlugin({ name: "wrecking", commands: [wreck, spoil] })];
  // Few enough keys that some are forgotten and then used again.
  const tuning = { limits: { absentPlayers: 3, commandKeys: 3 } };
  const { supervisor, submit, faults } = supervised(createWorld({ plugins, tuning, seed, map: COVE }));
  const { checkpoint } = supervisor;
  const random = new Random(seed);
  const patched = new PatchedSave(checkpoint.whole().join(""));
  let changes = "";

  for (let tick = 0; tick < TICKS; tick++) {
    for (const command of randomCommands(supervisor.world, random)) submit(command);
    const key = random.pick(["a", "b", "c", "d", "e"]);
    if (random.next() < 0.3) submit({ type: "call", name: "grant", json: '{"coins":1}', key });
    if (random.next() < 0.01) submit({ type: "call", name: "wreck", json: "{}" });
    if (tick === TICKS / 2) submit({ type: "call", name: "spoil", json: "{}" });
    const report = random.pick(supervisor.world.ledger.reports);
    if (report && random.next() < 0.05) submit({ type: "delivered", through: report.number });
    while (!supervisor.step());

    // A recording's hash writes saved forms too, and the supervisor takes checkpoints that nobody stores.
    if (random.next() < 0.05) supervisor.world.hash();
    if (random.next() < 0.05) supervisor.save();
    if (random.next() > 0.15) continue;
    supervisor.save();
    const change = checkpoint.takeChange().parts.join("");
    patched.apply(change);
    changes += change;
    const whole = supervisor.world.save();
    expect(patched.text(), `seed ${seed}, tick ${tick}`).toBe(whole);
    expect(checkpoint.whole().join("")).toBe(whole);
    expect(checkpoint.bytes).toBeGreaterThanOrEqual(Buffer.byteLength(whole));
  }
  expect(new Set(faults.map(({ remedy }) => remedy))).toEqual(new Set(["undone", "rebuilt"]));
  return changes;
}

test("through chaos and undos, a whole save and its changes are the whole save at that tick", () => {
  let changes = [1, 2, 3].map(playChaos).join("");
  const kinds = ['"removed"', '"till"', '"answers":[1', '"reports":[1', "INLIMBO", '"occupants"'];
  const unseen = () => kinds.filter((kind) => !changes.includes(kind));
  // Each new prefab or action changes what a seed plays.
  for (let seed = 4; seed <= 12 && unseen().length > 0; seed++) changes += playChaos(seed);
  expect(unseen()).toEqual([]);
});

test("a change holds what differs, however much lies still or was only touched", () => {
  const world = createWorld({ map: "open-sea" });
  const chairs = Array.from({ length: 50 }, () => world.spawn("chair", { x: 0, z: 0 }));
  world.step();
  const checkpoint = new Checkpoint(world);
  const take = () => {
    world.step();
    checkpoint.update();
    const { parts, idle } = checkpoint.takeChange();
    return { idle, ...JSON.parse(parts.join("")) };
  };
  chairs[0].name = undefined;
  expect(take()).toEqual({ idle: true, format: 3, tick: 2, entities: [] });
  chairs[1].name = "throne";
  world.remove(chairs[2]);
  expect(take()).toMatchObject({ idle: false, removed: [chairs[2].id], entities: [{ name: "throne" }] });
  world.random.next();
  expect(take()).toMatchObject({ idle: false, entities: [] });
});

test("a change that is loaded as a save, as an older server would, is refused and not taken for damage", () => {
  const { parts } = new Checkpoint(createWorld({ map: "open-sea" })).takeChange();
  expect(() => loadWorld(parts.join(""))).toThrow(expect.objectContaining({ fault: "newer_format" }));
});

test("when thousands have changed, they can be written ahead in slices", () => {
  const world = createWorld({ map: "open-sea" });
  const checkpoint = new Checkpoint(world);
  const spawn = () => world.spawn("boards", { x: 0, z: 0 });
  const first = spawn();
  expect(checkpoint.preparing()).toBeUndefined();
  const rest = Array.from({ length: 2500 }, spawn);
  const work = checkpoint.preparing()!;
  work.next();
  expect([first, ...rest].filter(({ saved }) => saved)).toEqual([first]);
  first.name = "changed meanwhile";
  finish(work);
  expect(rest.every(({ saved }) => saved)).toBe(true);
  checkpoint.update();
  expect(checkpoint.whole().join("") === world.save()).toBe(true);
});

test.each(["a", "é", "海", "⛵️🌊"])(
  "a save's size counts the bytes of %s, wherever a world holds it",
  (letters) => {
    const text = letters.repeat(100_000);
    const Notes = defineResource({ name: "notes", data: z.object({ text: z.string().default("") }) });
    const world = createWorld({
      map: "open-sea",
      plugins: [definePlugin({ name: "notes", resources: [Notes] })],
    });
    const checkpoint = new Checkpoint(world);
    const chair = world.spawn("chair", { x: 0, z: 0 });
    const changes = [
      () => (chair.name = text),
      () => (world.resource(Notes).text = text),
      () => world.remove(chair),
    ];
    for (const change of changes) {
      change();
      checkpoint.update();
      const spare = checkpoint.bytes - Buffer.byteLength(world.save());
      expect([spare >= 0, spare < 20_000]).toEqual([true, true]);
    }
  },
);

test("a task that fails only when its tick is replayed is reported as having lost play", () => {
  const seen = new Set();
  const once = defineCommand({
    name: "once",
    run(world) {
      if (seen.has(world.name)) throw new Error("seen before");
      seen.add(world.name);
    },
  });
  const world = createWorld({
    map: "open-sea",
    plugins: [till, definePlugin({ name: "moody", commands: [once, spoil] })],
  });
  const { supervisor, submit, faults } = supervised(world);
  const answers = [];
  for (const name of ["once", "spoil"]) {
    submit({ type: "call", name, json: "{}" }, ({ reason = "ok" }) => answers.push(`${name} ${reason}`));
    while (!supervisor.step());
  }
  expect(faults.map(({ error, inReplay }) => [error.message, inReplay])).toEqual([
    [expect.stringMatching(/coins/), false],
    ["seen before", true],
  ]);
  expect(answers).toEqual(["once ok", "once plugin_error", "spoil plugin_error"]);
});

test("the largest part of a save is named with its plugin", () => {
  const data = z.object({ text: z.string().default("") });
  const [Diary, Annals] = [
    defineComponent({ name: "diary", data }),
    defineResource({ name: "annals", data }),
  ];
  const plugin = definePlugin({ name: "scribes", components: [Diary], resources: [Annals] });
  const world = createWorld({ map: "open-sea", plugins: [plugin] });
  const checkpoint = new Checkpoint(world);
  const player = world.join("ana");
  player.add(Diary, { text: "x".repeat(5000) });
  checkpoint.update();
  expect(checkpoint.largestPart).toBe(
    `the component "diary" in the plugin "scribes", on entity ${player.id}`,
  );
  world.resource(Annals).text = "x".repeat(9000);
  checkpoint.update();
  expect(checkpoint.largestPart).toBe('the resource "annals" in the plugin "scribes"');
});
