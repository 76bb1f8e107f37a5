import { canStand, distance, polar, stepAside, TAU } from "keelson/sim";
import { describe, expect, test } from "vitest";
import { findSpot } from "../../shared/spot.ts";
import { ASHORE, coast, OFFSHORE } from "../sim/scenes.ts";
import { asText, box, cross, placed, randomShape, sidesOf, slowGap } from "./shape/slow.ts";

describe("findSpot", () => {
  const among = [1, 2, 3, 4].map((x) => ({ x, z: 0 }));
  const over = (least) => (spot) => spot.x > least;

  test("gives the first spot that it prefers, or else the first that meets its needs", () => {
    expect(findSpot({ among, needs: [over(1)], prefers: over(2) })).toBe(among[2]);
    expect(findSpot({ among, needs: [over(1)], prefers: over(9) })).toBe(among[1]);
    expect(findSpot({ among, needs: [over(1), over(9)] })).toBeUndefined();
  });

  test("tests a point where it is nudged to, and reads no further than it must", () => {
    function* endless() {
      for (let x = 0; ; x++) yield { x, z: 0 };
    }
    const nudge = ({ x }) => (x % 2 === 0 ? undefined : { x: 10 * x, z: 0 });
    expect(findSpot({ among: endless(), nudge, needs: [over(10)] })).toEqual({ x: 30, z: 0 });
  });
});

const DECK = [box(-4, -3, 4, 3)];

/** The offsets of a grid of 0.2 u round a point, out to 3 u. */
const GRID = Array.from({ length: 31 * 31 }, (_, at) => ({
  x: (at % 31) / 5 - 3,
  z: Math.floor(at / 31) / 5 - 3,
}));

/** Walls and rocks heaped on a character, on the ground or on a turned deck. All its numbers are in the character's frame. */
function heap(seed) {
  const world = coast({ seed });
  const { random } = world;
  const deck =
    seed % 2 === 0
      ? undefined
      : world.spawn("deck", {
          ...OFFSHORE,
          rotation: random.between(0, TAU),
          properties: { shape: asText(DECK) },
        });
  const centre = deck ? { x: 0, z: 0 } : { x: -3, z: 0 };
  const within = (reach) => polar(centre, random.between(0, TAU), random.between(0, reach));
  const put = (prefab, pose, properties = {}) => {
    const entity = world.spawn(prefab, { ...(deck ? OFFSHORE : ASHORE), properties });
    entity.moveTo(pose, pose.rotation);
    return entity;
  };
  const walls = Array.from({ length: random.pick([0, 1, 2, 3]) }, () => {
    const [shape, pose] = [randomShape(random, 3), { ...within(2.5), rotation: random.between(0, TAU) }];
    put("wall", pose, { shape: asText(shape) });
    return placed(shape, pose);
  });
  const rocks = Array.from({ length: random.pick([0, 1, 3]) }, () =>
    put("sea_stack", within(2.5), { radius: random.pick([0.1, 0.5, 1.5]) }),
  );
  const body = put("otter", within(2));

  const toEdge = (point) => (deck ? world.tuning.walking.rimMargin - slowGap(DECK, point) : -point.x);
  const room = (point) =>
    Math.min(
      toEdge(point),
      slowGap(walls.flat(), point),
      ...rocks.map((rock) => distance(rock, point) - rock.radius),
    );
  return { world, deck, body, walls, rocks, room, within };
}

/** Whether a line passes from free ground into a wall, told by sampling it either side of each edge that it crosses. */
function entersWall(polygons, from, to) {
  const at = (share) => ({ x: from.x + (to.x - from.x) * share, z: from.z + (to.z - from.z) * share });
  let outside;
  for (let share = 0; share <= 1 && !outside; share += 0.02)
    if (slowGap(polygons, at(share)) > 0.01) outside = at(share);
  return !!outside && polygons.flatMap(sidesOf).some((side) => cross(side, [outside, to], 0.002));
}

const SEEDS = Array.from({ length: 200 }, (_, seed) => seed);

test("a body fits exactly where the slow version finds room for it", () => {
  for (const seed of SEEDS.slice(0, 60)) {
    const { world, deck, room, within } = heap(seed);
    for (let tries = 0; tries < 30; tries++) {
      const [point, radius] = [within(5), world.random.between(0.05, 1)];
      if (Math.abs(room(point) - radius) > 0.005)
        expect(canStand(world, deck, point, radius), `seed ${seed}`).toBe(room(point) > radius);
    }
  }
});

test("an overlapped body is put clear on its own side, if the slow version finds room there, and not much further", () => {
  let moves = 0;
  for (const seed of SEEDS) {
    const { body, walls, rocks, room } = heap(seed);
    const from = { x: body.x, z: body.z };
    const overlaps =
      slowGap(walls.flat(), from) < body.radius ||
      rocks.some((rock) => distance(rock, from) < rock.radius + body.radius);
    stepAside(body);
    const moved = distance(from, body);
    if (!overlaps) {
      expect(moved, `seed ${seed}`).toBe(0);
      continue;
    }
    if (moved > 0) {
      moves++;
      expect(room(body), `seed ${seed}`).toBeGreaterThan(body.radius - 0.005);
      expect(entersWall(walls.flat(), from, body), `seed ${seed}`).toBe(false);
    }

    // The slow version wants a little room to spare, and a way there that only ever gains room.
    const gainsRoom = (to) => {
      const rooms = Array.from({ length: 41 }, (_, step) => {
        const point = {
          x: from.x + ((to.x - from.x) * step) / 40,
          z: from.z + ((to.z - from.z) * step) / 40,
        };
        return [
          ...walls.map((wall) => slowGap(wall, point)),
          ...rocks.map((rock) => distance(rock, point) - rock.radius),
        ];
      });
      return rooms.every((gaps, step) =>
        gaps.every((gap, at) => step === 0 || gap > Math.min(rooms[step - 1][at], 0.2)),
      );
    };
    const missed = GRID.map(({ x, z }) => ({ x: from.x + x, z: from.z + z }))
      .filter((point) => distance(from, point) < (moved > 0 ? moved - 2.2 : 3))
      .find((point) => room(point) > body.radius + 0.15 && gainsRoom(point));
    expect(missed, `seed ${seed}`).toBeUndefined();
  }
  expect(moves).toBeGreaterThan(100);
});

describe("stepAside", () => {
  /** Where a character ends up from a point, among walls that are each a list of polygons. Points are from `ASHORE`. */
  function clearedFrom(point, walls, origin = ASHORE) {
    const world = coast();
    for (const wall of walls) world.spawn("wall", { ...origin, properties: { shape: asText(wall) } });
    const body = world.spawn("otter", { x: origin.x, z: origin.z + 30 });
    body.moveTo({ x: origin.x + point.x, z: origin.z + point.z });
    stepAside(body);
    return { x: body.x - origin.x, z: body.z - origin.z };
  }
  const near = (x, z) => ({ x: expect.closeTo(x, 1), z: expect.closeTo(z, 1) });

  test("leaves a thick door by its nearer face, even from beside the jamb", () => {
    const parts = [box(-1, -9, 1, -1), box(-1, -1, 1, 1), box(-1, 1, 1, 9)];
    for (const walls of [[parts], parts.map((part) => [part])])
      for (const side of [-1, 1])
        expect(clearedFrom({ x: 0.2 * side, z: 0.9 }, walls).x).toBeCloseTo(1.4 * side, 1);
  });

  test("leaves the middle of a block of touching walls as it would leave one wall", () => {
    const tiles = [-3, -1, 1].flatMap((x) => [-3, -1, 1].map((z) => box(x, z, x + 2, z + 2)));
    for (const walls of [[tiles], tiles.map((tile) => [tile])])
      expect(clearedFrom({ x: 0.5, z: 0.1 }, walls)).toEqual(near(3.4, 0.1));
  });

  test("stays in its room when a crate appears on it against the room's wall", () => {
    const { x } = clearedFrom({ x: -0.4, z: 0 }, [[box(0, -9, 0.1, 9)], [box(-3, -2, 0, 2)]]);
    expect(x).toBeLessThan(0);
  });

  test("stays where it is when there is no room on its own side", () => {
    const cell = [box(-1, -1, 1, -0.3), box(-1, 0.3, 1, 1), box(-1, -1, -0.3, 1), box(0.3, -1, 1, 1)];
    expect(
      clearedFrom(
        { x: 0.1, z: 0 },
        cell.map((side) => [side]),
      ),
    ).toEqual(near(0.1, 0));
  });

  test("puts a swimmer clear in the water", () => {
    expect(clearedFrom({ x: 0.5, z: 0 }, [[box(-1, -3, 1, 3)]], OFFSHORE)).toEqual(near(1.4, 0));
  });
});
