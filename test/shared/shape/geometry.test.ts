import {
  besideEdge,
  bodyAt,
  contactOf,
  createBody,
  gapTo,
  keepInside,
  overhangs,
  shoreContact,
} from "keelson/sim";
import { expect, test } from "vitest";
import { Random } from "../../../server/sim/kernel/random.ts";
import { parsePolygons } from "../../../shared/shape/polygons.ts";
import { Shape } from "../../../shared/shape/shape.ts";
import { outsideOf, sweep } from "../../../shared/shape/sweep.ts";
import { coast } from "../../sim/scenes.ts";
import { box, cross, placed, randomShape, sidesOf, slowGap, slowOverlap, toSide } from "./slow.ts";

/** Closing a seam fills the tip of a sharp notch, to a width of 0.002 u. */
const SEAM_U = 0.003;

const HOME = { x: 0, z: 0, rotation: 0 };

/** Runs a check on many seeded shapes, each at a pose. `polygons` are in the world. */
function forShapes(count, check) {
  for (let seed = 1; seed <= count; seed++) {
    const random = new Random(seed);
    const point = (reach = 6) => ({ x: random.between(-reach, reach), z: random.between(-reach, reach) });
    const another = (reach = 2, size = 6) => {
      const pose = { ...point(reach), rotation: random.between(-3, 3) };
      const own = randomShape(random, size);
      return { body: createBody(own, pose), polygons: placed(own, pose) };
    };
    check({ ...another(), point, another, random, label: `seed ${seed}` });
  }
}

test("a point is in a shape if it is in any polygon, and outside is as far as from the nearest", () => {
  let inside = 0;
  forShapes(150, ({ body, polygons, point, label }) => {
    for (let tries = 0; tries < 30; tries++) {
      const at = point();
      const [slow, fast] = [slowGap(polygons, at), gapTo(body, at)];
      if (slow < 0) inside++;
      expect(slow > 0 ? Math.abs(fast - slow) : fast - slow, label).toBeLessThan(SEAM_U);
    }
  });
  expect(inside).toBeGreaterThan(500);
});

test("the outline has no seam: it has the shape on one side, and nothing on the other", () => {
  forShapes(150, ({ random, label }) => {
    const own = randomShape(random, 6);
    for (const { from, to, normal } of Shape.of(own).edges) {
      if (Math.hypot(to.x - from.x, to.z - from.z) < 0.1) continue;
      const beside = (by) => ({
        x: (from.x + to.x) / 2 + normal.x * by,
        z: (from.z + to.z) / 2 + normal.z * by,
      });
      expect([slowGap(own, beside(2e-4)) > 0, slowGap(own, beside(-2e-4)) < 1e-5], label).toEqual([
        true,
        true,
      ]);
    }
  });
});

test("looking up a cell finds the same edge as trying them all", () => {
  forShapes(60, ({ random, point, label }) => {
    const shape = Shape.of(Array.from({ length: 3 }, () => randomShape(random, 12)).flat());
    for (let tries = 0; tries < 30; tries++) {
      const at = point(random.pick([8, 60]));
      const least = Math.min(...shape.outline.flatMap(sidesOf).map((side) => toSide(at, side)));
      expect(Math.abs(shape.gap(at)), label).toBeCloseTo(least, 8);
    }
  });
});

test("a point that is kept inside is on the shape, and one beside the edge is no further than asked", () => {
  forShapes(150, ({ body, polygons, point, label }) => {
    const at = point();
    expect(slowGap(polygons, keepInside(body, at, 0.5)), label).toBeLessThan(SEAM_U);
    expect(slowGap(polygons, besideEdge(body, at, 0.3)), label).toBeLessThan(0.3 + SEAM_U);
  });
});

test("a line enters a shape where it first crosses a side", () => {
  let hits = 0;
  forShapes(300, ({ body, polygons, point, label }) => {
    const [from, to] = [point(8), point(3)];
    if (slowGap(polygons, from) < 0.01) return;
    const share = sweep([outsideOf(body)], from, to)?.share;
    const upTo = (end) => [from, { x: from.x + (to.x - from.x) * end, z: from.z + (to.z - from.z) * end }];
    const meets = (line) => polygons.flatMap(sidesOf).some((side) => cross(line, side));
    expect(meets(upTo((share ?? 1) - 1e-4)), label).toBe(false);
    if (share === undefined) return;
    hits++;
    expect(Math.abs(slowGap(polygons, upTo(share)[1])), label).toBeLessThan(SEAM_U);
  });
  expect(hits).toBeGreaterThan(100);
});

test("two shapes are in contact exactly if they overlap, and a circle if it is nearer than its radius", () => {
  let overlaps = 0;
  forShapes(200, ({ body, polygons, another, point, label }) => {
    const other = another(7);
    const contact = contactOf(body, other.body);
    if (contact) overlaps++;
    expect(contact !== undefined, label).toBe(slowOverlap(polygons, other.polygons));
    const circle = { ...point(), rotation: 0, radius: 1.5 };
    const gap = slowGap(polygons, circle);
    if (gap > 0) expect(contactOf(circle, body, 20).depth, label).toBeCloseTo(1.5 - gap, 2);
  });
  expect(overlaps).toBeGreaterThan(40);
  expect(overlaps).toBeLessThan(160);
});

test("a shape touches the shore exactly if it overlaps the land", () => {
  const { terrain } = coast();
  forShapes(150, ({ another, label }) => {
    const { body, polygons } = another(6);
    expect(shoreContact(terrain, body) !== undefined, label).toBe(
      slowOverlap(polygons, [box(-40, -40, 0, 40)]),
    );
  });
});

test("a convex hull that moves by the depth along the normal comes just clear, and is touched on its outline", () => {
  forShapes(100, ({ point, random, label }) => {
    const [hull, wall] = [box(-4, -1, 4, 1), box(-3, 0, 3, 0.01)].map((polygon) =>
      createBody([polygon], { ...point(2), rotation: random.between(0, 7) }),
    );
    const contact = contactOf(hull, wall);
    if (!contact) return;
    const moved = (by) =>
      bodyAt(hull, { x: hull.x + contact.normal.x * by, z: hull.z + contact.normal.z * by }, hull.rotation);
    const [clear, short] = [1e-6, -1e-3].map((more) => contactOf(moved(contact.depth + more), wall));
    expect([clear, short.depth.toFixed(3)], label).toEqual([undefined, "0.001"]);
    const { x, z } = moved(contact.depth - 1e-3);
    expect(Math.abs(gapTo(wall, { x: x + short.arm.x, z: z + short.arm.z })), label).toBeLessThan(0.01);
  });
});

test("a wall overhangs if it spans a notch, and not if it is flush with the rim", () => {
  const deck = createBody(parsePolygons("-4,-4 4,-4 4,4 1,4 1,0 -1,0 -1,4 -4,4"), HOME);
  const wall = (z) => createBody([box(-4, 0, 4, 0.2)], { ...HOME, z });
  expect([-4, -4.1, -0.2, 2].map((z) => overhangs(wall(z), deck))).toEqual([false, true, false, true]);
});

test("a shape's text gives the same shape again", () => {
  forShapes(100, ({ random, label }) => {
    const shape = Shape.of(randomShape(random, random.pick([1, 6, 25])));
    const again = Shape.of(parsePolygons(shape.text));
    expect([again.text, again.radius, again.outline], label).toEqual([
      shape.text,
      shape.radius,
      shape.outline,
    ]);
  });
});
