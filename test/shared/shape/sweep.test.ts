import { describe, expect, test } from "vitest";
import { Random } from "../../../server/sim/kernel/random.ts";
import { distance, pointAlong, polar } from "../../../shared/geometry.ts";
import { Shape } from "../../../shared/shape/shape.ts";
import { slide } from "../../../shared/shape/slide.ts";
import { insideOf, outsideOf, sweep } from "../../../shared/shape/sweep.ts";
import { box, cross, placed, randomShape, sidesOf, slowGap } from "./slow.ts";

const RADIUS_U = 0.5;
const RIM_ROOM_U = 0.4;
const STEP_U = 0.2;

/** The slow outlines know nothing of closed seams. */
const SEAM_U = 0.003;

// An outline is a body for the product, with the same thing as `gap` for the slow checks.

const circle = (at, radius) => ({
  body: { ...at, rotation: 0, radius },
  gap: (point) => distance(at, point) - radius,
});

function shaped(polygons, pose = { x: 0, z: 0, rotation: 0 }) {
  const geometry = Shape.of(polygons);
  const there = placed(polygons, pose);
  return {
    body: { ...pose, radius: geometry.radius, geometry },
    gap: (point) => slowGap(there, point),
    there,
  };
}

const somewhere = (random, reach) => ({ x: random.between(-reach, reach), z: random.between(-reach, reach) });

/** A few walls, rocks and posts, close enough to touch and to make corners. */
const clutter = (random) =>
  Array.from({ length: random.pick([2, 3, 5]) }, () =>
    random.next() < 0.5
      ? circle(somewhere(random, 3), random.pick([0.2, 0.6, 1.5]))
      : shaped(randomShape(random, 3), { ...somewhere(random, 3), rotation: random.between(0, 7) }),
  );

/** A round deck, or a regular one with corners from 60° to 170°. */
function rimOf(random) {
  const corners = random.pick([0, 3, 4, 6, 12, 36]);
  const at = (index) => polar({ x: 0, z: 0 }, (index * 2 * Math.PI) / corners, 5);
  return corners
    ? shaped([Array.from({ length: corners }, (_, index) => at(index))])
    : circle({ x: 0, z: 0 }, 5);
}

/** Clutter on a deck, and a walker's start. `spare` is how much more room than it needs a point has. */
function yard(random) {
  const [obstacles, rim] = [clutter(random), rimOf(random)];
  const spare = (point) =>
    Math.min(-rim.gap(point) - RIM_ROOM_U, ...obstacles.map(({ gap }) => gap(point) - RADIUS_U));
  const barriers = [
    insideOf(rim.body, RIM_ROOM_U),
    ...obstacles.map(({ body }) => outsideOf(body, RADIUS_U)),
  ];
  const start = Array.from({ length: 50 }, () => somewhere(random, 4)).find((point) => spare(point) > SEAM_U);
  return { obstacles, barriers, spare, start };
}

function forSeeds(count, run) {
  for (let seed = 1; seed <= count; seed++) run(new Random(seed), `seed ${seed}`);
}

const samples = (from, to, count = 80) =>
  Array.from({ length: count + 1 }, (_, at) => pointAlong(from, to, at / count));

describe("a sweep", () => {
  test.each([0, 0.4])("stops where the line first comes within %d u of any outline", (berth) => {
    let hits = 0;
    forSeeds(300, (random, label) => {
      const obstacles = clutter(random);
      const gap = (point) => Math.min(...obstacles.map((each) => each.gap(point)));
      const [from, to] = [somewhere(random, 7), somewhere(random, 4)];
      if (gap(from) < berth + 0.01) return;
      const hit = sweep(
        obstacles.map(({ body }) => outsideOf(body, 0, berth)),
        from,
        to,
      );
      const end = pointAlong(from, to, hit?.share ?? 1);
      expect(Math.min(...samples(from, end).map(gap)), label).toBeGreaterThan(berth - 1e-5);
      if (!hit) return;
      hits++;
      expect(gap(end), label).toBeLessThan(berth + SEAM_U);
    });
    expect(hits).toBeGreaterThan(100);
  });

  test("passes between two outlines exactly if the gap is as wide as the body", () => {
    forSeeds(400, (random, label) => {
      const width = random.pick([0, 0.001, 0.1, 0.5, 0.99, 1, 1.01]);
      const room = random.pick([0, 0.125, RADIUS_U]);
      const pose = { ...somewhere(random, 50), rotation: random.between(0, 7) };
      const turned = (point) => placed([[point]], pose)[0][0];
      const jamb = (side) => {
        const [near, far] = [(side * width) / 2, side * 3];
        return random.pick([
          () => circle(turned({ x: 0, z: near + side * 0.8 }), 0.8),
          () => shaped([box(-0.3, near, 0.3, far)], pose),
          () =>
            shaped(
              [
                [
                  { x: 0, z: near },
                  { x: -1, z: far },
                  { x: 1, z: far },
                ],
              ],
              pose,
            ),
        ])();
      };
      const barriers = [jamb(-1), jamb(1)].map(({ body }) => outsideOf(body, room));
      const isOpen = !sweep(barriers, turned({ x: -2, z: 0 }), turned({ x: 2, z: 0 }));
      expect(isOpen, `${label}: ${width} for ${room}`).toBe(width >= Math.max(2 * room, 0.002));
    });
  });
});

describe("a slide", () => {
  test("keeps its room, crosses nothing, and is never longer than the step or against it", () => {
    forSeeds(150, (random, label) => {
      const { obstacles, barriers, spare, start } = yard(random);
      const sides = obstacles.flatMap(({ there = [] }) => there.flatMap(sidesOf));
      for (let from = start, angle = 0, step = 0; from && step < 150; step++) {
        if (step % 25 === 0) angle = random.between(0, 7);
        const wanted = polar(from, angle, STEP_U);
        const point = slide(barriers, from, wanted);
        const faults = [
          spare(point) < -1e-5 && "overlaps",
          sides.some((side) => cross([from, point], side)) && "crosses",
          distance(from, point) > STEP_U + 1e-9 && "too long",
          distance(point, wanted) > STEP_U + 1e-6 && "backwards",
        ];
        if (faults.some(Boolean)) expect.fail(`${label}, step ${step}: ${faults.filter(Boolean)}`);
        from = point;
      }
    });
  });

  test("comes to rest, and only where no way leads on", () => {
    let corners = 0;
    forSeeds(300, (random, label) => {
      const { barriers, spare, start } = yard(random);
      if (!start) return;
      const angle = random.between(0, 7);
      const step = (from, held = []) => slide(barriers, from, polar(from, angle, STEP_U), held);
      let end = start;
      // A walker that leans almost squarely on a wall creeps along it for a long time.
      for (let count = 0; count < 20_000 && distance(end, step(end)) > 1e-9; count++) end = step(end);
      expect(distance(end, step(end)), label).toBeLessThanOrEqual(1e-9);
      const held = [];
      step(end, held);
      if (held.length > 1) corners++;
      // The slow way to look for a way on is to try every direction that makes headway.
      const turns = Array.from({ length: 171 }, (_, at) => ((at - 85) * Math.PI) / 180);
      const onward = turns.filter((turn) => spare(polar(end, angle + turn, 0.001)) >= spare(end) + 1e-9);
      expect(onward, label).toEqual([]);
    });
    expect(corners).toBeGreaterThan(100);
  });

  test("along a row of walls is the same as along one, wherever their seams are", () => {
    forSeeds(100, (random, label) => {
      const pose = { ...somewhere(random, 50), rotation: random.between(0, 7) };
      const thickness = random.pick([0.001, 0.3, 2]);
      const cuts = [-12, ...Array.from({ length: 8 }, () => random.between(-6, 6)).sort((a, b) => a - b), 12];
      const seam = random.pick([0, 0.001, -0.05]);
      const pieces = cuts
        .slice(1)
        .map((end, at) => box(0, cuts[at], thickness, Math.max(cuts[at] + 0.01, end - seam)));
      const angle = pose.rotation + random.pick([-1, 1]) * random.between(0.05, 1.5);
      const endAmong = (walls) => {
        const barriers = walls.map((wall) => outsideOf(shaped([wall], pose).body, RADIUS_U));
        let point = placed([[{ x: -0.6, z: 0 }]], pose)[0][0];
        for (let step = 0; step < 40; step++) point = slide(barriers, point, polar(point, angle, STEP_U));
        return point;
      };
      expect(distance(endAmong(pieces), endAmong([box(0, -12, thickness, 12)])), label).toBeLessThan(0.002);
    });
  });

  test("takes an overlapped body no deeper into anything", () => {
    forSeeds(200, (random, label) => {
      const obstacles = clutter(random);
      const barriers = obstacles.map(({ body }) => outsideOf(body, RADIUS_U));
      const [start, angle] = [somewhere(random, 3), random.between(0, 7)];
      if (obstacles.some(({ gap }) => gap(start) <= SEAM_U)) return;
      for (let from = start, step = 0; step < 20; step++) {
        const point = slide(barriers, from, polar(from, angle, STEP_U));
        for (const { gap } of obstacles)
          expect(gap(point), label).toBeGreaterThan(Math.min(gap(from), RADIUS_U) - 1e-5);
        from = point;
      }
    });
  });
});
