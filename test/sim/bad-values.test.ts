import { readFileSync } from "node:fs";
import * as sim from "keelson/sim";
import { describe, expect, test } from "vitest";
import faulty, { Purse, WRONGS } from "../support/faulty-plugin.ts";
import { ASHORE, ashore, coast, crewedBoat, field, playerAt, reloaded, until } from "./scenes.ts";

const RULES = { plugins: [faulty] };

describe("a write that a save could not hold", () => {
  test.each([
    ["interest", /"purse" on player \d+: coins/],
    ["bank", /resource "bank": total/],
    ["haste", /"walker" on player \d+: speedMultiplier/],
    ["giant", /radius of boat \d+ .* not 40/],
    ["rudder", /boat \d+.*NaN/],
    ["drain", /hot_spring \d+.*(capacity|-1)/],
    ["exile", /player \d+.*1000000000/],
    ["surface", /oar \d+/],
  ])("%s throws by the end of its tick, naming what is wrong", (name, message) => {
    const world = coast(RULES);
    expect(() => world.act(playerAt(world, ASHORE), name)).toThrow(message);
  });

  test("is not saved when it is made between ticks, and is no trouble once mended", () => {
    const world = coast(RULES);
    const player = playerAt(world, ASHORE);
    WRONGS.interest(player);
    expect(() => world.save()).toThrow(/"purse" on player \d+: coins/);
    player.edit(Purse).coins = 11;
    expect(sim.loadWorld(world.save(), RULES).entity(player.id).get(Purse).coins).toBe(11);
  });

  test.each([
    ["NaN", Number.NaN],
    ["a Map", new Map()],
    ["a bigint", 1n],
    ["a function", () => 1],
  ])("is refused for %s, though the schema takes anything", (what, value) => {
    const Bag = sim.defineComponent({ name: "bag", data: sim.z.object({ thing: sim.z.any().default(0) }) });
    const { world, thing } = ashore("chair", {}, { plugins: [{ name: "bags", components: [Bag] }] });
    thing.add(Bag);
    thing.edit(Bag).thing = value;
    expect(() => world.step()).toThrow(`"bag" on ${thing}: thing: ${what} cannot be saved`);
  });
});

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

test("a cage whose bird is removed runs its hook first, and changes its tags after", () => {
  const seen = [];
  const hooks = [sim.Occupiable.hooks({ onEmptied: (cage) => seen.push(cage.hasTag("occupied")) })];
  const coop = sim.definePrefab({
    name: "coop",
    hooks,
    build: (it) => it.add(sim.Occupiable, { type: "bird" }),
  });
  const { world, thing } = ashore("coop", {}, { plugins: [{ name: "coops", prefabs: [coop] }] });
  const bird = world.spawn("bird", ASHORE);
  sim.putInCage(thing, bird);
  world.remove(bird);
  expect([seen, thing.hasTag("occupied")]).toEqual([[true], false]);
});

describe("a save with bad values", () => {
  test("from the first release opens, with each built-in value in range and a warning for it", () => {
    const world = sim.loadWorld(
      readFileSync(new URL("../fixtures/saves/bad-values.json", import.meta.url), "utf8"),
    );
    const it = Object.fromEntries([...world.entities.values()].map((entity) => [entity.name, entity]));
    expect(it.giant.radius).toBe(32);
    expect(it.runner.get(sim.Walker).speedMultiplier).toBe(2);
    expect(it.pool.get(sim.BathingPool).capacity).toBe(0);
    expect([it.lost.get(sim.Boat).rudderTarget, it.chair.platform]).toEqual([0, it.lost]);
    expect([it.bird.holder, sim.cagedIn(it.cage)]).toEqual([it.thief, undefined]);
    expect(sim.platformUid(it.twin)).not.toBe(sim.platformUid(it.lost));
    for (const part of ["radius", "rudderTarget", "value", "capacity", "speedMultiplier", "held"])
      expect(world.warnings).toContainEqual(expect.stringContaining(part));
    expect(sim.loadWorld(world.save()).warnings).toEqual([]);
  });

  test("in a plugin's data is refused by name, and opens once the schema is mended", () => {
    const world = coast(RULES);
    const { id } = playerAt(world, ASHORE);
    const text = world.save().replace('"coins":10', '"coins":10.5');
    const message = expect.stringMatching(/"purse" in the plugin "faulty".*player \d+: coins/);
    expect(() => sim.loadWorld(text, RULES)).toThrow(
      expect.objectContaining({ fault: "plugin_refused", message }),
    );

    const Mended = sim.defineComponent({ name: "purse", data: sim.z.object({ coins: sim.z.number() }) });
    const plugins = [{ name: "faulty", components: [Mended], resources: faulty.resources }];
    expect(sim.loadWorld(text, { plugins }).entity(id).get(Mended).coins).toBe(10.5);
  });
});

test.each([
  ["plugin_refused", (world) => world.entity(999).id],
  ["damaged", () => expect.unreachable("the ledger does not add up")],
])("a loaded hook that throws has a save counted as %s, by whether that is its bug", (fault, loaded) => {
  const attempt = () => sim.loadWorld(coast().save(), { plugins: [{ name: "ledger", loaded }] });
  expect(attempt).toThrow(expect.objectContaining({ fault }));
});

test("a schema that would alter its data anew at each load is an error at the write, and a migration is not", () => {
  const { z } = sim;
  const Cents = sim.defineComponent({
    name: "cents",
    data: z.object({ n: z.int().transform((n) => n * 100) }),
  });
  const renamed = z.preprocess((old) => ({ n: old.count ?? old.n }), z.object({ n: z.int() }));
  const Count = sim.defineComponent({ name: "count", data: renamed });
  const { world, thing } = ashore("chair", {}, { plugins: [{ name: "money", components: [Cents, Count] }] });
  thing.add(Count, { count: 2 });
  thing.add(Cents, { n: 0 });
  world.step();
  thing.edit(Cents).n = 5;
  expect(() => world.step()).toThrow(/"cents" on chair \d+: its schema must give back its own output/);
});

test("loading runs a game's changed hooks, and opens the world all the same if one throws", () => {
  const pluginWith = (changed) => ({
    plugins: [
      { name: "lamps", components: [sim.defineComponent({ name: "lamp", data: sim.z.object({}), changed })] },
    ],
  });
  const rules = pluginWith(undefined);
  const { world, thing } = ashore("chair", {}, rules);
  thing.add(rules.plugins[0].components[0]);
  const lit = sim.loadWorld(
    world.save(),
    pluginWith((lamp) => lamp.addTag("lit")),
  );
  expect(lit.entity(thing.id).hasTag("lit")).toBe(true);

  const failed = sim.loadWorld(
    world.save(),
    pluginWith((lamp) => lamp.addTag("lit") + lamp.holder.id),
  );
  expect([failed.hash(), failed.warnings]).toEqual([
    world.hash(),
    [expect.stringMatching(/^changed of the component "lamp"/)],
  ]);
});

test.each([
  [/entity.x, .* use moveTo/, ({ thing }) => (thing.x = Number.NaN)],
  [/entity.z, .* use moveTo/, ({ thing }) => thing.z++],
  [/entity.rotation, .* use moveTo/, ({ thing }) => (thing.rotation += 0.1)],
  [/world.tick/, ({ world }) => (world.tick = -5)],
  [/addTag/, ({ thing }) => thing.tags.add("admin")],
  [/world.remove/, ({ world, thing }) => world.entities.delete(thing.id)],
  [/not extensible/, ({ thing, player }) => thing.riders.push(player)],
  [/not extensible/, ({ player }) => player.held.push(player)],
  [/not extensible/, ({ thing }) => thing.components.push(sim.Boat)],
  [/read only/, ({ world }) => world.entitiesWith(sim.Item).reverse()],
  [/read only/, ({ player }) => (player.occupying.slot = "mine")],
  ..."id prefab world platform occupying occupants holder held removed components teleports unsettled"
    .split(" ")
    .map((key) => [/read.only/, ({ thing }) => (thing[key] = 1)]),
  ..."name tuning terrain spawnPoints random entities space"
    .split(" ")
    .map((key) => [/read only/, ({ world }) => (world[key] = 1)]),
])("a write past the types throws at once, and spoils nothing: %s", (message, write) => {
  const plugins = [{ name: "game", commands: [{ name: "write", run: () => void write(scene) }] }];
  const scene = ashore("chair", {}, { plugins });
  sim.startOccupy(scene.player, scene.thing);
  const before = sim.stateOf(scene.thing);
  expect(() => scene.world.runCommand("write")).toThrow(message);
  expect(sim.stateOf(scene.thing)).toEqual(before);
  expect(sim.loadWorld(scene.world.save(), { plugins }).hash()).toBe(scene.world.hash());
});

test("an entity's pose can be spread, as a point's can", () => {
  const { thing } = ashore("chair");
  expect({ ...thing }).toMatchObject({ x: thing.x, z: thing.z, rotation: thing.rotation, id: thing.id });
});

test("guests who drop their kit and leave never fill a world, and push out no absent regular", () => {
  const world = coast({ tuning: { limits: { entities: 30, absentPlayers: 3 } } });
  const regular = world.join("user:1");
  world.leave(regular);
  for (let visit = 0; visit < 40; visit++) {
    const guest = world.join(`guest:${visit}`);
    for (const { prefab } of sim.carried(guest)) world.act(guest, "drop", { item: prefab });
    world.leave(guest);
    expect(world.entities.size).toBeLessThan(30 + 4);
  }
  expect(regular.removed).toBe(false);
});

test("neither the map's owner nor a plugin can spoil the terrain or the spawn points of a save", () => {
  const terrain = structuredClone(coast().terrain.data);
  const world = sim.createWorld({ map: { terrain, spawnPoints: [ASHORE], objects: [] } });
  terrain.columns = 5;
  expect(() => (world.terrain.data.bounds.maxX = Number.NaN)).toThrow(/read only/);
  const text = world.save();
  world.spawnPoints[0].x = Number.NaN;
  expect(() => world.save()).toThrow(/spawnPoints: 0.x: NaN/);

  const spoilt = sim.loadWorld(text.replace('"spawnPoints":[{"x":-20', '"spawnPoints":[{"x":null'));
  expect([spoilt.spawnPoints, spoilt.warnings]).toEqual([[], [expect.stringMatching(/^spawnPoints.0 was/)]]);
});

test("a search of the terrain that would never end throws", () => {
  const world = coast();
  expect(() => sim.canStand(world, undefined, ASHORE, 1e9)).toThrow(/Cannot search the terrain/);
  expect(() => world.terrain.overlap({ x: 1e300, z: 0 }, 1, "water")).toThrow(/Cannot search the terrain/);
});

test.each([Number.POSITIVE_INFINITY, 1e300, 40])("an inset of %d gives a point inside a shape", (inset) => {
  const galleon = coast().spawn("galleon", { x: 100, z: 0 });
  for (const point of [sim.keepInside(galleon, ASHORE, inset), sim.besideEdge(galleon, ASHORE, -inset)])
    expect(sim.gapTo(galleon, point)).toBeLessThan(-0.5);
});
