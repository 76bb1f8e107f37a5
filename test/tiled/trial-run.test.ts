import { definePlugin, definePrefab, type Rules } from "keelson/sim";
import { expect, test } from "vitest";
import { catalogueOf } from "../../server/tiled/catalogue.ts";
import { loadTiledMap } from "../../server/tiled/load.ts";
import { warningsOfTrialRun } from "../../server/tiled/trial-run.ts";
import { scratch } from "../config/scratch.ts";

type Thing = [prefab: string, x: number, z: number, properties?: object];

/** A map of 80 × 80 u, with land where x is below 20. Objects are numbered from 1. */
function warningsOf(things: Thing[], rules: Rules = {}, isLand = (at: number) => at % 20 < 5) {
  const data = Array.from({ length: 400 }, (_, at) => Number(isLand(at)));
  const objects = things.map(([type, x, y, properties], at) => ({ id: at + 1, type, x, y, properties }));
  const map = {
    orientation: "orthogonal",
    width: 20,
    height: 20,
    tilewidth: 4,
    tileheight: 4,
    tilesets: [{ firstgid: 1 }],
    layers: [
      { type: "tilelayer", width: 20, height: 20, data },
      { type: "objectgroup", name: "O", objects },
    ],
  };
  const loaded = loadTiledMap(scratch({ "map.tmj": map }), catalogueOf(rules));
  return warningsOfTrialRun(loaded, rules).map((warning) => warning.replaceAll(' in layer "O"', ""));
}

test("a sound map has no warnings", () => {
  const things: Thing[] = [
    ["steering_wheel", 51, 50],
    ["boat", 50, 50],
    ["spawn", 49, 50],
    ["spawn", 10, 10],
    ["chair", 10, 20],
    ["hot_spring", 10, 30],
    ["oar", 10, 40],
    ["sea_stack", 30, 10],
    ["sloop", 24, 70],
    ["berth", 50, 20, { supplies: "sloop" }],
    ["berth", 10, 50, { supplies: "oar" }],
  ];
  expect(warningsOf(things)).toEqual([]);
});

test.each<[Thing[], RegExp]>([
  [[["sloop", 10, 40]], /^object 1: this sloop is on land/],
  [[["berth", 10, 40, { supplies: "raft" }]], /^object 1: this raft is on land/],
  [[["boat", 21, 40]], /^object 1: this boat overlaps the shore .* moved by 3\.0 u/],
  [
    [
      ["boat", 50, 40],
      ["boat", 52, 40],
    ],
    /this boat overlaps the boat that is object \d, so it is moved/,
  ],
  [
    [
      ["boat", 50, 40],
      ["berth", 51, 40, { supplies: "boat" }],
    ],
    /^object 2: this berth puts out no boat/,
  ],
  [[["player", 50, 40]], /^object 1: this player .*drowns/],
  [[["player", 10, 40]], /^object 1: this player belongs to nobody/],
  [[["boat_leak", 50, 40]], /^object 1: this boat_leak is on no boat/],
  [[["kelp_bumper", 50, 40]], /^object 1: this kelp_bumper is on no boat/],
  [
    [
      ["sea_stack", 50, 40],
      ["boat", 50, 40],
    ],
    /^object 1: this sea_stack rides the boat that is object 2/,
  ],
  [
    [
      ["boat", 50, 40],
      ["hot_spring", 53.5, 40],
    ],
    /^object 2: this hot_spring crosses the rim of the boat that is object 1/,
  ],
  [[["oar", 50, 40]], /^object 1: this oar is in the water, so it washes away/],
  [[["chair", 50, 40]], /^object 1: this chair stands in open water/],
  [[["hot_spring", 50, 40]], /^object 1: this hot_spring stands in open water/],
  [[["mast", 10, 40]], /^object 1: this mast is on no boat/],
  [
    [
      ["sea_stack", 10, 40],
      ["oar", 10.5, 40],
    ],
    /^object 2: this oar is inside the sea_stack that is object 1/,
  ],
  [[["spawn", 50, 40]], /^object 1: this spawn point is in the water/],
  [
    [
      ["spawn", 10, 40],
      ["sea_stack", 10.5, 40],
    ],
    /^object 1: this spawn point is inside the sea_stack that is object 2/,
  ],
  [
    [
      ["spawn", 50, 40],
      ["raft", 50, 40, { capacity: 0 }],
    ],
    /^object 1: this spawn point is on the raft .* no room/,
  ],
  [
    [
      ["raft", 50, 40, { capacity: 1 }],
      ["deckhand", 50, 40],
      ["deckhand", 50.5, 40],
    ],
    /^object 3: this deckhand is over the capacity of the raft that is object 1/,
  ],
])("%j is warned of", (things, warning) => {
  expect(warningsOf(things)).toEqual([expect.stringMatching(warning)]);
});

test("the entity limit counts what each prefab brings with it, and names the object that reaches it", () => {
  const sloops = [20, 40, 60].map((z): Thing => ["sloop", 50, z]);
  const [warning, ...others] = warningsOf(sloops, { tuning: { limits: { entities: 8 } } });
  expect(warning).toMatch(/^object 2: with this sloop the map reaches the entity limit of 8/);
  expect(others).toEqual([]);
});

test("a plugin's prefab that throws, or that removes itself, is named", () => {
  const prefabs = [
    definePrefab({ name: "mayfly", build: (mayfly) => mayfly.world.remove(mayfly) }),
    definePrefab({
      name: "well",
      build(well) {
        if (!well.world.terrain.isLand(well)) throw new Error("a well needs land");
      },
    }),
  ];
  const things: Thing[] = [
    ["well", 50, 40],
    ["mayfly", 10, 10],
  ];
  expect(warningsOf(things, { plugins: [definePlugin({ name: "odd", prefabs })] })).toEqual([
    "object 1: no world can be made with this well: a well needs land",
    "object 2: this mayfly is lost as soon as the world starts",
  ]);
});

test("a boat with no water wide enough for it is warned of", () => {
  expect(warningsOf([["boat", 42, 42]], {}, (at) => at !== 210)).toEqual([
    expect.stringMatching(/^object 1: this boat has no room to float/),
  ]);
});
