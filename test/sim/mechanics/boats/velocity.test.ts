import {
  Boat,
  createWorld,
  distance,
  loadWorld,
  motionOf,
  polar,
  pushBoat,
  Sail,
  setBrake,
  setRudderTarget,
  TICK_S,
  velocityOf,
  WalkablePlatform,
} from "keelson/sim";
import { describe, expect, test } from "vitest";
import ferries from "../../../../examples/ferry.ts";
import { ARENA } from "../../../chaos/arena.ts";
import { coast, crewedBoat, field, healthOf, listen, reloaded, speedOf, until } from "../../scenes.ts";

const ORIGIN = { x: 0, z: 0 };

/** A boat under one sail, with a player aboard so that it never counts as drifting. */
function sailing(world, at, rotation = 0, mast = "mast") {
  const boat = world.spawn("boat", { ...at, rotation });
  world.spawn(mast, { ...at, properties: { open: true } });
  world.spawn("player", { x: at.x, z: at.z + 2 });
  return boat;
}

/** Runs the world, and demands after each tick that every boat that was not hit has travelled by its velocity. */
function runTrue(world, boats, seconds) {
  const struck = new Set();
  const stop = world.observe((entity, name) => name === "on_collide" && struck.add(entity));
  let [worst, closest] = [0, 0];
  for (let tick = 0; tick < seconds * 30; tick++) {
    const before = boats.map((boat) => boat.position);
    struck.clear();
    world.step();
    for (const [index, boat] of boats.entries()) {
      const travel = { x: (boat.x - before[index].x) / TICK_S, z: (boat.z - before[index].z) / TICK_S };
      if (!struck.has(boat)) worst = Math.max(worst, distance(travel, velocityOf(boat)));
      for (const other of boats.slice(0, index))
        closest = Math.min(closest, distance(boat, other) - boat.radius - other.radius);
    }
  }
  stop();
  expect(worst).toBeLessThan(1e-3);
  expect(closest).toBe(0);
}

describe("a boat's velocity is its travel", () => {
  test.each(["first", "last"])("when it pushes or is pushed, with the pusher made %s", (order) => {
    const world = coast();
    const bare = () => world.spawn("boat", { x: 108.1, z: 0 });
    const early = order === "last" && bare();
    const pusher = sailing(world, { x: 100, z: 0 });
    const pushed = early || bare();
    const heard = listen(world);
    runTrue(world, [pusher, pushed], 10);
    // The sail's 0.6 u/s² works against the drag of two hulls, and moves the weight of two.
    expect(speedOf(pusher)).toBeCloseTo(1.1, 0);
    expect(speedOf(pushed)).toBeCloseTo(speedOf(pusher), 3);
    expect([heard("boat_start_moving", pushed).length, heard("boat_stop_moving")]).toEqual([1, []]);
  });

  test("so one that is pushed on to a rock is damaged by it", () => {
    const world = coast();
    const pusher = sailing(world, { x: 100, z: 0 }, 0, "malbatross_mast");
    const pushed = world.spawn("boat", { x: 108.01, z: 0 });
    const rock = world.spawn("sea_stack", { x: 140, z: 0 });
    const heard = listen(world);
    runTrue(world, [pusher, pushed], 13);
    const [{ data }] = heard("on_collide", pushed).filter((event) => event.data.other === rock.id);
    expect(data.speed).toBeCloseTo(4, 0);
    expect(healthOf(pushed)).toBeLessThan(175);
    expect([speedOf(pusher), speedOf(pushed)]).toEqual([0, 0]);
  });

  test("when it pushes a row of three", () => {
    const world = coast();
    const row = [124.3, 108.1, 116.2].map((x) => world.spawn("boat", { x, z: 0 }));
    const pusher = sailing(world, { x: 100, z: 0 }, 0, "malbatross_mast");
    runTrue(world, [pusher, ...row], 10);
    expect(speedOf(row[0])).toBeGreaterThan(0.8);
  });

  const boatAhead = (world) => world.spawn("boat", { x: 91.5, z: 0 });
  test.each([
    ["the shore", 4.5, () => {}],
    ["a rock", 100, (world) => world.spawn("sea_stack", { x: 94, z: 0 })],
    ["two rocks", 100, (world) => [-4, 4].map((z) => world.spawn("sea_stack", { x: 95.5, z }))],
    ["a boat with a brake", 100, (world) => setBrake(boatAhead(world), "net", true)],
    [
      "a boat at anchor",
      100,
      (world) => world.spawn("anchor", { ...boatAhead(world).position, properties: { lowered: true } }),
    ],
    ["a boat against the shore", 12.5, (world) => world.spawn("boat", { x: 4.1, z: 0 })],
    ["a boat that pushes back", 100, (world) => sailing(world, { x: 91.5, z: 0 })],
  ])("when it is held under sail by %s", (_, x, obstruct) => {
    const world = coast();
    const boat = sailing(world, { x, z: 0 }, Math.PI);
    obstruct(world);
    runTrue(world, world.entitiesWith(Boat), 6);
    expect([speedOf(boat), boat.hasTag("boat_moving")]).toEqual([0, false]);
  });

  test("when it slides along a shore", () => {
    const world = coast();
    const boat = sailing(world, { x: 4.5, z: -20 }, 2.2);
    runTrue(world, [boat], 10);
    expect(velocityOf(boat).x).toBeCloseTo(0);
    expect(velocityOf(boat).z).toBeGreaterThan(2);
  });

  test("in a crush of twelve, which also goes on alike from a save", () => {
    const tuning = { impact: { minSpeed: 20 } };
    const world = coast({ tuning });
    const boats = Array.from({ length: 12 }, (_, index) => {
      const at = polar({ x: 22, z: 0 }, index / 2, 16.5);
      return sailing(world, at, Math.atan2(-at.z, 5 - at.x), "malbatross_mast");
    });
    runTrue(world, boats, 8);
    const twin = loadWorld(world.save(), { tuning });
    runTrue(world, boats, 3);
    twin.run({ seconds: 3 });
    expect(twin.hash()).toBe(world.hash());
  });

  test("when a game's own platform pushes it, and that platform has a velocity too", () => {
    const world = coast({ plugins: [ferries] });
    const ferry = world.spawn("ferry", { x: 100, z: 0, properties: { route: "15,0" } });
    const boat = world.spawn("boat", { x: 110, z: 0 });
    const heard = listen(world);
    runTrue(world, [boat], 8);
    expect(velocityOf(ferry).x).toBeCloseTo(3);
    expect(velocityOf(boat).x).toBeCloseTo(3);
    expect(heard("on_collide").map(({ data }) => data.speed)).toEqual([expect.closeTo(3)]);
    until(world, () => ferry.hasTag("ferry_docked"));
    world.run({ ticks: 2 });
    ferry.teleport({ x: 300, z: 0 });
    world.step();
    expect(velocityOf(ferry)).toEqual(ORIGIN);
  });

  test.each([
    ["against a brake", 3, true, 0],
    ["beyond the speed cap", 20, false, 10],
  ])("when such a platform pushes it %s, until the push ends", (_, speed, braked, after) => {
    const world = coast();
    const deck = world.spawn("locator", { x: 100, z: 0 });
    deck.add(WalkablePlatform);
    const boat = world.spawn("boat", { x: 110, z: 0 });
    setBrake(boat, "mooring", braked);
    const push = () => deck.moveTo({ x: deck.x + speed * TICK_S, z: 0 });
    for (let tick = 0; tick < 60; tick++) {
      push();
      runTrue(world, [boat], TICK_S);
    }
    expect([speedOf(boat), speedOf(reloaded(world, boat)[1])]).toEqual([
      expect.closeTo(speed),
      speedOf(boat),
    ]);
    runTrue(world, [boat], TICK_S);
    expect(speedOf(boat)).toBeCloseTo(after, 0);
  });
});

describe("an edit takes effect by the next tick", () => {
  function asleep() {
    const scene = crewedBoat();
    const sail = scene.fit("locator");
    sail.add(Sail, { force: 0.6, topSpeed: 2.5 });
    until(scene.world, () => !scene.boat.isAwake(Boat));
    return { ...scene, sail };
  }

  test("on a sail's openness", () => {
    const { world, boat, sail } = asleep();
    sail.edit(Sail).openness = 1;
    world.step();
    expect(speedOf(boat)).toBeCloseTo(0.02);
  });

  test.each(["rudder", "rudderTarget"])("on a boat's %s", (angle) => {
    const { world, boat } = asleep();
    boat.edit(Boat)[angle] = Math.PI / 2;
    world.step();
    expect([boat.hasTag("boat_turning"), field(boat, angle)]).toEqual([true, 90]);
    until(world, () => !boat.hasTag("boat_turning"), 120);
  });

  test("on a hull's radius: a grown one makes room, and a shrunk one snags on its mast", () => {
    const { world, boat, fit } = asleep();
    const other = world.spawn("boat", { x: 109, z: 0 });
    fit("mast", 0, 2);
    boat.radius = 7;
    world.step();
    expect(distance(boat, other)).toBeCloseTo(11);
    boat.radius = 2.1;
    world.step();
    expect(boat.tags).toContain("halted");
  });

  test("on a rock's radius", () => {
    const { world, boat } = asleep();
    const rock = world.spawn("sea_stack", { x: 107, z: 0 });
    world.step();
    rock.radius = 5;
    world.step();
    expect(distance(boat, rock)).toBeCloseTo(9);
  });
});

test.each([
  ["push", (boat) => pushBoat(boat, { x: 1, z: Number.NaN })],
  ["heading", (boat) => setRudderTarget(boat, Number.POSITIVE_INFINITY)],
  ["brake name", (boat) => setBrake(boat, undefined, true)],
])("a bad %s throws, naming the boat, and changes nothing", (argument, call) => {
  const { world, boat } = crewedBoat();
  const before = world.hash();
  expect(() => call(boat)).toThrow(new RegExp(`${argument}.*${boat}`));
  expect(world.hash()).toBe(before);
});

test("a boat that slides round a corner of the shore travels by its velocity", () => {
  const world = createWorld({ map: { ...ARENA, objects: [] } });
  const boat = sailing(world, { x: -20.0023, z: 24.4293 }, 2, "malbatross_mast");
  for (const x of [-1, 1])
    world.spawn("malbatross_mast", { x: boat.x + x, z: boat.z, properties: { open: true } });
  pushBoat(boat, { x: -3.6156, z: 7.979 });
  runTrue(world, [boat], 0.2);
});

test.each([
  ["galleon", { x: -27.22, z: -29.02, rotation: 2.25 }, 6],
  ["plank_raft", { x: 34.35, z: -17.57, rotation: 3.23 }, 16],
])("a %s that a corner of the shore sheers off travels by its velocity", (prefab, at, seconds) => {
  const world = createWorld({ map: { ...ARENA, objects: [] } });
  const boat = world.spawn(prefab, { ...at, properties: { tags: ["invincible"] } });
  world.spawn("malbatross_mast", { ...boat.position, properties: { open: true } });
  world.spawn("player", { x: boat.x + 0.8, z: boat.z });
  runTrue(world, [boat], seconds);
});

test.each(["raft", "galleon"])(
  "a %s at rest that a game moves and gives a swing is the same once loaded",
  (prefab) => {
    const world = coast();
    const boat = world.spawn(prefab, { x: 100, z: 0 });
    until(world, () => !boat.isAwake(Boat));
    boat.edit(Boat).swing = 2;
    boat.moveTo({ x: 101, z: 0 });
    world.step();
    expect(loadWorld(world.save()).hash()).toBe(world.hash());
    world.run({ ticks: 2 });
    expect(motionOf(boat).rotation).toBe(0);
  },
);
