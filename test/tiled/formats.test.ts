import { readFileSync } from "node:fs";
import { deflateSync, gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { loadTiledMap } from "../../server/tiled/load.ts";
import { Terrain } from "../../shared/terrain.ts";
import { SAVED_FORMS } from "../config/scratch.ts";
import { catalogue, fixture, layer, load, packed, STARTER, tmx } from "./maps.ts";

const GIDS = [1, 0x8000_0002, 0xf000_0003, 0];
const TILES = "1L1S1D1B";
const bytes = Buffer.from(Uint32Array.from(GIDS).buffer);
const HEAD = { orientation: "orthogonal", width: 2, height: 2, tilewidth: 16, tileheight: 16 };
const COMPRESSED: [string, Buffer][] = [
  ["", bytes],
  ["zlib", deflateSync(bytes)],
  ["gzip", gzipSync(bytes)],
];

test("the starter map has no warnings, a spawn point on land and its boats afloat", () => {
  const { map, warnings } = loadTiledMap(STARTER, catalogue);
  const terrain = new Terrain(map.terrain);
  expect(warnings).toEqual([]);
  expect(map.spawnPoints.map((point) => terrain.kindAt(point))).toEqual(["land"]);
  const boats = map.objects.filter(({ prefab }) => ["sloop", "raft", "berth"].includes(prefab));
  expect(boats.map((boat) => terrain.isLand(boat))).toEqual([false, false, false]);
  expect(loadTiledMap(fixture("starter.tmj"), catalogue).map).toEqual(map);
});

test.each(SAVED_FORMS)("a map and its tileset read the same in %s", (_, save) => {
  const saved = (path: string): Buffer => save(readFileSync(path, "utf8"));
  const loaded = load(saved(STARTER), {
    "terrain.xml": saved(STARTER.replace("starter.tmx", "terrain.xml")),
  });
  expect(loaded).toEqual(loadTiledMap(STARTER, catalogue));
});

test.each([
  layer(GIDS.join(",\n")),
  `<layer width="2" height="2"><data>${GIDS.map((gid) => (gid ? `<tile gid="${gid}"/>` : "<tile/>")).join("")}</data></layer>`,
  ...COMPRESSED.map(([compression, data]) => packed(data, compression)),
])("every XML layer format gives the same tiles, whatever their flips (%#)", (body) => {
  expect(load(tmx(body)).map.terrain.tiles).toBe(TILES);
});

test.each([
  { data: GIDS },
  { data: GIDS.map(String) },
  ...COMPRESSED.map(([compression, data]) => ({
    encoding: "base64",
    compression,
    data: data.toString("base64"),
  })),
])("so does every JSON layer format, with a JSON tileset in another folder (%#)", (data) => {
  const tiles = [
    { id: 1, type: "shallow" },
    { id: 2, properties: [{ name: "terrain", value: "deep" }] },
  ];
  const map = {
    ...HEAD,
    tilesets: [{ firstgid: 1, source: "sets\\set.tsj" }],
    layers: [{ type: "tilelayer", width: 2, height: 2, ...data }],
  };
  expect(load(map, { "sets/set.tsj": { type: "tileset", tiles } }).map.terrain.tiles).toBe(TILES);
});

test("JSON from before Tiled 1.2 keys its tiles and properties by name", () => {
  const tileset = {
    firstgid: 1,
    tiles: { 1: { type: "shallow" } },
    tileproperties: { 2: { terrain: "deep" } },
  };
  const map = {
    ...HEAD,
    tilesets: [tileset],
    layers: [{ type: "tilelayer", width: 2, height: 2, data: GIDS }],
  };
  expect(load(map).map.terrain.tiles).toBe(TILES);
});

test.each(["infinite.tmx", "infinite.tmj"])(
  "%s keeps Tiled's coordinates through groups and templates",
  (name) => {
    const { map, placed: _, ...summary } = loadTiledMap(fixture(name), catalogue);
    const terrain = new Terrain(map.terrain);
    expect(summary).toEqual({ width: 34, height: 33, landTiles: 2, objects: 5, warnings: [] });
    expect(map.terrain.bounds).toEqual({ minX: -64, minZ: -64, maxX: 72, maxZ: 68 });
    expect([-6, -2, 2, 6, 10].map((x) => terrain.kindAt({ x, z: -2 }))).toEqual([
      "land",
      "shallow",
      "deep",
      "land",
      "basic",
    ]);
    expect(terrain.kindAt({ x: 10, z: 6 })).toBe("very_deep");
    expect(map.spawnPoints).toEqual([{ x: -6, z: -2 }]);
    expect(map.objects).toEqual([
      { prefab: "raft", x: 14, z: 10, properties: { capacity: 4, tags: "ferry" } },
      { prefab: "chair", x: 6, z: 6 },
      { prefab: "boat", x: 2, z: 8, rotation: Math.PI / 2 },
      { prefab: "sea_stack", x: 12, z: 6 },
    ]);
  },
);
