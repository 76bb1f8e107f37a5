import { createWorld, give, loadWorld, setShape, shapeOf, toWorld } from "keelson/sim";
import { expect, test } from "vitest";
import { Random } from "../../../server/sim/kernel/random.ts";
import { checkPolygons, parsePolygons } from "../../../shared/shape/polygons.ts";
import { uniteRectangles } from "../../../shared/shape/rectangles.ts";
import { Shape } from "../../../shared/shape/shape.ts";
import { clip, unite } from "../../../shared/shape/union.ts";
import { RAFTS, squareAt } from "./rafts.ts";
import { asText, box, cross, sidesOf } from "./slow.ts";

const upTo = (random, count) => Math.floor(random.between(0, count));

/** Rings as text, whichever corner each starts at, and whichever comes first. */
const asRings = (rings) =>
  rings
    .map((ring) => ring.map((_, at) => asText([[...ring.slice(at), ...ring.slice(0, at)]])).sort()[0])
    .sort();

test("the outline of rectangles is the one that clipping gives, with holes, islands, overlaps and corners that touch", () => {
  const random = new Random(1);
  for (let round = 0; round < 200; round++) {
    const [side, longest, unit] = [3 + (round % 8), 1 + (round % 3), [1, 0.3, 0.005][upTo(random, 3)]];
    const boxes = Array.from({ length: 2 + upTo(random, side ** 2 / longest) }, () => {
      const [x, z] = [upTo(random, side) - 4, upTo(random, side) - 4];
      const ring = box(
        ...[x, z, x + 1 + upTo(random, longest), z + 1 + upTo(random, longest)].map((at) => at * unit),
      );
      return upTo(random, 2) ? ring : ring.reverse();
    });
    const parts = checkPolygons(boxes);
    const traced = uniteRectangles(
      parts.map(({ rectangle }) => rectangle),
      0.004,
    );
    expect(asRings(traced)).toEqual(asRings(clip(parts.map(({ ring }) => ring))));
  }
});

test.each([
  ["a seam", box(2.001, 0, 4, 2), 1],
  ["a gap", box(2.003, 0, 4, 2), 2],
  ["a bow", parsePolygons("2,0 4,1 2,2")[0], 1],
  ["a slanted plank", parsePolygons("2,0 4,1 4,3 2,2")[0], 1],
])("a row of planks with %s at its end has the outline that clipping gives", (_, last, rings) => {
  const parts = checkPolygons([...Array.from({ length: 20 }, (_, at) => box(1 - at, 0, 2 - at, 2)), last]);
  expect(unite(parts)).toEqual(clip(parts.map(({ ring }) => ring)));
  expect(unite(parts)).toHaveLength(rings);
});

test("an edit checks and reads only the polygons that are new, and still refuses one that a game has spoilt", () => {
  const planks = RAFTS.lattice(100).map(squareAt);
  const before = Shape.of(planks);
  const kept = (shape) => shape.parts.filter((part) => before.parts.includes(part)).length;
  expect(kept(Shape.of([...before.polygons.slice(1), box(20, 20, 21, 21)]))).toBe(99);
  expect(kept(Shape.of(parsePolygons(asText([...planks.slice(2), box(20, 20, 21, 21)]), before.parts)))).toBe(
    98,
  );
  const rebuilt = planks.map((plank, at) =>
    plank.map(({ x, z }) => ({ x: x + (at === 7 ? 1e-6 : 1e-9), z })),
  );
  expect(kept(Shape.of(rebuilt, before))).toBe(99);
  for (const bad of [Number.NaN, String(planks[4][0].x), undefined]) {
    planks[4][0].x = bad;
    expect(() => Shape.of(planks, before)).toThrow("polygon 5 is not finite");
  }
  expect(() => Shape.of(Array(6).fill(before.polygons).flat())).toThrow(
    "polygon 513 brings the shape to 2052 points",
  );
});

test("a polygon is refused exactly if two of its sides cross", () => {
  const random = new Random(2);
  const outcomes = Array.from({ length: 300 }, (_, round) => {
    const polygon = Array.from({ length: 4 + (round % 4) }, () => ({
      x: random.between(-9, 9),
      z: random.between(-9, 9),
    }));
    const crosses = sidesOf(polygon).some((one) => sidesOf(polygon).some((other) => cross(one, other, 1e-9)));
    if (crosses) expect(() => checkPolygons([polygon])).toThrow("crosses itself");
    else expect(checkPolygons([polygon])).toHaveLength(1);
    return crosses;
  });
  expect(new Set(outcomes).size).toBe(2);
});

/** Whether planks are all joined by their sides, found the slow way. */
function isOnePiece(cells) {
  const reached = new Set(cells.slice(0, 1));
  for (const { x, z } of reached)
    for (const other of cells) if (Math.abs(other.x - x) + Math.abs(other.z - z) === 2) reached.add(other);
  return reached.size === cells.length;
}

test.each(Object.keys(RAFTS))(
  "a %s raft that is edited at random is the raft that its planks make, and loads so",
  (kind) => {
    const random = new Random(3);
    const world = createWorld({ map: "open-sea" });
    const raft = world.spawn("plank_raft", { x: 1000, z: 1000, rotation: 1 });
    let cells = RAFTS[kind](60);
    setShape(raft, cells.map(squareAt));
    const builder = world.spawn("player", toWorld(raft, cells[0]));
    give(builder, world.spawn("hammer", builder.position));
    give(builder, world.spawn("plank_kit", { ...builder.position, properties: { count: 20 } }));
    for (let edit = 0; edit < 80; edit++) {
      const here = cells[upTo(random, cells.length)];
      const [dx, dz] = [
        [2, 0],
        [-2, 0],
        [0, 2],
        [0, -2],
      ][upTo(random, 4)];
      const cell = { x: here.x + dx, z: here.z + dz };
      const rest = cells.filter(({ x, z }) => x !== cell.x || z !== cell.z);
      builder.teleport(toWorld(raft, here));
      if (rest.length === cells.length) {
        const answer = world.act(builder, "place", { item: "plank_kit", ...toWorld(raft, cell) });
        if (answer.ok) cells = [...cells, cell];
        else expect(answer.reason).toBe("missing_item");
      } else {
        const answer = world.act(builder, "hammer", { target: raft.id, ...toWorld(raft, cell) });
        expect(answer.reason).toBe(isOnePiece(rest) ? undefined : "plank_needed");
        if (answer.ok) cells = rest;
      }
      const planks = cells.map(squareAt);
      expect(raft.geometry.text).toBe(asText(planks));
      expect(raft.geometry.outline).toEqual(unite(checkPolygons(planks)));
      if (edit % 20 !== 19) continue;
      expect(asRings(raft.geometry.outline)).toEqual(asRings(clip(planks)));
      const loaded = loadWorld(world.save());
      expect([loaded.hash(), shapeOf(loaded.entity(raft.id))]).toEqual([world.hash(), planks]);
    }
  },
);

test("the edits of one raft do not stop a fleet from sharing its shape", () => {
  const world = createWorld({ map: "open-sea" });
  const [raft, sister] = [100, 200].map((x) => world.spawn("plank_raft", { x, z: 0 }));
  for (const cell of RAFTS.solid(100)) setShape(raft, [...shapeOf(raft), squareAt(cell)]);
  expect(shapeOf(world.spawn("plank_raft", { x: 300, z: 0 }))).toBe(shapeOf(sister));
});
