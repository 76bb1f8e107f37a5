import { canPass, canReach, hopTo, leapTo, setShape, Walker } from "keelson/sim";
import { describe, expect, test } from "vitest";
import { Random } from "../../../../server/sim/kernel/random.ts";
import { asText, box, cross, randomShape, sidesOf, slowGap } from "../../../shared/shape/slow.ts";
import { ASHORE, coast, OFFSHORE, OK, on, playerAt, refused } from "../../scenes.ts";
import { galleon } from "../boats/scenes.ts";
import { near, onDeck, walk } from "./deck-scenes.ts";

describe("a wall", () => {
  const THIN = 1e-4;
  function walled(polygons = [box(0, -10, THIN, 10)]) {
    const world = coast();
    const wall = world.spawn("wall", { ...ASHORE, properties: { shape: asText(polygons) } });
    const at = (x, z = 0) => ({ x: ASHORE.x + x, z: ASHORE.z + z });
    return { world, wall, at, walker: playerAt(world, at(-1)) };
  }
  const withDoor = (width) => walled([box(0, -10, THIN, -width / 2), box(0, width / 2, THIN, 10)]);

  test.each([0.5, 0.01, 0])("stops the fastest walker of radius %d, however thin it is", (radius) => {
    const { walker, at } = walled();
    walker.radius = radius;
    walker.edit(Walker).speedMultiplier = 2;
    const { x } = walk(walker, 1, 0, 30);
    expect(x).toBeLessThanOrEqual(at(-radius).x + 1e-9);
    expect(x).toBeGreaterThan(at(-radius - 0.05).x);
  });

  test("lets a walker slide along it at the pace that it makes that way", () => {
    const { walker, at } = walled();
    const { x, z } = at(-0.5, 30 * 0.2 * 0.8);
    expect(walk(walker, 0.6, 0.8, 30)).toEqual(near(x, z));
  });

  test.each([
    [1, true],
    [1.2, true],
    [0.9, false],
  ])("with a door of %d u lets a player through: %s", (width, fits) => {
    const { walker, at } = withDoor(width);
    walker.teleport(at(-1, 0.15));
    expect(canPass(walker, undefined, at(1, -0.15))).toBe(fits);
    expect(walk(walker, 1, 0, 40).x > at(1).x).toBe(fits);
  });

  test("stops a hand, a seat, a hop and a leap", () => {
    const { world, walker, at } = walled();
    const [boards, chair] = ["boards", "chair"].map((prefab) => world.spawn(prefab, at(1)));
    expect([world.act(walker, "pick_up", on(boards)), world.act(walker, "sit", on(chair))]).toEqual([
      refused("blocked"),
      refused("blocked"),
    ]);
    walker.edit(Walker).hopSpeed = 100;
    expect(hopTo(walker, at(2.5))).toBe("blocked");
    leapTo(walker, at(5), 1, "clear");
    world.run({ ticks: 10 });
    expect(walker.x).toBeLessThan(at(0).x);
  });

  test("lets a hand through a hatch but not a slit", () => {
    expect([0.3, 0.2].map(withDoor).map(({ walker, at }) => canReach(walker, at(1)))).toEqual([true, false]);
  });

  test("hides what stands at its very centre, as in a closed room", () => {
    const { world, walker, at } = walled([
      box(-1, -1, 1, -0.9),
      box(-1, 0.9, 1, 1),
      box(-1, -1, -0.9, 1),
      box(0.9, -1, 1, 1),
    ]);
    walker.teleport(at(-2));
    expect(world.act(walker, "pick_up", on(world.spawn("boards", at(0))))).toEqual(refused("blocked"));
  });

  test("that is built across a leap to a seat ends it", () => {
    const world = coast();
    const chair = world.spawn("chair", { x: -18, z: 0 });
    const sitter = playerAt(world, { x: -20.4, z: 0 });
    expect(world.act(sitter, "sit", on(chair))).toEqual(OK);
    world.spawn("wall", { x: -18.5, z: 0, rotation: Math.PI / 2 });
    world.run({ seconds: 1 });
    expect([sitter.occupying, sitter.x < -18.5]).toEqual([undefined, true]);
  });

  test.each(["ground", "deck"])(
    "that slides or grows on the %s pushes aside whoever stands in its way",
    (footing) => {
      const world = coast();
      if (footing === "deck")
        world.spawn("deck", { ...ASHORE, properties: { shape: asText([box(-9, -9, 9, 9)]) } });
      const gate = world.spawn("wall", { ...ASHORE, properties: { shape: asText([box(0, -5, THIN, 5)]) } });
      const idler = playerAt(world, { x: ASHORE.x + 1, z: 0 });
      for (let tick = 0; tick < 30; tick++) {
        gate.moveTo({ x: gate.x + 0.1, z: gate.z });
        world.step();
      }
      expect(idler.position.x).toBeCloseTo(ASHORE.x + 3.5);
      setShape(gate, [box(-1, -5, 2, 5)]);
      world.step();
      expect(idler.position.x).toBeCloseTo(ASHORE.x + 5.5);
    },
  );

  test("holds where it overhangs its deck, and where it stands on the ground across one", () => {
    const { world, walker } = onDeck([box(-2, -2, 2, 2)], { x: -3, z: 9 }, ASHORE);
    world.spawn("wall", { ...ASHORE, properties: { shape: asText([box(0, 1.5, THIN, 12)]) } });
    expect(walk(walker, 1, 0, 40).x).toBeCloseTo(ASHORE.x - 0.5);
    walker.teleport({ x: ASHORE.x - 1, z: -1 });
    world.spawn("wall", { x: ASHORE.x, z: -8, properties: { shape: asText([box(0, 0, THIN, 8)]) } });
    expect(walk(walker, 1, 0, 40).x).toBeCloseTo(-0.5);
  });

  test("on the ground holds on a boat that is aground across it", () => {
    const { world, walker, at } = walled([box(0, -20, THIN, 20)]);
    const wreck = world.spawn("boat", at(0, 10));
    walker.teleport(at(-2, 10));
    expect([walk(walker, 1, 0, 20).x, walker.platform]).toEqual([expect.closeTo(-0.5), wreck]);
  });

  test("of any shape is never crossed by a walker who wanders, on a deck of any shape that it never leaves", () => {
    for (let seed = 1; seed <= 25; seed++) {
      const random = new Random(seed);
      const [floor, walls] = [[box(-2, -2, 2, 2), ...randomShape(random, 12)], randomShape(random, 6)];
      const { world, deck, walker } = onDeck(floor, { x: 0, z: 0 });
      world.spawn("wall", { ...OFFSHORE, properties: { shape: asText(walls) } });
      walker.edit(Walker).speedMultiplier = random.pick([1, 2]);
      for (let turn = 0; turn < 20; turn++) {
        const angle = random.between(0, 7);
        for (let tick = 0; tick < 8; tick++) {
          const from = { x: walker.x, z: walker.z };
          const to = walk(walker, Math.cos(angle), Math.sin(angle), 1);
          expect([walker.platform, slowGap(floor, to) < 0.003], `seed ${seed}`).toEqual([deck, true]);
          if (slowGap(walls, from) > 0)
            expect(
              walls.flatMap(sidesOf).some((side) => cross([from, to], side)),
              `seed ${seed}`,
            ).toBe(false);
        }
      }
    }
  });
});

describe("a shaped hull", () => {
  test("a galleon's cabin is entered by its door alone, and leaves room to walk past", () => {
    const { world, boat, board } = galleon();
    const walkers = [board(-2.5, 0), board(-2.5, 1.3), board(-2.5, 2.4)];
    for (const walker of walkers) world.move(walker, -1, 0);
    world.run({ seconds: 1.5 });
    expect(walkers.map(({ x }) => Number(x.toFixed(1)))).toEqual([-6.8, -3, -7.6]);
    expect(boat.hasTag("halted")).toBe(false);
  });
});
