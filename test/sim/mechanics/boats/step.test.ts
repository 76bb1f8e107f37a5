import { readFileSync } from "node:fs";
import {
  contactOf,
  declaredVelocity,
  definePlugin,
  loadWorld,
  motionOf,
  pushBoat,
  Spin,
  setBrake,
  setShape,
  shapeText,
  stow,
  TICK_S,
  unstow,
  updateMembership,
  velocityOf,
} from "keelson/sim";
import { describe, expect, test } from "vitest";
import { coast, listen, OFFSHORE, speedOf, until } from "../../scenes.ts";

const BEAM = shapeText.parse("-6,-0.5 6,-0.5 6,0.5 -6,0.5");

describe("listeners hear of collisions only when every boat has moved", () => {
  /** A boat rams a row of two and a rock that breaks, while another sails free. Gives the poses that the first listener sees. */
  function ram(meddle) {
    let seen;
    const on_collide = (boat, { other }) => {
      if (seen) return;
      seen = boats.map((each) => [each.position, velocityOf(each)]);
      meddle(boat, world.entity(other));
    };
    const world = coast({ plugins: [definePlugin({ name: "meddler", on: { on_collide } })] });
    const boats = [100, 108.1, 116.11, 200].map((x) => world.spawn("boat", { x, z: 0 }));
    const rock = world.spawn("sea_stack", { x: 121.62, z: 0, properties: { breaksAtSpeed: 1 } });
    for (const boat of [boats[0], boats[3]]) pushBoat(boat, { x: 8, z: 0 });
    world.step();
    return { seen, boats, rock };
  }

  test.each([
    ["removes the boat", (boat) => boat.world.remove(boat)],
    ["removes the other", (_, other) => other.world.remove(other)],
    ["teleports the other", (_, other) => other.teleport({ x: 300, z: 0 })],
    ["reshapes the boat", (boat) => setShape(boat, shapeText.parse("-1,-1 1,-1 1,1 -1,1"))],
    ["stows the other", (_, other) => stow(other)],
    ["brakes the other", (_, other) => setBrake(other, "net", true)],
  ])("so one that %s does not change how the rest moved", (_, meddle) => {
    const [calm, meddled] = [ram(() => {}), ram(meddle)];
    const outcome = ({ boats }) => boats.map((boat) => [boat.position, velocityOf(boat)]);
    expect(meddled.seen).toEqual(outcome(calm));
    expect(outcome(meddled).slice(2)).toEqual(outcome(calm).slice(2));
    expect([calm.rock.removed, meddled.rock.removed]).toEqual([true, true]);
  });

  test("also when a game's deck pushes several", () => {
    const on_collide = () => seen.push(boats.map((boat) => velocityOf(boat).z));
    const [world, seen] = [coast({ plugins: [definePlugin({ name: "watcher", on: { on_collide } })] }), []];
    const deck = world.spawn("deck", OFFSHORE);
    setShape(deck, BEAM);
    const boats = [97, 103].map((x) => world.spawn("raft", { x, z: 3.001 }));
    deck.moveTo({ x: 100, z: 0.1 });
    world.step();
    expect(seen[0]).toEqual([expect.closeTo(3, 1), expect.closeTo(3, 1)]);
  });
});

describe("a hull that spins", () => {
  function spinner(world, at, radiansPerSecond = 1) {
    const boat = world.spawn("boat", { ...at, properties: { tags: ["invincible"] } });
    setShape(boat, BEAM);
    boat.add(Spin, { radiansPerSecond });
    return boat;
  }

  /** Runs the world, and demands that each hull stays put, and has the rotation by which it really turned. */
  function runInPlace(world, hulls, ticks) {
    for (let tick = 0; tick < ticks; tick++) {
      const before = hulls.map((hull) => [hull.position, hull.rotation]);
      world.step();
      for (const [at, hull] of hulls.entries()) {
        const [position, rotation] = before[at];
        expect(hull.position).toEqual(position);
        expect(Math.sin(hull.rotation - rotation)).toBeCloseTo(Math.sin(motionOf(hull).rotation * TICK_S), 9);
        expect(declaredVelocity(hull)).toEqual(motionOf(hull));
      }
    }
  }

  test.each([false, true])("stops at a rock, and then has no rotation (halted: %s)", (halted) => {
    const world = coast();
    const boat = spinner(world, OFFSHORE);
    setBrake(boat, "mooring", halted);
    const rock = world.spawn("sea_stack", { x: 100, z: 5 });
    runInPlace(world, [boat], 60);
    expect(motionOf(boat).rotation).toBe(0);
    world.remove(rock);
    runInPlace(world, [boat], 1);
    expect(motionOf(boat).rotation).toBe(1);
    boat.drop(Spin);
    setBrake(boat, "mooring", true);
    runInPlace(world, [boat], 2);
  });

  test.each([0.4, 1, -1, 3])("is never set aside by another that spins at %f rad/s", (rate) => {
    const world = coast();
    const hulls = [spinner(world, OFFSHORE), spinner(world, { x: 103, z: 4 }, rate)];
    runInPlace(world, hulls, 120);
    expect(contactOf(...hulls)).toBeUndefined();
  });

  test("stays aground when only a hollow of its shape is left ashore", () => {
    const world = coast();
    const wreck = world.spawn("boat", { x: -0.3, z: 0, properties: { tags: ["invincible"] } });
    setShape(wreck, shapeText.parse("-1.2,-5 -1,-5 -1,5 -1.2,5"));
    wreck.add(Spin, { radiansPerSecond: 1 });
    runInPlace(world, [wreck], 200);
    expect(wreck.tags).toContain("halted");
  });
});

test("a boat that is teleported to the shore's edge, and slides off beside another, does not overlap it", () => {
  const world = coast();
  const boat = world.spawn("boat", OFFSHORE);
  const raft = world.spawn("raft", { x: 10.502, z: 0 });
  pushBoat(boat, { x: 0, z: 0.3 });
  pushBoat(raft, { x: -0.2, z: 0 });
  boat.teleport({ x: -0.01, z: 0 });
  world.step();
  expect(contactOf(boat, raft)).toBeUndefined();
});

test("a boat under way that a game moves into a wedge, late in a tick, is put clear in the next", () => {
  let late;
  const world = coast({ plugins: [definePlugin({ name: "late", tick: { membership: () => late?.() } })] });
  const boat = world.spawn("boat", OFFSHORE);
  const other = world.spawn("deck", { x: 11, z: 0, properties: { shape: "-4,-20 4,-20 4,20 -4,20" } });
  pushBoat(boat, { x: 0, z: 2 });
  late = () => boat.moveTo({ x: 3.5, z: 0 });
  world.step();
  late = undefined;
  world.step();
  expect(contactOf(boat, other)).toBeUndefined();
});

test("a stowed boat goes nowhere, strikes nothing and comes to rest", () => {
  const world = coast();
  const [boat, other] = [100, 109].map((x) => world.spawn("boat", { x, z: 0 }));
  const heard = listen(world);
  pushBoat(boat, { x: 2, z: 0 });
  stow(boat);
  until(world, () => speedOf(boat) === 0);
  expect([boat.x, other.x, heard("on_collide")]).toEqual([100, 109, []]);
  unstow(boat, OFFSHORE);
  expect(world.platformAt(OFFSHORE)).toBe(boat);
});

test.each(["boat", "boat_moving", "boat_turning", "halted", "doplatformcamerazoom"])(
  "a game cannot forge or remove the tag %s",
  (tag) => {
    const boat = coast().spawn("boat", OFFSHORE);
    const { tags } = boat;
    boat.setTag(tag, !tags.has(tag));
    expect(boat.tags).toEqual(tags);
  },
);

test.each([["boats"], ["walking"]])("a deck spins and has a velocity in a world without %s", (mechanic) => {
  const world = coast({ without: [mechanic] });
  const deck = world.spawn("deck", OFFSHORE);
  deck.add(Spin, { radiansPerSecond: 0.6 });
  deck.moveTo({ x: 100.1, z: 0 });
  world.step();
  expect(motionOf(deck)).toEqual({ x: expect.closeTo(3), z: 0, rotation: expect.closeTo(0.6) });
});

describe("a save of 9dba031", () => {
  const text = readFileSync(new URL("../../../fixtures/saves/shoved-9dba031.json", import.meta.url), "utf8");
  const near = (x, z) => ({ x: expect.closeTo(x, 6), z: expect.closeTo(z, 6) });

  test("goes on as it did, with a deck that turns, a boat that it shoves and one under sail", () => {
    const world = loadWorld(text);
    const [paddle, shoved, sailing] = [1, 2, 3].map((id) => world.entity(id));
    expect(world.warnings).toEqual([]);
    expect([motionOf(paddle).rotation, velocityOf(shoved)]).toEqual([
      expect.closeTo(0.3),
      near(-0.301483, 1.99479),
    ]);
    expect([...shoved.tags]).toEqual(["boat", "halted", "walkableplatform"]);
    expect(loadWorld(world.save()).hash()).toBe(world.hash());
    const heard = listen(world);
    world.run({ ticks: 20 });
    expect([shoved.position, velocityOf(shoved)]).toEqual([
      near(105.558463, 7.351699),
      near(-0.793905, 2.174913),
    ]);
    expect(sailing.position).toEqual(near(200.276888, 0.06413));
    expect([heard("tag_added"), heard("tag_removed"), heard("boat_start_moving")]).toEqual([[], [], []]);
  });

  test("has rocks that are fixed", () => {
    const world = loadWorld(text);
    const [deck, rock] = [world.entity(5), world.entity(6)];
    while (deck.x < rock.x) {
      deck.moveTo({ x: deck.x + 0.2, z: 0 });
      world.step();
    }
    updateMembership(rock);
    expect(rock.platform).toBeUndefined();
  });
});
