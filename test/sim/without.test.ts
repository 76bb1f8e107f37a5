import { Anchor, Boat, createWorld, definePlugin, loadWorld, WalkablePlatform } from "keelson/sim";
import { describe, expect, test } from "vitest";
import ferry from "../../examples/ferry.ts";
import { MECHANICS } from "../../server/sim/mechanics/index.ts";
import { plainName } from "../../shared/names.ts";
import { ASHORE, ashore, coast, OK, on, playerAt, until } from "./scenes.ts";

const NAMES = MECHANICS.map(({ name }) => plainName(name));
const NO_BOATS = { without: ["boats"] };

test("each built-in mechanic needs only those that run before it", () => {
  for (const [index, { needs = [] }] of MECHANICS.entries())
    expect(NAMES.slice(0, index)).toEqual(expect.arrayContaining(needs.map(plainName)));
});

describe("without boats", () => {
  test("all that needs a boat goes too, and nothing else", () => {
    const world = coast(NO_BOATS);
    expect(NAMES.filter((name) => !world.hasPlugin(name)).join(" ")).toBe(
      "boats hull planks sails rowing wheel anchor winch harbour",
    );
    expect(world.entitiesWith(Boat)).toEqual([]);
    expect(world.act(world.join("ana"), "row", ASHORE)).toEqual({ ok: false, reason: "unknown_action" });
  });

  test.each([
    ["chair", "sit"],
    ["hot_spring", "bathe"],
  ])("a player can use a %s, and leave it", (prefab, action) => {
    const { world, thing, player } = ashore(prefab, {}, NO_BOATS);
    expect(world.act(player, action, on(thing))).toEqual(OK);
    world.run({ seconds: 2 });
    expect(thing.occupants).toEqual([player]);
    expect(world.act(player, "release")).toEqual(OK);
    until(world, () => !player.occupying, 90);
  });

  test("a player walks to the shore, hops on a platform and is carried", () => {
    const world = coast({ ...NO_BOATS, plugins: [ferry] });
    const deck = world.spawn("ferry", { x: 3.3, z: 0 });
    const player = playerAt(world, { x: -6, z: 0 });
    world.move(player, 1, 0);
    until(world, () => player.platform === deck, 90);
    world.move(player, 0, 0);
    until(world, () => player.position.x > 20);
    expect(world.entitiesWith(WalkablePlatform)).toEqual([player.platform]);
  });

  test("a prefab or a component that is left out is refused, with the name of its mechanic", () => {
    const { world, thing } = ashore("chair", {}, NO_BOATS);
    const cause = 'there is no prefab "anchor", since the mechanic "anchor" is left out';
    expect(world.whyNotSpawn("anchor")).toBe(cause);
    expect(() => world.spawn("anchor", ASHORE)).toThrow(cause);
    expect(() => thing.add(Anchor)).toThrow('component "anchor", since the mechanic "anchor" is left out');
    expect(thing.has(Anchor)).toBe(false);
    const { terrain } = JSON.parse(world.save());
    const map = { terrain, spawnPoints: [], objects: [{ prefab: "anchor", ...ASHORE }] };
    expect(() => createWorld({ ...NO_BOATS, map })).toThrow(cause);
  });

  test("a save that has boats is refused as lacking a plugin, and not as damaged", () => {
    const world = coast();
    world.spawn("boat", { x: 100, z: 0 });
    expect(() => loadWorld(world.save(), NO_BOATS)).toThrow(
      expect.objectContaining({ fault: "missing_plugin", message: expect.stringContaining("boat") }),
    );
  });

  test("a save opens with boats put back", () => {
    const { world, player } = ashore("chair", {}, NO_BOATS);
    const loaded = loadWorld(world.save());
    expect(loaded.entity(player.id).position).toEqual(player.position);
    expect(loaded.spawn("boat", { x: 100, z: 0 }).has(Boat)).toBe(true);
  });
});

test("nobody can join a world without players", () => {
  expect(() => coast({ without: ["players"] }).join("ana")).toThrow('the mechanic "players" is left out');
});

test("a name that is no mechanic is refused, with those that are", () => {
  expect(() => coast({ without: ["boat"] })).toThrow(
    `without: there is no mechanic "boat"; there are ${NAMES.join(", ")}`,
  );
  expect(() => coast({ without: "boats" })).toThrow("without must be a list");
});

test("a game's plugin is refused unless the world has all that it needs", () => {
  const signals = definePlugin({ name: "signals", needs: ["ferry", "sails"] });
  expect(coast({ plugins: [signals, ferry] }).hasPlugin("signals")).toBe(true);
  expect(() => coast({ plugins: [signals] })).toThrow('The plugin "signals" needs "ferry"');
  expect(() => coast({ ...NO_BOATS, plugins: [ferry, signals] })).toThrow(
    'The plugin "signals" needs "sails"',
  );
});
