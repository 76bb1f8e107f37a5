import { bodyAt, contactOf, createBody, pushBoat, Spin, setShape, shoreContact } from "keelson/sim";
import { expect, test } from "vitest";
import { INTRICATE } from "../../../shared/shape/intricate.ts";
import { RAFTS, squareAt } from "../../../shared/shape/rafts.ts";
import { countCalls } from "../../../support/calls.ts";
import { coast, OFFSHORE } from "../../scenes.ts";

// Costs are counted in function calls, so the limits hold on any machine.

const callsOf = countCalls();

const TICKS = 10;

function launch(world, polygons, at) {
  const boat = world.spawn("plank_raft", { x: 500, z: 500, rotation: at.rotation ?? 0 });
  boat.addTag("invincible");
  setShape(boat, polygons);
  boat.teleport(at);
  return boat;
}

/** The mean calls of a tick, once `drive` has brought some hulls into contact. */
function costInContact(world, drive) {
  let hits = 0;
  world.observe((_, event) => (hits += Number(event === "on_collide")));
  const tick = () => {
    drive();
    world.step();
  };
  while (hits === 0 && world.tick < 90) tick();
  expect(hits).toBeGreaterThan(0);
  return (
    callsOf(() => {
      for (let count = 0; count < TICKS; count++) tick();
    }) / TICKS
  );
}

function costAlongShore(polygons) {
  const world = coast();
  const reach = Math.max(...polygons.flat().map(({ x, z }) => x * Math.cos(0.3) + z * Math.sin(0.3)));
  const boat = launch(world, polygons, { x: reach + 0.1, z: 0, rotation: Math.PI - 0.3 });
  boat.add(Spin, { radiansPerSecond: 0.01 });
  return costInContact(world, () => pushBoat(boat, { x: -0.5, z: 0.1 }));
}

test.each(["solid", "comb"])(
  "against a shore, a %s raft of 500 planks costs under 3 times one of 50",
  (kind) => {
    const [small, large] = [50, 500].map((count) => costAlongShore(RAFTS[kind](count).map(squareAt)));
    expect(large / small).toBeLessThan(3);
  },
);

test("a raft that has lost a plank meets the shore for under a third of what a new raft costs", () => {
  const { terrain } = coast();
  const pose = { x: 24, z: 0, rotation: 0.3 };
  const whole = createBody(RAFTS.solid(499).map(squareAt), pose);
  const edited = createBody(whole.geometry.polygons.slice(1), pose);
  const [first, again] = [whole, edited].map((raft) =>
    callsOf(() => expect(shoreContact(terrain, raft)).toBeDefined()),
  );
  expect(again / first).toBeLessThan(1 / 3);
});

test("an intricate hull is cut up when it is given its shape, and not in the tick of its first collision", () => {
  const world = coast();
  const boat = world.spawn("plank_raft", OFFSHORE);
  const shaping = callsOf(() => setShape(boat, INTRICATE.star(1024, 30)));
  const aground = bodyAt(boat, { x: 29.99, z: 0 });
  const meeting = callsOf(() => expect(shoreContact(world.terrain, aground)).toBeDefined());
  expect(meeting / shaping).toBeLessThan(0.05);
});

test.each(Object.keys(INTRICATE))(
  "two %s hulls of 2,048 points press and turn in under 600,000 calls a tick",
  (kind) => {
    const world = coast();
    const polygons = INTRICATE[kind](2048, 30);
    const reach = Math.max(...polygons.flat().map(({ x }) => x));
    const one = launch(world, polygons, OFFSHORE);
    const two = launch(world, polygons, { x: OFFSHORE.x + 2 * reach + 0.1, z: 0.7, rotation: Math.PI });
    two.add(Spin, { radiansPerSecond: 0.01 });
    const cost = costInContact(world, () => {
      pushBoat(one, { x: 1, z: 0 });
      pushBoat(two, { x: -1, z: 0 });
    });
    expect(cost).toBeLessThan(600_000);
  },
);

test.each([
  ["plank_raft", OFFSHORE, 2.5],
  ["plank_raft", { x: 4, z: 0 }, 4],
  ["galleon", OFFSHORE, 2.5],
  ["sloop", OFFSHORE, 2.5],
])(
  "each %s of 75 that are put on %j costs under %d times each of 10, and lies clear nearby",
  (prefab, spot, most) => {
    const [few, many] = [10, 75].map((count) => {
      const world = coast();
      const boats = [];
      const cost = callsOf(() => {
        while (boats.length < count) boats.push(world.spawn(prefab, spot));
        world.run({ ticks: 2 });
      });
      const isAmiss = (boat) =>
        shoreContact(world.terrain, boat) ||
        boats.some((other) => other !== boat && contactOf(boat, other)) ||
        Math.hypot(boat.x - spot.x, boat.z - spot.z) > 18 * boat.radius;
      expect(boats.filter(isAmiss).map(String)).toEqual([]);
      return cost / count;
    });
    expect(many / few).toBeLessThan(most);
  },
);

test("a boat that is put on another in a full pen takes the last berth in it, though that is between two hulls", () => {
  const world = coast();
  const shape =
    "-7,-3 7,-3 7,-2.1 -7,-2.1;-7,2.1 7,2.1 7,3 -7,3;-7,-3 -6.1,-3 -6.1,3 -7,3;6.1,-3 7,-3 7,3 6.1,3";
  world.spawn("wall", { ...OFFSHORE, properties: { shape } });
  const [, , last] = [-4.05, 4.05, -2.2].map((x) => world.spawn("plank_raft", { x: OFFSHORE.x + x, z: 0 }));
  expect([last.x, last.z]).toEqual([expect.closeTo(OFFSHORE.x, 0), expect.closeTo(0, 0)]);
});
