import { bodyAt, contactOf, createBody, encodeTiles, shoreContact, thicknessOf } from "keelson/sim";
import { expect, test } from "vitest";
import { Random } from "../../../server/sim/kernel/random.ts";
import { covers, meet, placeShape } from "../../../shared/shape/piece-tree.ts";
import { piecesOf } from "../../../shared/shape/pieces.ts";
import { Terrain } from "../../../shared/terrain.ts";
import { INTRICATE } from "./intricate.ts";
import { RAFTS, squareAt } from "./rafts.ts";
import { box, holds, placed, randomShape, sidesOf, slowOverlap, toSide } from "./slow.ts";

const HOME = { x: 0, z: 0, rotation: 0 };

const KINDS = [
  ...Object.values(INTRICATE).map((make) => () => make(72, 6)),
  ...Object.values(RAFTS).map((make) => () => make(16).map(squareAt)),
  (random) => randomShape(random, 8),
];

/** Runs a check on many seeded cases. `another` gives a hull at a pose, with its polygons in the world. */
function forHulls(count, check) {
  for (let seed = 1; seed <= count; seed++) {
    const random = new Random(seed);
    const point = (reach) => ({ x: random.between(-reach, reach), z: random.between(-reach, reach) });
    const another = (reach) => {
      const [own, pose] = [random.pick(KINDS)(random), { ...point(reach), rotation: random.between(-3, 3) }];
      return { body: createBody(own, pose), polygons: placed(own, pose) };
    };
    check({ another, point, random, label: `seed ${seed}` });
  }
}

/** Between two lists of polygons that do not overlap. */
function slowDistance(one, two) {
  const from = (points, sides) =>
    Math.min(...points.map((point) => Math.min(...sides.map((side) => toSide(point, side)))));
  return Math.min(from(one.flat(), two.flatMap(sidesOf)), from(two.flat(), one.flatMap(sidesOf)));
}

/** How far two convex polygons overlap, by their shadows across every side. A gap is negative. */
function slowDepth(one, two) {
  const depths = [one, two].flatMap(sidesOf).map(([a, b]) => {
    const size = Math.hypot(b.x - a.x, b.z - a.z);
    const [p, q] = [one, two].map((ring) =>
      ring.map(({ x, z }) => (x * (b.z - a.z) - z * (b.x - a.x)) / size),
    );
    return Math.min(Math.max(...p) - Math.min(...q), Math.max(...q) - Math.min(...p));
  });
  const depth = Math.min(...depths);
  return depth > 0 ? depth : -slowDistance([one], [two]);
}

test("the trees find the same pairs of pieces, at the same depths, as trying every pair", () => {
  let pairs = 0;
  forHulls(16, ({ another, random, label }) => {
    const bodies = [another(1).body, another(7).body];
    const least = random.pick([0, -0.5]);
    const found = new Map();
    meet(...bodies.map((body) => placeShape(body.geometry, body)), least, (own, theirs, depth) => {
      found.set(`${own.order} ${theirs.order}`, depth);
      return least;
    });
    const [own, theirs] = bodies.map((body) =>
      placed(
        piecesOf(body.geometry).map(({ corners }) => corners),
        body,
      ),
    );
    const slow = own.flatMap((one, i) => theirs.map((two, j) => [`${i} ${j}`, slowDepth(one, two)]));
    const near = slow.filter(([, depth]) => depth > least);
    expect([...found.keys()].sort(), label).toEqual(near.map(([key]) => key).sort());
    expect(
      near.filter(([key, depth]) => Math.abs(found.get(key) - depth) > 1e-9),
      label,
    ).toEqual([]);
    pairs += near.length;
  });
  expect(pairs).toBeGreaterThan(500);
});

test("the pieces of a shape cover what its polygons do", () => {
  let inside = 0;
  forHulls(60, ({ another, point, label }) => {
    const { body, polygons } = another(1);
    const points = Array.from({ length: 40 }, () => point(6));
    const slow = points.map((at) => polygons.some((polygon) => holds(polygon, at)));
    expect(
      points.map((at) => covers(placeShape(body.geometry, body), at)),
      label,
    ).toEqual(slow);
    inside += slow.filter(Boolean).length;
  });
  expect(inside).toBeGreaterThan(400);
});

test("intricate hulls are in contact exactly if they overlap, or are less than the margin apart", () => {
  let apart = 0;
  forHulls(80, ({ another, label }) => {
    const [one, two] = [another(1), another(13)];
    const overlap = slowOverlap(one.polygons, two.polygons);
    expect(contactOf(one.body, two.body) !== undefined, label).toBe(overlap);
    if (overlap) return;
    apart++;
    const gap = slowDistance(one.polygons, two.polygons);
    const [within, beyond] = [1e-6, -1e-6].map((more) => contactOf(one.body, two.body, gap + more));
    expect([within.depth <= 0, within.depth >= -gap - 1e-6, beyond], label).toEqual([true, true, undefined]);
  });
  expect(apart).toBeGreaterThan(20);
  expect(apart).toBeLessThan(60);
});

test("a hull touches scattered islands, or the world's edge, exactly if it overlaps one", () => {
  let touches = 0;
  forHulls(100, ({ another, random, label }) => {
    const land = [box(-99, -99, 99, -14), box(14, -99, 99, 99)];
    const tiles = encodeTiles(10, 10, (column, row) => {
      if (random.next() > 0.06) return "basic";
      land.push(box(4 * column - 21, 4 * row - 19, 4 * column - 17, 4 * row - 15));
      return "land";
    });
    const bounds = { minX: -99, minZ: -14, maxX: 14, maxZ: 99 };
    const terrain = new Terrain({
      bounds,
      origin: { x: -21, z: -19 },
      columns: 10,
      rows: 10,
      tiles,
      outside: "basic",
    });
    const { body, polygons } = another(10);
    const contact = shoreContact(terrain, body);
    expect(contact !== undefined, label).toBe(slowOverlap(polygons, land));
    if (contact) touches++;
  });
  expect(touches).toBeGreaterThan(25);
  expect(touches).toBeLessThan(85);
});

test.each([0, 1e-4, -1e-4, 3e-3, -3e-3])(
  "a comb whose 500 teeth all bite a wall, turned by %d, backs just clear in a few moves",
  (turn) => {
    let comb = createBody(INTRICATE.comb(2004, 20), { x: 0, z: 0, rotation: turn });
    const wall = createBody([box(13.9, -20, 20, 20)], HOME);
    for (let move = 0; move < 4; move++) {
      const { depth, normal } = contactOf(comb, wall) ?? {};
      if (normal)
        comb = bodyAt(comb, { x: comb.x + normal.x * (depth + 1e-6), z: comb.z + normal.z * depth }, turn);
    }
    expect([contactOf(comb, wall), comb.x, comb.z]).toEqual([
      undefined,
      expect.closeTo(-0.1 - 14 * Math.abs(turn), 3),
      expect.closeTo(0, 3),
    ]);
  },
);

test.each([
  ["a spar", "-4,-2 4,-2 4,2 0.02,2 0.02,8 0,8 0,2 -4,2"],
  ["a slanting bridge", "-8,-2 -5,-2 -5,0 4,0 4,-2 8,-2 8,2 5,2 5,0.02 -4,0.02 -4,2 -8,2"],
  ["a bridge that slants the other way", "-8,-2 -4,-2 -4,0 5,0 5,-2 8,-2 8,2 4,2 4,0.02 -5,0.02 -5,2 -8,2"],
])("a hull with %s of 0.02 u is no thicker than that", (_, text) => {
  const ring = text
    .split(" ")
    .map((point) => ({ x: Number(point.split(",")[0]), z: Number(point.split(",")[1]) }));
  for (const start of ring.keys())
    expect(thicknessOf(createBody([[...ring.slice(start), ...ring.slice(0, start)]], HOME))).toBeCloseTo(
      0.02,
      6,
    );
});
