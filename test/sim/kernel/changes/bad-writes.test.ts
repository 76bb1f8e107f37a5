import * as sim from "keelson/sim";
import { describe, expect, test } from "vitest";
import faulty, { Purse, WRONGS } from "../../../support/faulty-plugin.ts";
import { ASHORE, ashore, coast, OFFSHORE, playerAt } from "../../scenes.ts";

test("bad built-in data is refused before a mechanic can hang on it, and its author is named", () => {
  const edit = (world) => (world.entitiesWith(sim.Boat)[0].edit(sim.Boat).vz = Number.NEGATIVE_INFINITY);
  const world = coast({ plugins: [sim.definePlugin({ name: "gale", tick: { states: edit } })] });
  sim.pushBoat(world.spawn("boat", OFFSHORE), { x: 1, z: 0 });
  expect(() => world.step()).toThrow(/"boat" on boat 1: vz/);
  expect(world.tasks.current.name).toBe('tick.states of the plugin "gale"');
});

test("built-in data must suit its schema as it is, and not only once it is saved", () => {
  const { world, thing } = ashore("cage");
  thing.edit(sim.Occupiable).type = new Date(0);
  expect(() => world.step()).toThrow(/"occupiable" on cage \d+: type/);
});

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
    const world = coast({ plugins: [faulty] });
    expect(() => world.act(playerAt(world, ASHORE), name)).toThrow(message);
  });

  test("is not saved when it is made between ticks, and is no trouble once mended", () => {
    const world = coast({ plugins: [faulty] });
    const player = playerAt(world, ASHORE);
    WRONGS.interest(player);
    expect(() => world.save()).toThrow(/"purse" on player \d+: coins/);
    player.edit(Purse).coins = 11;
    expect(
      sim
        .loadWorld(world.save(), { plugins: [faulty] })
        .entity(player.id)
        .get(Purse).coins,
    ).toBe(11);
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
