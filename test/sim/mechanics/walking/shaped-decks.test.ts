import { canStand, setShape, toWorld } from "keelson/sim";
import { describe, expect, test } from "vitest";
import { box, placed } from "../../../shared/shape/slow.ts";
import { equip, listen, OFFSHORE, OK, refused, until } from "../../scenes.ts";
import { near, onDeck, walk } from "./deck-scenes.ts";

const RING = [box(-6, -6, 6, -2), box(-6, 2, 6, 6), box(-6, -2, -2, 2), box(2, -2, 6, 2)];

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
