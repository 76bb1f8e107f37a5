import { createWorld, shapeOf } from "keelson/sim";
import { PNG } from "pngjs";
import { expect, test } from "vitest";
import { catalogueOf } from "../../server/tiled/catalogue.ts";
import { loadTiledMap } from "../../server/tiled/load.ts";
import { drawMap } from "../../server/tiled/picture.ts";
import { shapesOf, warningsOfTrialRun } from "../../server/tiled/trial-run.ts";
import { gapTo } from "../../shared/shape/body.ts";
import { scratch } from "../config/scratch.ts";
import { fixture } from "./maps.ts";

const catalogue = catalogueOf({});

const points = (text: string) =>
  text.split(" ").map((pair) => ({ x: Number(pair.split(",")[0]), y: Number(pair.split(",")[1]) }));

/** A map of 80 × 80 u with land where x is below 20. By default a pixel is 1 u. Objects are numbered from 1. */
function load(objects: object[], { map = {}, layer = {}, files = {}, land = 5 } = {}) {
  const data = Array.from({ length: 400 }, (_, at) => Number(at % 20 < land));
  const layers = [
    { type: "tilelayer", width: 20, height: 20, data },
    {
      type: "objectgroup",
      name: "O",
      objects: objects.map((each, at) => ({ id: at + 1, ...each })),
      ...layer,
    },
  ];
  const size = { width: 20, height: 20, tilewidth: 4, tileheight: 4 };
  const tmj = { orientation: "orthogonal", ...size, tilesets: [{ firstgid: 1 }], layers, ...map };
  return loadTiledMap(scratch({ "map.tmj": tmj, ...files }), catalogue);
}

/** The corners of the first shape, in the world and in order of x and then z. */
function cornersOf(...given: Parameters<typeof load>) {
  const { body } = shapesOf(load(...given), {})[0]!;
  const [cos, sin] = [Math.cos(body.rotation), Math.sin(body.rotation)];
  const round = (value: number) => Math.round(value * 1e4) / 1e4 + 0;
  return body
    .geometry!.outline.flat()
    .map(({ x, z }) => [round(body.x + x * cos - z * sin), round(body.z + x * sin + z * cos)] as const)
    .sort((a, b) => a[0] - b[0] || a[1] - b[1])
    .join(" ");
}

const BOX = { x: 40, y: 30, width: 10, height: 4 };

test.each<[string, object, string, Parameters<typeof load>[1]?]>([
  ["a rectangle", BOX, "40,30 40,34 50,30 50,34"],
  ["a turned rectangle", { ...BOX, rotation: 90 }, "36,30 36,40 40,30 40,40"],
  ["a polygon", { x: 40, y: 30, polygon: points("0,0 8,0 0,-6 0,0") }, "40,24 40,30 48,30"],
  ["a turned polygon", { x: 40, y: 30, rotation: 180, polygon: points("0,0 8,0 0,6") }, "32,30 40,24 40,30"],
  [
    "a bent polygon",
    { x: 40, y: 30, rotation: 90, polygon: points("0,0 8,0 8,1 1,1 1,8 0,8") },
    "32,30 32,31 39,31 39,38 40,30 40,38",
  ],
  ["a shifted layer", BOX, "43,28 43,32 53,28 53,32", { layer: { offsetx: 3, offsety: -2 } }],
  ["a turn on oblong tiles", { ...BOX, rotation: 90 }, "18,30 18,40 20,30 20,40", { map: { tilewidth: 8 } }],
  ["a tile", { ...BOX, gid: 1 }, "40,26 40,30 50,26 50,30"],
  ["a length of 62 u", { x: 10, y: 30, polygon: points("0,0 62,0 62,2 0,2") }, "10,30 10,32 72,30 72,32"],
  ["the property", { ...BOX, properties: [{ name: "Shape", value: "0,0 2,0 0,2" }] }, "45,32 45,34 47,32"],
  ["an empty property", { ...BOX, properties: [{ name: "shape", value: "" }] }, "40,30 40,34 50,30 50,34"],
  [
    "a template",
    { x: 40, y: 30, rotation: 90, template: "t.tx" },
    "34,30 40,30 40,38",
    { files: { "t.tx": '<template><object><polygon points="0,0 8,0 0,6"/></object></template>' } },
  ],
])("decks and walls lie where they were drawn, with %s", (_, object, corners, options) => {
  for (const type of ["deck", "wall"]) expect(cornersOf([{ type, ...object }], options)).toBe(corners);
});

test("a polyline is a thin wall, and an ellipse and a capsule are round", () => {
  const line = { type: "wall", x: 4, y: 4, polyline: points("0,0 8,0 8,0 8,6") };
  expect(cornersOf([line])).toBe("4,3.75 4,4.25 11.75,4.25 11.75,10 12.25,3.75 12.25,10");
  const gapOf = (kind: string, x: number, z: number) =>
    gapTo(shapesOf(load([{ type: "deck", ...BOX, [kind]: true }]), {})[0]!.body, { x, z });
  expect(gapOf("ellipse", 45 + 5 * Math.cos(1), 32 + 2 * Math.sin(1))).toBeCloseTo(0, 1);
  expect(gapOf("capsule", 48 + 2 * Math.cos(1), 32 + 2 * Math.sin(1))).toBeCloseTo(0, 1);
  expect(gapOf("capsule", 43, 30)).toBeCloseTo(0);
});

test.each<[object, RegExp]>([
  [{ polygon: points("0,0 4,4 4,0 0,6") }, /polygon 1 crosses itself/],
  [{ width: 4 }, /polygon 1 has no area/],
  [{ width: 70, height: 2 }, /polygon 1 reaches past 32 u/],
  [{ polygon: points("0,0 1,0 ".repeat(1100).trim()) }, /polygon 1 .* 2048/],
  [{ polyline: points("0,0 4,0 4,4") }, /polyline; close it/],
  [{ properties: [{ name: "shape", value: "0,0 1,0 0,1;0,0 a" }] }, /polygon 2/],
])("a bad shape's error names the file, the object and the cause: case %#", (object, cause) => {
  const loading = () => load([{ type: "deck", name: "jetty", x: 40, y: 30, ...object }]);
  expect(loading).toThrow(/map\.tmj: object 1 "jetty" in layer "O": /);
  expect(loading).toThrow(cause);
});

test("what is drawn on a deck stands on it, in any order, and a bent wall too", () => {
  const loaded = loadTiledMap(fixture("dock.tmx"), catalogue);
  expect([...loaded.warnings, ...warningsOfTrialRun(loaded, {})]).toEqual([]);
  const world = createWorld({ map: loaded.map });
  world.run({ seconds: 1 });
  const named = (name: string) => [...world.entities.values()].find((entity) => entity.name === name)!;
  expect(shapeOf(named("jetty"))).toHaveLength(1);
  for (const name of ["rail", "seat"]) expect(named(name).platform).toBe(named("jetty"));
  expect(named("hut").platform).toBeUndefined();
});

const warningsOf = (objects: object[]) => warningsOfTrialRun(load(objects), {});

test("warnings go by outlines, and not by enclosing circles", () => {
  const wall = { type: "wall", x: 9, y: 10, width: 1, height: 30 };
  const alongShore = { type: "galleon", x: 24.5, y: 60, rotation: 90 };
  expect(
    warningsOf([wall, { type: "spawn", x: 11, y: 25 }, { type: "oar", x: 8, y: 25 }, alongShore]),
  ).toEqual([]);
  expect(warningsOf([wall, { type: "spawn", x: 9.5, y: 12 }, { type: "oar", x: 9.5, y: 38 }])).toEqual([
    expect.stringMatching(/^object 2 .* spawn point is inside the wall that is object 1/),
    expect.stringMatching(/^object 3 .* oar is inside the wall that is object 1/),
  ]);
  expect(warningsOf([{ ...alongShore, rotation: 0 }])).toEqual([
    expect.stringContaining("overlaps the shore"),
  ]);
  const aboard = [
    { type: "deck", ...BOX },
    { type: "wall", ...BOX, height: 1 },
  ];
  expect(warningsOf([...aboard, { type: "spawn", x: 45, y: 32 }, { type: "oar", x: 41, y: 30.5 }])).toEqual([
    expect.stringMatching(/^object 4 .* oar is inside the wall that is object 2/),
  ]);
});

test.each([5, 0])("the picture shows decks, walls and a galleon, with %i columns of land", (land) => {
  const objects = [
    { type: "wall", ...BOX, height: 1 },
    { type: "deck", ...BOX },
    { type: "wall", x: 60, y: 10, width: 0.01, height: 8 },
    { type: "galleon", x: 50, y: 60, rotation: 90 },
  ];
  const loaded = load(objects, { land });
  const png = PNG.sync.read(drawMap(loaded.map, shapesOf(loaded, {})));
  const at = (x: number, z: number) =>
    png.data.subarray((z * 8 * png.width + x * 8) * 4).toString("hex", 0, 3);
  const [deck, wall, line, water] = ["a9743f", "55555f", "1b1b1b", "3f9cc4"];
  expect([at(49, 33), at(45, 30.5), at(45, 35), at(60, 14)]).toEqual([deck, wall, water, line]);
  expect([at(50, 64.5), at(54.5, 60)]).toEqual([deck, water]);
});
