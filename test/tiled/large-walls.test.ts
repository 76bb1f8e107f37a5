import fc from "fast-check";
import { type Point, raycast } from "keelson/sim";
import { expect, test } from "vitest";
import { warningsOfTrialRun } from "../../server/tiled/trial-run.ts";
import { distance, distanceToSegment, polar, radians } from "../../shared/geometry.ts";
import { open } from "./wall-probes.ts";

const SIDE = 80;

/** Land of 320 × 320 u, on which a pixel is 1 u. Objects are walls unless they say otherwise. */
const mapOf = (...objects: object[]) => ({
  ...{ orientation: "orthogonal", width: SIDE, height: SIDE, tilewidth: 4, tileheight: 4 },
  tilesets: [{ firstgid: 1 }],
  layers: [
    { type: "tilelayer", width: SIDE, height: SIDE, data: Array(SIDE * SIDE).fill(1) },
    {
      type: "objectgroup",
      name: "O",
      objects: objects.map((each, at) => ({ id: at + 1, type: "wall", ...each })),
    },
  ],
});

const inPixels = (points: Point[]) => points.map(({ x, z }) => ({ x, y: z }));
const pairs = (text: string) =>
  text.split(" ").map((pair) => ({ x: Number(pair.split(",")[0]), z: Number(pair.split(",")[1]) }));
const property = (name: string, value: string) => ({ name, value });
const MIDDLE = { x: 160, z: 160 };

test("a wall of 16 × 1 tiles is cut in two, and each piece has its name and tags", () => {
  const properties = [property("name", "quay"), property("tags", "stone")];
  const { walls, bounds, warnings } = open(mapOf({ x: 8, y: 8, width: 64, height: 4, properties }));
  expect([bounds, warnings]).toEqual([[8, 8, 72, 12], []]);
  expect(walls.map((wall) => [wall.x, wall.name, wall.hasTag("stone")])).toEqual([
    [24, "quay", true],
    [56, "quay", true],
  ]);
});

test.each([0, 0.3, 17, 45, 90, 123, 180, -71])(
  "a player slides along a wall at %d° at an even pace, and cannot pass a joint",
  (rotation) => {
    const angle = radians(rotation);
    const start = polar(MIDDLE, angle, -140);
    const { walls, walk, world } = open(mapOf({ x: start.x, y: start.z, width: 280, height: 0.3, rotation }));
    expect(walls.length).toBeGreaterThan(4);
    const beside = (along: number, off: number) =>
      polar(polar(start, angle, along), angle - Math.PI / 2, off);

    // The player presses nearly straight into the wall, which is when a joint would catch.
    for (const side of [1, -1]) {
      const way = polar({ x: 0, z: 0 }, angle + Math.PI / 2 - side * 0.1, 1);
      const path = walk(beside(140 - side * 2, 0.5), way.x, way.z, 300).slice(10);
      const steps = path.slice(1).map((point, at) => distance(point, path[at]!));
      expect(distance(path[0]!, path.at(-1)!)).toBeGreaterThan(4);
      expect(Math.min(...steps)).toBeGreaterThan(0.99 * Math.max(...steps));
    }
    const isWall = ({ prefab }: { prefab: string }) => prefab === "wall";
    for (let along = 0.25; along < 280; along += 0.25)
      expect(raycast(world, beside(along, 2), beside(along, -2), isWall)?.distance).toBeCloseTo(2, 4);
  },
);

/** How far a point is from a polygon's outline. Negative inside. */
function gapFrom(polygon: Point[], point: Point): number {
  const edges = polygon.map((from, at) => [from, polygon[(at + 1) % polygon.length]!] as const);
  const crossings = edges.filter(
    ([a, b]) =>
      a.z > point.z !== b.z > point.z && point.x < a.x + ((b.x - a.x) * (point.z - a.z)) / (b.z - a.z),
  );
  return Math.min(...edges.map(([a, b]) => distanceToSegment(point, a, b))) * (crossings.length % 2 ? -1 : 1);
}

function expectCover(polygon: Point[]) {
  const { gapAt, walls } = open(mapOf({ x: 0, y: 0, polygon: inPixels(polygon) }));
  for (let at = 0; at < 1500; at++) {
    const point = { x: (at * 197.31) % 320, z: (at * 71.177) % 320 };
    const gap = gapFrom(polygon, point);
    if (gap > 0) expect(gapAt(point)).toBeCloseTo(gap, 3);
    else expect(gapAt(point)).toBeLessThan(1e-4);
  }
  for (const wall of walls) expect(gapFrom(polygon, wall)).toBeLessThan(1e-4);
}

test("the pieces of any polygon cover it and nothing else, and each has its origin within it", () => {
  const reaches = fc.array(fc.integer({ min: 2, max: 150 }), { minLength: 5, maxLength: 40 });
  const star = (all: number[]) =>
    all.map((reach, at) => polar(MIDDLE, (2 * Math.PI * at) / all.length, reach));
  fc.assert(
    fc.property(reaches, (all) => expectCover(star(all))),
    { numRuns: 15, seed: 1 },
  );
  // The notch's tip and an edge lie on the line of the first cut.
  expectCover(pairs("0,0 200,0 200,20 100,30 200,40 200,60 100,60 100,80 0,80"));
  expectCover(star(Array.from({ length: 3000 }, (_, at) => 20 + (at % 2) / 10)));
});

test("a large ellipse, a long polyline, a line with very many bends and a typed shape are cut too", () => {
  const ellipse = open(mapOf({ x: 10, y: 10, width: 300, height: 300, ellipse: true }));
  for (let angle = 0; angle < 6; angle += 0.1)
    expect(Math.abs(ellipse.gapAt(polar(MIDDLE, angle, 150)))).toBeLessThan(0.1);

  const line = open(mapOf({ x: 10, y: 10, polyline: inPixels(pairs("0,0 200,0 200,200 0,200 0,0")) }));
  expect([line.bounds, line.gapAt({ x: 110, z: 110 })]).toEqual([
    [9.75, 9.75, 210.25, 210.25],
    expect.closeTo(99.75),
  ]);

  const bends = Array.from({ length: 700 }, (_, at) => ({ x: at % 2 ? 20 : 0, z: 0 }));
  expect(open(mapOf({ x: 10, y: 10, polyline: inPixels(bends) })).gapAt({ x: 20, z: 10 })).toBeCloseTo(-0.25);

  const properties = [property("shape", "0,0 100,0 100,2 0,2")];
  expect(open(mapOf({ x: 10, y: 10, rotation: 90, point: true, properties })).bounds).toEqual([
    8, 10, 10, 110,
  ]);
});

test("cutting ends even if a wall's corners are too dense to cut between", () => {
  const teeth = Array.from({ length: 2100 }, (_, at) => ({ x: at / 20_000, z: 0.01 + (at % 2) / 100 }));
  const { gapAt } = open(mapOf({ x: 10, y: 10, polygon: inPixels([...teeth, ...pairs("0.105,0 0,0")]) }));
  for (const x of [10.01, 10.05, 10.1]) expect(gapAt({ x, z: 10.005 })).toBeLessThan(0);
});

test("a wall that runs off the map has no gap at the edge", () => {
  const { gapAt, warnings, loaded } = open(mapOf({ x: -400, y: 8, width: 410, height: 4 }));
  expect(gapAt({ x: 0.1, z: 10 })).toBeLessThan(0);
  expect(warnings).toEqual(['object 1 in layer "O": a piece of it is left out: it lies outside the map']);
  expect(warningsOfTrialRun(loaded, {}).filter((warning) => !warning.includes("no water"))).toEqual([]);
});

test("each piece stands on the deck under it, and a wall that would come apart gets a warning", () => {
  const deck = { type: "deck", x: 100, y: 100, width: 44, height: 44 };
  const zigzag = Array.from({ length: 600 }, (_, at) => ({ x: at / 15, z: 10 * (at % 2) }));
  const aboard = open(mapOf({ x: 102, y: 110, polyline: inPixels(zigzag) }, deck));
  expect(aboard.walls.length).toBeGreaterThan(1);
  for (const wall of aboard.walls) expect(wall.platform?.prefab).toBe("deck");
  expect(warningsOfTrialRun(aboard.loaded, {}).join()).not.toContain("comes apart");

  const across = open(mapOf({ x: 100, y: 110, width: 80, height: 1 }, deck));
  expect(across.walls.map((wall) => wall.platform?.prefab)).toEqual(["deck", undefined]);
  expect(warningsOfTrialRun(across.loaded, {})).toContainEqual(
    expect.stringMatching(/^object 1 .* comes apart/),
  );
});

test("players who would start inside a wall get a warning, on a joint too", () => {
  const warningsWith = (...more: object[]) =>
    warningsOfTrialRun(open(mapOf({ x: 100, y: 100, width: 120, height: 120 }, ...more)).loaded, {}).join();
  expect(warningsWith()).toContain("no spawn point, and players appear inside the wall that is object 1");
  expect(warningsWith({ type: "spawn", x: 160, y: 160 })).toContain("spawn point is inside the wall");
  expect(warningsWith({ type: "spawn", x: 20, y: 20 })).not.toContain("inside");
});

test.each<[object, RegExp]>([
  [{ polygon: inPixels(pairs("0,0 100,100 100,0 0,120")) }, /polygon 1 crosses itself/],
  [{ width: 100 }, /polygon 1 has no area/],
  [{ width: 1e8, height: 1 }, /more than 2048 tiles across/],
  [{ width: 100, height: 1, properties: [property("tags", "solid")] }, /tags: /],
])("a large wall with another fault is refused for that fault: case %#", (object, cause) => {
  expect(() => open(mapOf(object))).toThrow(/object 1 in layer "O": cannot make this wall: /);
  expect(() => open(mapOf(object))).toThrow(cause);
});
