import {
  createWorld,
  definePlugin,
  definePrefab,
  fieldsOf,
  loadWorld,
  MAX_SHAPE_POINTS,
  setShape,
  shapeOf,
  shapeText,
} from "keelson/sim";
import { expect, test } from "vitest";
import { parsePolygons } from "../../../../shared/shape/polygons.ts";
import { box } from "../../../shared/shape/slow.ts";
import { read } from "../../saves/fixtures.ts";
import { ASHORE, coast, crewedBoat, field, reloaded } from "../../scenes.ts";

const SQUARE = box(-2, -2, 2, 2);
const round = (corners, radius) =>
  Array.from({ length: corners }, (_, at) => ({
    x: Math.cos((at * 2 * Math.PI) / corners) * radius,
    z: Math.sin((at * 2 * Math.PI) / corners) * radius,
  }));

test.each([
  ["one winding", "-3,-4 3,-4 3,4 -3,4"],
  ["the other", "-3,4 3,4 3,-4 -3,-4"],
  ["a closing point", "-3,-4 3,-4 3,4 -3,4 -3,-4"],
  ["repeated and collinear points, the first among them", "0,-4 3,-4 3,-4 3,0 3,1 3,4 -3,4 -3,-4 -1,-4"],
  ["loose spacing", "  -3 , -4\n3e0,-4.   +3,4 -3,4 ; "],
])("a shape may have %s", (_, shape) => {
  const world = coast();
  const deck = world.spawn("deck", { x: 20, z: 0, properties: { shape } });
  expect(deck.radius).toBe(5);
  expect([world.platformAt({ x: 22.9, z: 3.9 }), world.platformAt({ x: 23.1, z: 0 })]).toEqual([
    deck,
    undefined,
  ]);
});

test.each([
  [[SQUARE, parsePolygons("0,0 2,2 2,0 0,2")[0]], "polygon 2 crosses itself at 1,1"],
  [parsePolygons("0,0 1,1 2,2 2,0 1,1.0 0,2 -1,1"), "polygon 1 crosses itself at 1,1"],
  [parsePolygons("0,0 4,0 4,4 2,0 0,4"), "polygon 1 crosses itself at 2,0"],
  [[[...SQUARE, ...SQUARE]], "polygon 1 crosses itself"],
  [parsePolygons("0,0 1,1 2,2"), "polygon 1 has no area"],
  [parsePolygons("0,0 1,1"), "polygon 1 has no area"],
  [[SQUARE, []], "polygon 2 has no area"],
  [[SQUARE, SQUARE, box(0, 0, Number.NaN, 1)], "polygon 3 is not finite: its point 2"],
  [[box(0, 0, 1, Number.POSITIVE_INFINITY)], "polygon 1 is not finite: its point 3"],
  [[[{ x: 0, y: 0 }]], "polygon 1 is not finite: its point 1"],
  [[box(0, 0, 23, 23)], "polygon 1 reaches past 32 u from the entity's centre, at 23,23"],
  [
    [SQUARE, round(MAX_SHAPE_POINTS, 9)],
    "polygon 2 brings the shape to 2052 points, and the limit (MAX_SHAPE_POINTS) is 2048",
  ],
  [SQUARE, "polygon 1 is not a list of points"],
  [[], "one or more polygons"],
  [null, "one or more polygons"],
])("a bad shape says which polygon and why, and changes nothing: %#", (polygons, message) => {
  const { world, boat } = crewedBoat({ prefab: "galleon" });
  const before = world.save();
  expect(() => setShape(boat, polygons)).toThrow(message);
  expect(world.save()).toBe(before);
});

test.each([
  ["0,0 1,0 1,1;0,0 1,x 1,1", 'shape: polygon 2 has "1,x" where a point'],
  ["0,0 1,0 1,NaN", "of two finite numbers"],
  ["0,0 1,0 1,1e999", "polygon 1 is not finite"],
  ["0,0 1,0 1,1,1", 'has "1,1,1"'],
  ["0,0 1,0 1,", 'has "1,"'],
  ["0,0 1,0 1,1;;0,0 1,0 1,1", "polygon 2 has no area"],
  ["", "one or more polygons"],
])("the property %j is refused before anything is made", (shape, message) => {
  const world = coast();
  for (const prefab of ["deck", "wall"])
    expect(() => world.spawn(prefab, { ...ASHORE, properties: { shape } })).toThrow(message);
  expect(world.entities.size).toBe(0);
});

test("a lattice that would have too long an outline is refused", () => {
  const bars = Array.from({ length: 40 }, (_, at) => [
    box(at / 2, 0, at / 2 + 0.1, 20),
    box(0, at / 2, 20, at / 2 + 0.1),
  ]);
  expect(() => setShape(coast().spawn("wall", ASHORE), bars.flat())).toThrow(
    /corners, and the limit is 4096/,
  );
});

test("the largest shape, on the limit of 32 u, is accepted and loads", () => {
  const world = coast();
  const deck = world.spawn("deck", { x: 100, z: 0 });
  setShape(deck, [[...round(MAX_SHAPE_POINTS, 32), { x: 32, z: 0 }]]);
  const [, loaded] = reloaded(world, deck);
  expect(loaded.radius).toBeCloseTo(32, 5);
  expect(shapeOf(loaded)).toEqual(shapeOf(deck));
});

test("a shape is a copy that cannot be changed in place, scales with the radius, and can be a circle again", () => {
  const wall = coast().spawn("wall", ASHORE);
  const given = [box(-3, -4, 3, 4)];
  setShape(wall, given);
  given[0][0].x = 9;
  expect(() => shapeOf(wall)[0].pop()).toThrow(TypeError);
  expect([shapeOf(wall), field(wall, "shape")]).toEqual([[box(-3, -4, 3, 4)], "-3,-4 3,-4 3,4 -3,4"]);
  wall.radius = 10;
  expect(shapeOf(wall)).toEqual(shapeText.parse("-6,-8 6,-8 6,8 -6,8"));
  setShape(wall, undefined);
  expect([shapeOf(wall), wall.radius, fieldsOf(wall).has("shape")]).toEqual([undefined, 10, false]);
});

test("a saved galleon goes on turning, and a raft keeps its planks", () => {
  const world = loadWorld(read("shapes.json"));
  const it = Object.fromEntries([...world.entities.values()].map((entity) => [entity.name, entity]));
  expect([it.raft, it.pier, it.fence].map((each) => shapeOf(each).length)).toEqual([5, 2, 1]);
  world.run({ seconds: 4 });
  expect(it.galleon.rotation).toBeCloseTo(1.5, 0);
  expect([it.captain.platform, it.builder.platform]).toEqual([it.galleon, it.raft]);
});

test("a game keeps a prefab or a plugin of its own that has one of these names", () => {
  const own = (name) => definePrefab({ name, build: (entity) => entity.addTag("mine") });
  const plugins = [definePlugin({ name: "planks", prefabs: ["wall", "deck", "plank_kit"].map(own) })];
  const world = createWorld({ plugins });
  expect(world.spawn("wall", ASHORE).hasTag("mine")).toBe(true);
  expect([...world.entities.values()].filter((entity) => entity.hasTag("mine"))).toHaveLength(1);
});
