import { bathersOf, distance, setShape, WalkablePlatform } from "keelson/sim";
import { describe, expect, test } from "vitest";
import { ASHORE, coast, isAshore, OFFSHORE, OK, on, refused, reloaded } from "../../scenes.ts";

const box = (x0, z0, x1, z1) => [
  { x: x0, z: z0 },
  { x: x1, z: z0 },
  { x: x1, z: z1 },
  { x: x0, z: z1 },
];

const at = (x, z = 0, origin = ASHORE) => ({ x: origin.x + x, z: origin.z + z });

function wallAt(world, point, ...polygons) {
  const shape = polygons.map((polygon) => polygon.map(({ x, z }) => `${x},${z}`).join(" ")).join(";");
  return world.spawn("wall", { ...point, properties: { shape } });
}

/** Four walls round `ASHORE`, each `half` from it. */
function enclose(world, half) {
  const [a, b] = [half, half + 0.1];
  wallAt(world, ASHORE, box(-b, -b, b, -a), box(-b, a, b, b), box(-b, -a, -a, a), box(a, -a, b, a));
}

function joinAt(world, point) {
  const ana = world.join("ana");
  ana.teleport(point);
  world.step();
  return ana;
}

test.each([0, 1, 30])(
  "a bather with no way out is still bathing in its cell after %i ticks away",
  (ticks) => {
    const world = coast();
    enclose(world, 1.1);
    const pool = world.spawn("large_spring", at(1.2));
    const ana = joinAt(world, at(-0.5));
    expect(world.act(ana, "bathe", on(pool))).toEqual(OK);
    world.run({ seconds: 1 });
    expect([world.act(ana, "release"), bathersOf(pool)]).toEqual([refused("no_room"), [ana]]);
    world.leave(ana);
    world.run({ ticks });
    expect([ana.inLimbo, bathersOf(pool)]).toEqual([false, [ana]]);
    world.join("ana");
    world.move(ana, 1, 0);
    world.run({ seconds: 1 });
    expect(Math.max(Math.abs(ana.x - ASHORE.x), Math.abs(ana.z))).toBeLessThan(1.1);
  },
);

describe.each([
  ["is removed", (deck) => deck.world.remove(deck)],
  ["shrinks", (deck) => setShape(deck, [box(-1, -1, 1, 1)])],
  ["stops being one", (deck) => deck.drop(WalkablePlatform)],
])("a player who is away while its deck %s", (_, change) => {
  test("comes back to the land that was under it", () => {
    const world = coast();
    enclose(world, 6);
    const deck = world.spawn("deck", at(0, 3));
    const ana = joinAt(world, at(3, 3));
    world.leave(ana);
    change(deck);
    world.step();
    for (const each of [reloaded(world)[0], world]) {
      const back = each.join("ana");
      expect([isAshore(back), distance(back, at(3, 3))]).toEqual([true, expect.closeTo(0)]);
    }
  });

  test("comes back to another deck that was under it", () => {
    const world = coast();
    const deck = world.spawn("deck", OFFSHORE);
    const ana = joinAt(world, at(3, 0, OFFSHORE));
    const other = world.spawn("deck", at(6, 0, OFFSHORE));
    world.leave(ana);
    change(deck);
    world.step();
    world.join("ana");
    expect([ana.platform, ana.x]).toEqual([other, expect.closeTo(-3)]);
  });
});

test.each([
  ["aboard", false],
  ["ashore, and not through a wall", true],
])("a player whose part of a boat is cut off comes back %s", (_, walled) => {
  const world = coast();
  const boat = world.spawn("boat", OFFSHORE);
  setShape(boat, [box(-4, -2, 4, 2)]);
  if (walled) wallAt(world, at(1.8, 0, OFFSHORE), box(0, -2, 0.2, 2));
  const ana = joinAt(world, at(3, 0, OFFSHORE));
  world.leave(ana);
  setShape(boat, [box(-4, -2, 2, 2)]);
  world.step();
  world.join("ana");
  expect([ana.platform, isAshore(ana)]).toEqual(walled ? [undefined, true] : [boat, false]);
});
