import {
  BathingPool,
  canStand,
  distance,
  enterPool,
  leapTo,
  leavePool,
  polar,
  startOccupy,
  TAU,
  toWorld,
  Walker,
} from "keelson/sim";
import { describe, expect, test } from "vitest";
import { distanceToSegment } from "../../../../shared/geometry.ts";
import { ASHORE, ashore, crewedBoat, OK, on, playerAt } from "../../scenes.ts";

const at = (x, z = 0) => ({ x: ASHORE.x + x, z });
const rockAt = (world, point, radius) => world.spawn("sea_stack", { ...point, properties: { radius } });

/** How near a leaper's centre comes to an obstacle's edge in the next second, between ticks too. */
function leastGap(leaper, obstacle) {
  let least = Number.POSITIVE_INFINITY;
  for (let tick = 0; tick < 30; tick++) {
    const from = leaper.position;
    leaper.world.step();
    least = Math.min(least, distanceToSegment(obstacle.position, from, leaper.position) - obstacle.radius);
  }
  return least;
}

describe("a leap past a post", () => {
  test.each([1, 2, 6, 10])("of %d ticks gets to a seat beside it from every side", (hopTicks) => {
    for (const gap of [0.22, 0.28, 0.4, 0.8]) {
      const { world, thing: chair, player } = ashore("chair", {}, { tuning: { seats: { hopTicks } } });
      const post = rockAt(world, at(gap), 0.2);
      for (const reach of [0.7, 0.9, 1.3, 2.2]) {
        for (let turn = 0; turn < 24; turn++) {
          player.teleport(polar(post, (turn * TAU) / 24, reach));
          const scene = `gap ${gap}, reach ${reach}, turn ${turn}`;
          expect(startOccupy(player, chair), scene).toBeUndefined();
          expect(leastGap(player, post), scene).toBeGreaterThan(0);
          expect([player.occupying?.host, distance(player, chair)], scene).toEqual([chair, 0]);
        }
      }
    }
  });

  test("is not sent through it by a swerve round a second one", () => {
    const { world, player } = ashore("locator");
    const post = rockAt(world, at(-0.7375, -0.1362), 0.2);
    rockAt(world, at(-0.1852, -0.7268), 0.2);
    const goal = at(-0.4978, -0.2891);
    player.teleport(at(0.1622, -0.0632));
    leapTo(player, goal, 10, "clear");
    expect(leastGap(player, post)).toBeGreaterThan(0);
    // There is no room to stand at the goal itself.
    expect(distance(player, goal)).toBeLessThan(0.6);
    expect(canStand(world, undefined, player, player.radius)).toBe(true);
  });

  test("goes round one that stands on the ground that it left", () => {
    const { world, fit } = crewedBoat({ at: { x: 4.5, z: 0 } });
    const [chair, post] = [fit("chair", -3, 0), rockAt(world, { x: -0.5, z: 0 }, 0.2)];
    const sitter = playerAt(world, { x: -2, z: 0 });
    startOccupy(sitter, chair);
    expect(leastGap(sitter, post)).toBeGreaterThan(0);
    expect(sitter.occupying?.host).toBe(chair);
  });
});

describe("a bather's spot", () => {
  test("slides clear of a mast that overlaps the pool", () => {
    const { world, sailor, fit, boat } = crewedBoat();
    const [pool, mast] = [fit("large_spring", 0, 0), fit("mast", 1.75, 0.1)];
    sailor.teleport(toWorld(boat, { x: 3, z: 0 }));
    expect(enterPool(pool, sailor)).toBeUndefined();
    expect(leastGap(sailor, mast)).toBeGreaterThan(0);
    world.step();
    expect([sailor.occupying?.host, distance(sailor, pool)]).toEqual([pool, expect.closeTo(1.5)]);
    expect(distance(sailor, mast)).toBeGreaterThan(mast.radius + sailor.radius - 1e-6);
  });

  test("is refused where a rock leaves none", () => {
    const { world, thing: pool, player } = ashore("hot_spring");
    rockAt(world, at(0.6), 0.5);
    expect(enterPool(pool, player)).toBe("blocked");
  });

  test("is lost when the ring moves into a post", () => {
    const { world, thing: pool, beside } = ashore("large_spring");
    const bather = beside(3);
    const post = rockAt(world, at(0.5), 0.2);
    enterPool(pool, bather);
    world.run({ seconds: 1 });
    pool.edit(BathingPool).radius = 1;
    expect(leastGap(bather, post)).toBeGreaterThan(0);
    expect(bather.occupying).toBeUndefined();
  });
});

describe("a rock that comes into the way of a leap", () => {
  test.each(["spawned", "moved", "grown"])("to a seat ends it, when it is %s", (how) => {
    const { world, thing: chair, beside } = ashore("chair");
    const sitter = beside(5);
    const early = how === "spawned" ? undefined : rockAt(world, at(2, 1), 0.3);
    startOccupy(sitter, chair);
    world.step();
    const rock = early ?? rockAt(world, at(2), 0.6);
    if (how === "moved") rock.moveTo(at(2));
    if (how === "grown") rock.radius = 1.4;
    expect(leastGap(sitter, rock)).toBeGreaterThan(0);
    expect([sitter.occupying, sitter.hasTag("leaping")]).toEqual([undefined, false]);
  });

  test("ends one that would land in it", () => {
    const { world, player } = ashore("locator");
    leapTo(player, at(6), 10, "clear");
    world.step();
    expect(leastGap(player, rockAt(world, at(6), 1))).toBeGreaterThan(0);
  });

  test("ends one into a pool, and one out of it", () => {
    const { world, thing: pool, beside } = ashore("large_spring");
    const [entrant, leaver] = [beside(4), beside(-4)];
    enterPool(pool, entrant);
    enterPool(pool, leaver);
    expect(leastGap(entrant, rockAt(world, at(1.5), 0.6))).toBeGreaterThan(0);
    expect(entrant.occupying).toBeUndefined();
    leavePool(pool, leaver);
    expect(leastGap(leaver, rockAt(world, at(-2.8), 0.5))).toBeGreaterThan(0);
  });

  test("does not keep a sitter from a chair that is under it", () => {
    const { world, thing: chair, player } = ashore("chair");
    startOccupy(player, chair);
    rockAt(world, at(0.1), 0.8);
    world.run({ seconds: 1 });
    expect([player.occupying?.host, distance(player, chair)]).toEqual([chair, 0]);
  });
});

test.each([
  ["wall", { shape: "-0.05,-1.5 0.05,-1.5 0.05,1.5 -0.05,1.5" }],
  ["sea_stack", {}],
  ["mast", {}],
])("a leap out of a pool ends on footing, wherever a %s comes into its way", (prefab, properties) => {
  for (let x = 1.6; x < 4; x += 0.15) {
    for (const delay of [0, 4, 8]) {
      const { world, thing: pool, beside } = ashore("large_spring");
      const bather = beside(4);
      enterPool(pool, bather);
      world.run({ seconds: 0.5 });
      leavePool(pool, bather);
      for (let tick = 0; tick < delay; tick++) world.step();
      world.spawn(prefab, { ...at(x), properties });
      world.run({ seconds: 1 });
      expect(canStand(world, undefined, bather, bather.radius), `at ${x}, after ${delay}`).toBe(true);
    }
  }
});

test("a hop that is written to a sitter is called off, and does not carry it out of its seat's frame", () => {
  const { world, sailor, fit, boat } = crewedBoat();
  const chair = fit("chair", 1, 0);
  startOccupy(sailor, chair);
  world.run({ seconds: 1 });
  const still = { x: 0, z: 0 };
  const hop = { deck: null, aim: ASHORE, windUp: 0, takeOff: still, from: null, drift: still };
  sailor.edit(Walker).hop = hop;
  world.run({ seconds: 2 });
  expect([sailor.occupying?.host, sailor.platform, distance(sailor, chair)]).toEqual([chair, boat, 0]);
  expect(sailor.get(Walker).hop).toBeNull();
});

test("one who is put down against a post reaches the chair behind it", () => {
  for (let x = 1.1; x < 1.5; x += 0.01) {
    for (const z of [0, 0.02, -0.1]) {
      const { world, fit, board } = crewedBoat();
      const [chair, sitter] = [fit("chair", 2.2, 0), board(x, z)];
      fit("mast", 1.5, 0);
      expect(startOccupy(sitter, chair)).toBeUndefined();
      world.run({ seconds: 0.5 });
      expect([sitter.occupying?.host.id, distance(sitter, chair)], `from ${x}, ${z}`).toEqual([chair.id, 0]);
    }
  }
});

test("a leap goes round a post on the side that is clear", () => {
  const { world, thing: chair, player } = ashore("chair");
  const rockAt = (x, z, radius) => world.spawn("sea_stack", { x: ASHORE.x + x, z, properties: { radius } });
  // The line ends close by the post, and a swerve to its nearer side would end in the rock.
  rockAt(-0.2, -0.3, 0.25);
  const rock = rockAt(-0.6, 1.2, 1);
  player.teleport({ x: ASHORE.x + 0.6, z: 0 });
  expect(world.act(player, "sit", on(chair))).toEqual(OK);
  for (let tick = 0; tick < 8; tick++) {
    expect(distance(player, rock)).toBeGreaterThan(1);
    world.step();
  }
  expect(distance(player, chair)).toBeCloseTo(0);
});
