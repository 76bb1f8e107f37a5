import {
  canPass,
  canReach,
  canStand,
  gapTo,
  hopTo,
  leapTo,
  raycast,
  setShape,
  shapeText,
  toWorld,
  Walker,
} from "keelson/sim";
import { describe, expect, test } from "vitest";
import { Random } from "../../server/sim/kernel/random.ts";
import {
  ASHORE,
  coast,
  crewedBoat,
  equip,
  listen,
  OFFSHORE,
  OK,
  on,
  playerAt,
  refused,
  until,
} from "../sim/scenes.ts";
import { asText, box, cross, placed, randomShape, sidesOf, slowGap } from "./slow.ts";

const RING = [box(-6, -6, 6, -2), box(-6, 2, 6, 6), box(-6, -2, -2, 2), box(2, -2, 6, 2)];

function onDeck(polygons, start, at = OFFSHORE) {
  const world = coast();
  const deck = world.spawn("deck", { ...at, properties: { shape: asText(polygons) } });
  return { world, deck, walker: playerAt(world, toWorld(deck, start)) };
}

function walk(walker, x, z, ticks) {
  for (let tick = 0; tick < ticks; tick++) {
    walker.world.move(walker, x, z);
    walker.world.step();
  }
  return { x: walker.x, z: walker.z };
}

const near = (x, z) => ({ x: expect.closeTo(x, 3), z: expect.closeTo(z, 3) });

describe("a shaped deck", () => {
  test("carries what is over a polygon, and nothing over its hole or its enclosing circle", () => {
    const { world, deck } = onDeck(RING, { x: 4, z: 0 });
    const riders = [
      [5.9, 5.9],
      [2.1, 0],
      [0, 0],
      [7, 0],
    ].map(([x, z]) => world.spawn("boards", toWorld(deck, { x, z })));
    world.step();
    expect(riders.map((each) => each.platform)).toEqual([deck, deck, undefined, undefined]);
  });

  test("holds a walker at its rim and at its hole", () => {
    const { walker, deck } = onDeck(RING, { x: 4, z: 0 });
    expect([walk(walker, -1, 0, 60), walk(walker, 1, 0, 60), walk(walker, 1, 1, 90)]).toEqual([
      near(2.4, 0),
      near(5.6, 0),
      near(5.6, 5.6),
    ]);
    expect(walker.platform).toBe(deck);
  });

  test.each([0, 0.7])("has no seam, even along the rim, with its planks at an angle of %d", (angle) => {
    const planks = Array.from({ length: 8 }, (_, at) => box(at - 4, -1 - at / 100, at - 3, 1));
    const pose = { x: 0, z: 0, rotation: angle };
    const turned = (point) => placed([[point]], pose)[0][0];
    const { walker } = onDeck(placed(planks, pose), turned({ x: -3.5, z: 0.6 }));
    const way = turned({ x: 0.8, z: 0.6 });
    const end = turned({ x: -3.5 + 40 * 0.16, z: 0.6 });
    expect(walk(walker, way.x, way.z, 40)).toEqual(near(end.x, end.z));
  });

  test("keeps a walker off a strip that is too narrow, and lets it along one that is not", () => {
    const bridged = (width) =>
      onDeck([box(-6, -2, -2, 2), box(-2, -width / 2, 2, width / 2), box(2, -2, 6, 2)], { x: -4, z: 0.1 });
    expect(walk(bridged(0.6).walker, 1, 0, 90).x).toBeLessThan(-2);
    expect(walk(bridged(0.9).walker, 1, 0, 90).x).toBeCloseTo(5.6);
  });

  test("with no rim lets a walker fall into its hole", () => {
    const { walker, deck, world } = onDeck(RING, { x: 4, z: 0 });
    deck.addTag("no_rim");
    world.move(walker, -1, 0);
    until(world, () => walker.hasTag("drowning"), 30);
    expect(walker.x).toBeCloseTo(OFFSHORE.x + 2, 1);
  });

  test("is boarded from the shore near its end, and left again, but not from within its circle alone", () => {
    const { world, deck, walker } = onDeck([box(-1.5, -12, 1.5, 12)], { x: -6, z: 10 }, { x: 3, z: 0 });
    walk(walker, 1, 0, 60);
    expect([walker.platform, walker.z]).toEqual([deck, expect.closeTo(10)]);
    walk(walker, -1, 0, 60);
    expect(walker.platform).toBeUndefined();
    deck.teleport({ x: 8, z: 0 });
    const heard = listen(world);
    walk(walker, 1, 0, 60);
    expect(heard("start_embark_movement")).toEqual([]);
  });

  test("drops whoever and whatever a new shape leaves over water, and takes up what it comes to cover", () => {
    const { world, deck, walker } = onDeck(RING, { x: 4, z: 0 });
    const [chair, boards, kept] = [
      ["chair", 5],
      ["boards", 3],
      ["chair", -4],
    ].map(([prefab, x]) => world.spawn(prefab, toWorld(deck, { x, z: 1 })));
    // The radius stays the same.
    setShape(deck, RING.slice(0, 3));
    world.step();
    expect([walker.hasTag("drowning"), chair.removed, boards.hasTag("floating"), kept.platform]).toEqual([
      true,
      true,
      true,
      deck,
    ]);
    const otter = world.spawn("otter", toWorld(deck, { x: 0, z: 0 }));
    setShape(deck, [box(-6, -6, 6, 6)]);
    world.step();
    expect(otter.platform).toBe(deck);
  });

  test("has room for a kit, and catches a dropped item, by its outline", () => {
    const { world, deck, walker } = onDeck(RING, { x: 3, z: 0 });
    equip(walker, "chair_kit");
    const place = (x) => world.act(walker, "place", { item: "chair_kit", ...toWorld(deck, { x, z: 0 }) });
    expect([place(1), place(2.2), place(5)]).toEqual([refused("no_room"), refused("no_room"), OK]);
    expect(canStand(world, deck, { x: 7, z: 0 }, 0.5)).toBe(false);
  });
});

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

test.each([
  ["chair", "sit", 2.5],
  ["mast", "open_sail", 1.25],
  ["chair", "hammer", 2.5],
])("a long %s takes %s from within %d u of its outline", (prefab, action, reach) => {
  const world = coast();
  const thing = world.spawn(prefab, ASHORE);
  setShape(thing, [box(-6, -0.3, 6, 0.3)]);
  const actor = playerAt(world, ASHORE);
  equip(actor, "hammer");
  const from = (x, z) => {
    actor.teleport({ x: ASHORE.x + x, z });
    return world.act(actor, action, on(thing));
  };
  expect([from(0, 0.4 + reach), from(5.9 + reach, 0)]).toEqual([refused("out_of_reach"), OK]);
});

describe("a ray", () => {
  test("hits the first wall, sitter or hull, at the point, on a deck that has turned", () => {
    const { world, boat, sailor, board } = crewedBoat({
      prefab: "galleon",
      at: { ...OFFSHORE, rotation: 1 },
    });
    const at = (x, z) => toWorld(boat, { x, z });
    const cast = (from, to, filter) => {
      const hit = raycast(world, from, to, filter);
      return hit && [hit.entity.prefab, hit.point, hit.distance];
    };
    const hitAt = (prefab, { x, z }, distance) => [prefab, near(x, z), expect.closeTo(distance)];
    const sitter = board(-5, 0);
    world.act(sitter, "sit", on(boat.riders.find(({ prefab }) => prefab === "chair")));
    world.run({ seconds: 1 });
    expect(cast(at(-3, 0), at(-20, 0), (each) => each.prefab !== "chair")).toEqual(
      hitAt("player", at(-5.9, 0), 2.9),
    );
    expect(cast(at(-3, 1), at(-20, 1))).toEqual(hitAt("wall", at(-3.5, 1), 0.5));
    expect(cast(at(0, 7), at(0, -7))).toEqual(hitAt("galleon", at(0, 3), 4));
    expect(cast(sailor.position, at(0, 20))).toBeUndefined();
    expect(cast(at(-5, 5), at(5, 5))).toBeUndefined();
    expect(cast(at(0, 7), at(0, 7))).toBeUndefined();
    expect(() => raycast(world, at(0, 0), { x: Number.NaN, z: 0 })).toThrow("Cannot cast a ray");
  });

  test("that is aimed at a corner does not slip between its sides", () => {
    const world = coast();
    const wall = world.spawn("wall", { ...ASHORE, rotation: 0.3 });
    setShape(wall, shapeText.parse("-1,0 0,-1 1,0 0,1"));
    for (let x = -9; x < -2; x += 0.37) {
      const hit = raycast(world, toWorld(wall, { x, z: 0 }), toWorld(wall, { x: 5, z: 0 }));
      expect(gapTo(wall, hit.point)).toBeCloseTo(0, 6);
      expect(hit.distance).toBeCloseTo(-1 - x, 6);
    }
  });
});
