import {
  BathingPool,
  bathersOf,
  distance,
  leavePool,
  polar,
  pushBoat,
  setHealth,
  setPoolCapacity,
} from "keelson/sim";
import { describe, expect, test } from "vitest";
import {
  ASHORE,
  ashore,
  crewedBoat,
  field,
  healthOf,
  listen,
  OK,
  on,
  refused,
  together,
} from "../../scenes.ts";

function bathing(prefab = "large_spring", properties = {}, options = {}) {
  const scene = ashore(prefab, properties, options);
  const from = (angle) => scene.beside(3 * Math.cos(angle), 3 * Math.sin(angle));
  const enter = (angle) => {
    const bather = from(angle);
    scene.world.act(bather, "bathe", on(scene.thing));
    return bather;
  };
  return { ...scene, pool: scene.thing, from, enter, heard: listen(scene.world) };
}

test.each([
  ["hot_spring", 0.6, 1],
  ["large_spring", 1.5, 2],
])(
  "a bather in a %s jumps to a ring of %d u in 10 ticks, and gains %d health a second",
  (prefab, ring, healing) => {
    const { world, pool, enter, heard } = bathing(prefab);
    const bather = enter(1);
    setHealth(bather, 100);
    world.run({ ticks: 9 });
    expect(distance(bather, polar(pool, 1, ring))).toBeLessThan(1e-9);
    expect(distance(bather, heard("ms_enterbathingpool", bather)[0].data.dest)).toBeLessThan(1e-9);
    world.run({ seconds: 5 });
    expect(healthOf(bather)).toBe(100 + 5 * healing);
  },
);

test("two who jump from one spot in one tick get spots apart", () => {
  const { world, pool, from } = bathing();
  const pair = [from(0), from(0)];
  expect(together(world, ...pair.map((each) => [each, "bathe", on(pool)]))).toEqual([OK, OK]);
  world.run({ seconds: 1 });
  expect(distance(...pair)).toBeGreaterThanOrEqual(1);
});

test("NOSPACE is the answer with no spot within 45°, and at capacity", () => {
  const small = bathing("hot_spring");
  small.enter(0);
  expect(small.world.act(small.from(0.2), "bathe", on(small.pool))).toEqual(refused("NOSPACE"));
  const { world, pool, enter, from } = bathing("large_spring", { capacity: 1 });
  enter(0);
  expect(world.act(from(3), "bathe", on(pool))).toEqual(refused("NOSPACE"));
});

test("lowering the capacity sends out the latest arrivals", () => {
  const { world, pool, enter, heard } = bathing();
  const [first, ...later] = [0, 2, 4].map(enter);
  setPoolCapacity(pool, 1);
  world.run({ seconds: 1 });
  expect(bathersOf(pool)).toEqual([first]);
  expect(heard("ms_leavebathingpool").map(({ entity }) => entity)).toEqual(later);
  for (const each of later) expect(distance(each, pool)).toBeGreaterThanOrEqual(2.5);
  expect([leavePool(pool, first), leavePool(pool, first)]).toEqual([true, false]);
});

test.each([
  [105, true],
  [115, false],
])("a bather that pushes %d° away from the centre stays in: %s", (degrees, stays) => {
  const { world, pool, enter } = bathing();
  const bather = enter(Math.PI);
  world.run({ seconds: 1 });
  world.move(bather, Math.cos((degrees * Math.PI) / 180), Math.sin((degrees * Math.PI) / 180));
  expect(bathersOf(pool).includes(bather)).toBe(stays);
});

test("a bather who turns to hauling still climbs out", () => {
  const { world, pool, enter } = bathing();
  const bather = enter(0);
  const anchor = world.spawn("anchor", { x: ASHORE.x + 3.5, z: 0, properties: { lowered: true } });
  world.run({ seconds: 1 });
  expect(world.act(bather, "raise_anchor", on(anchor))).toEqual(OK);
  world.run({ seconds: 1 });
  expect(distance(bather, pool)).toBeGreaterThanOrEqual(2.5);
});

test("on a deck under way, a bather drops the tool in hand and rides along", () => {
  const { world, boat, sailor, fit } = crewedBoat({ properties: { spin: 2 } });
  const pool = fit("hot_spring", 2, 0);
  world.act(sailor, "row", { x: 200, z: 0 });
  const oar = sailor.held[0];
  pushBoat(boat, { x: 5, z: 0 });
  expect(world.act(sailor, "bathe", on(pool))).toEqual(OK);
  world.run({ seconds: 3 });
  expect([oar.platform, field(sailor, "hand")]).toEqual([boat, undefined]);
  expect(distance(sailor.position, pool.position)).toBeCloseTo(0.6);
});

test.each([
  ["removing the pool", (pool) => pool.world.remove(pool)],
  ["removing its ability", (pool) => pool.drop(BathingPool)],
])("%s runs the stop hook for every bather", (_, lose) => {
  const log = [];
  const hooks = BathingPool.hooks({
    onStartBathing: (_, bather) => log.push(bather.id),
    onStopBathing: (_, bather) => log.push(-bather.id),
  });
  const tub = { name: "tub", hooks: [hooks], build: (entity) => entity.add(BathingPool, { radius: 2 }) };
  const { world, pool, beside, heard } = bathing("tub", {}, { plugins: [{ name: "tubs", prefabs: [tub] }] });
  const [a, b] = [beside(2, 0), beside(-2, 0)];
  for (const each of [a, b]) world.act(each, "bathe", on(pool));
  lose(pool);
  expect(log).toEqual([a.id, b.id, -a.id, -b.id]);
  expect(heard("ms_leavebathingpool")).toHaveLength(2);
});

describe("an edit", () => {
  test("of a pool's radius changes its reach, and moves its bathers", () => {
    const { world, thing: pool, player, beside } = ashore("hot_spring");
    world.act(player, "bathe", on(pool));
    pool.edit(BathingPool).radius = 5;
    expect(world.act(beside(-7, 0), "bathe", on(pool))).toEqual(OK);
    world.run({ seconds: 1 });
    expect(bathersOf(pool).map(({ x }) => x - pool.x)).toEqual([4.5, -4.5].map((x) => expect.closeTo(x)));
    pool.edit(BathingPool).radius = 0.6;
    world.step();
    expect(bathersOf(pool).map(({ id }) => id)).toEqual([player.id]);
  });
});
