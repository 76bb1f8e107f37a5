import {
  Boat,
  contactOf,
  definePlugin,
  gapTo,
  pushBoat,
  setBrake,
  setRudderTarget,
  setShape,
  shapeOf,
  toLocal,
  velocityOf,
} from "keelson/sim";
import { describe, expect, test } from "vitest";
import { asText, box, placed, slowGap, slowOverlap } from "../../../shared/shape/slow.ts";
import { all, coast, crewedBoat, healthOf, listen, OFFSHORE, reloaded, until } from "../../scenes.ts";
import { galleon } from "./scenes.ts";

const outlineOf = (entity) => placed(shapeOf(entity), entity);
const LAND = [box(-40, -40, 0, 40)];

describe("a shaped hull", () => {
  test("turns with its heading, its riders with it, and then sleeps", () => {
    const { world, boat, board } = galleon();
    const rider = board(5, 1);
    setRudderTarget(boat, Math.PI / 2);
    until(world, () => {
      expect(boat.rotation).toBeCloseTo(boat.get(Boat).rudder, 9);
      return !boat.isAwake(Boat);
    });
    expect(boat.rotation).toBeCloseTo(Math.PI / 2, 0);
    expect([rider.x, rider.z, rider.position.z > 4]).toEqual([5, 1, true]);
  });

  test("that a game turns while it sleeps swings back to its rudder, the same after a load", () => {
    const { world, boat } = galleon();
    until(world, () => !boat.isAwake(Boat));
    boat.moveTo(boat, 1);
    const [twin] = reloaded(world);
    for (const each of [world, twin]) each.run({ ticks: 3 });
    expect([twin.hash(), boat.rotation < 1]).toEqual([world.hash(), true]);
    world.run({ seconds: 2 });
    expect(boat.rotation).toBeCloseTo(0);
  });

  test("does not turn while a brake holds it, and catches up after", () => {
    const { world, boat } = galleon();
    setBrake(boat, "moored", true);
    setRudderTarget(boat, 2);
    world.run({ seconds: 6 });
    expect([boat.rotation, boat.isAwake(Boat)]).toEqual([0, false]);
    setBrake(boat, "moored", false);
    world.run({ ticks: 2 });
    expect(boat.rotation).toBeLessThan(0.1);
    world.run({ seconds: 2 });
    expect(boat.rotation).toBeCloseTo(boat.get(Boat).rudder);
  });

  test("sails a channel that its enclosing circle would not fit", () => {
    const { world, boat } = galleon();
    world.spawn("wall", {
      x: 125,
      z: 0,
      properties: { shape: asText([box(-10, -5, 10, -3.2), box(-10, 3.2, 10, 5)]) },
    });
    const heard = listen(world);
    until(
      world,
      () => {
        pushBoat(boat, { x: 1, z: 0 });
        return boat.x > 150;
      },
      300,
    );
    expect([heard("on_collide"), boat.z]).toEqual([[], 0]);
  });

  test.each([
    ["its rudder", {}],
    ["a spin", { spin: 1 }],
  ])("cannot swing its stern through a rock by %s", (_, properties) => {
    const { world, boat } = crewedBoat({ properties });
    setShape(boat, [box(-9, -1, 3, 1)]);
    const rock = world.spawn("sea_stack", { x: OFFSHORE.x - 7, z: -3, properties: { radius: 0.1 } });
    setRudderTarget(boat, 3);
    for (let tick = 0; tick < 200; tick++) {
      world.step();
      expect(slowGap(outlineOf(boat), rock)).toBeGreaterThanOrEqual(0.1 - 1e-9);
    }
    expect(boat.rotation).toBeGreaterThan(0.2);
    expect(boat.rotation).toBeLessThan(0.3);
    world.remove(rock);
    world.run({ seconds: 1 });
    expect(boat.rotation).toBeGreaterThan(1);
  });

  test("hits the shore with its bow, and leaks there", () => {
    const { world, boat } = galleon({ x: 12, z: 0, rotation: Math.PI });
    const heard = listen(world);
    pushBoat(boat, { x: -5, z: 0 });
    until(world, () => heard("on_collide").length > 0);
    const { data } = heard("on_collide")[0];
    expect([data.x, data.z, data.alignment]).toEqual([
      expect.closeTo(0.1, 0),
      expect.closeTo(0),
      expect.closeTo(1),
    ]);
    const [leak] = all(world, "boat_leak");
    expect([leak.platform, leak.x > 2, healthOf(boat) < 200, slowOverlap(outlineOf(boat), LAND)]).toEqual([
      boat,
      true,
      true,
      false,
    ]);
  });

  test("that strikes a raft at the seam of two planks drives it straight ahead", () => {
    const { world, boat } = galleon();
    const raft = world.spawn("plank_raft", { x: OFFSHORE.x + 12, z: 0 });
    pushBoat(boat, { x: 6, z: 0 });
    world.run({ seconds: 1 });
    expect([raft.x > OFFSHORE.x + 13, raft.z, boat.z]).toEqual([true, expect.closeTo(0), expect.closeTo(0)]);
  });

  test("slides along a straight shore, with no snag at the seams of its tiles", () => {
    const { world, boat } = galleon({ x: 3.05, z: -25, rotation: Math.PI / 2 });
    for (let tick = 0; tick < 200; tick++) {
      const before = boat.z;
      pushBoat(boat, { x: -0.02, z: 4 - velocityOf(boat).z });
      world.step();
      expect((boat.z - before) * 30).toBeGreaterThan(3.9);
    }
    expect(boat.x).toBeCloseTo(3, 1);
  });

  test.each(["galleon", "plank_raft", "boat"])(
    "a %s at full speed does not pass the thinnest wall",
    (prefab) => {
      const { world, boat } = crewedBoat({ prefab });
      boat.addTag("invincible");
      world.spawn("wall", { x: 112, z: 0, properties: { shape: asText([box(0, -30, 1e-4, 30)]) } });
      for (let tick = 0; tick < 120; tick++) {
        pushBoat(boat, { x: 20, z: 0 });
        world.step();
        expect(gapTo(boat, { x: 112, z: boat.z })).toBeGreaterThan(-1e-6);
      }
      expect(boat.x).toBeLessThan(112);
    },
  );

  test.each([
    ["a plate", [box(0, -3, 0.02, 3)], box(0, -30, 0.01, 30)],
    ["a spar", [box(-4, -1.5, 4, 1.5), box(0, 1.5, 0.2, 6)], box(0, 4, 0.2, 4.2)],
  ])("that is as thin as %s does not pass a thin wall at full speed", (_, hull, wall) => {
    const { world, boat } = crewedBoat();
    setShape(boat, hull);
    boat.addTag("invincible");
    world.spawn("wall", { x: 108.1, z: 0, properties: { shape: asText([wall]) } });
    for (let tick = 0; tick < 60; tick++) {
      pushBoat(boat, { x: 20, z: 0 });
      world.step();
    }
    expect(boat.x).toBeLessThan(108.1);
  });

  test("that is thin passes neither its twin nor, spinning fast, a wall", () => {
    const world = coast();
    const [one, two] = [100, 103.1].map((x) => world.spawn("boat", { x, z: x === 100 ? 0 : 20 }));
    for (const boat of [one, two]) setShape(boat, [box(0, -3, 0.1, 3)]);
    two.teleport({ x: 103.1, z: 0 });
    pushBoat(one, { x: 5, z: 0 });
    pushBoat(two, { x: -5, z: 0 });
    const spinner = world.spawn("boat", { x: 200, z: 0, properties: { spin: 3 } });
    setShape(spinner, [box(-20, -0.3, 20, 0.3)]);
    world.spawn("wall", { x: 200, z: 18, properties: { shape: asText([box(0, -1, 0.1, 1)]) } });
    world.run({ seconds: 1 });
    expect([one.x < two.x, spinner.rotation < Math.PI / 2]).toEqual([true, true]);
  });

  test("that grows stays on its own side of a wall, and in a pen keeps its old shape", () => {
    const { world, boat } = crewedBoat();
    const wall = (polygon) => world.spawn("wall", { ...OFFSHORE, properties: { shape: asText([polygon]) } });
    setShape(boat, [box(-1, -1, 1, 1)]);
    wall(box(2, -25, 2.1, 25));
    world.step();
    setShape(boat, [box(-1, -1, 6, 1)]);
    world.step();
    expect([boat.x + 6 <= OFFSHORE.x + 2, boat.radius > 6]).toEqual([true, true]);
    for (const side of [box(-25, -12, 2.1, -11.9), box(-25, 11.9, 2.1, 12), box(-25, -12, -24.9, 12)])
      wall(side);
    const [before, place] = [shapeOf(boat), boat.position];
    setShape(boat, [box(-1, -14, 1, 14)]);
    world.step();
    expect([shapeOf(boat), boat.position]).toEqual([before, place]);
  });

  describe.each(["sea_stack", "wall", "boat"])("makes room, and leaves a %s where it is,", (prefab) => {
    test.each([
      ["moves it on to that", (boat, other) => boat.moveTo({ x: other.x + 1, z: other.z - 1 })],
      ["moves it against that", (boat, other) => boat.moveTo({ x: other.x, z: other.z - 3.05 })],
      ["turns it over that", (boat) => boat.moveTo(boat, Math.PI / 2)],
    ])("when a game %s", (_, move) => {
      const { world, boat } = galleon();
      const spot = { x: OFFSHORE.x, z: 7.2 };
      const other = world.spawn(prefab, spot);
      world.run({ seconds: 1 });
      move(boat, other);
      const [twin] = reloaded(world);
      for (const each of [world, twin]) each.step();
      expect([contactOf(boat, other), twin.hash()]).toEqual([undefined, world.hash()]);
      world.run({ seconds: 4 });
      expect([other.platform, other.position]).toEqual([undefined, spot]);
    });
  });

  test("that a game moves on to a rock while it is under way is clear of that by the end of the tick", () => {
    const spot = { x: OFFSHORE.x, z: 20 };
    const jump = definePlugin({ name: "jump", tick: { walking: (world) => world.entity(1).moveTo(spot) } });
    const world = coast({ plugins: [jump] });
    const boat = world.spawn("galleon", OFFSHORE);
    const rock = world.spawn("sea_stack", spot);
    pushBoat(boat, { x: 3, z: 0 });
    world.step();
    expect([contactOf(boat, rock), rock.platform?.id, rock.position]).toEqual([undefined, undefined, spot]);
  });

  test("lies alongside another, and two that ram each other both feel it and never overlap", () => {
    const { world, boat } = galleon();
    const alongside = world.spawn("galleon", { x: OFFSHORE.x, z: 6.5 });
    expect(alongside.z).toBe(6.5);
    world.remove(alongside);
    const other = world.spawn("galleon", { x: OFFSHORE.x + 14, z: 0, rotation: Math.PI / 2 });
    const heard = listen(world);
    pushBoat(boat, { x: 6, z: 0 });
    for (let tick = 0; tick < 90; tick++) {
      world.step();
      expect(slowOverlap(outlineOf(boat), outlineOf(other))).toBe(false);
    }
    expect(toLocal({ ...other, x: OFFSHORE.x + 14 }, heard("on_collide", other)[0].data).z).toBeCloseTo(3, 1);
    expect(velocityOf(other).x).toBeGreaterThan(2);
  });

  test("that grows into the shore is moved clear, and a deck that grows into it pushes it away", () => {
    const { world, boat } = crewedBoat({ at: { x: 5, z: 0 } });
    setShape(boat, [box(-7, -1, 7, 1)]);
    world.step();
    expect([boat.x, boat.z, boat.hasTag("dead")]).toEqual([expect.closeTo(7), 0, false]);
    const deck = world.spawn("deck", { x: 7, z: 5 });
    setShape(deck, [box(-2, -4.5, 2, 2)]);
    world.step();
    expect([deck.z, boat.z]).toEqual([5, expect.closeTo(-0.5)]);
  });

  test("with its centre outside its outline does not run aground when that is over land", () => {
    const { world, boat } = crewedBoat({ at: { x: 5, z: 0 } });
    setShape(boat, [box(2, -2, 6, 2)]);
    pushBoat(boat, { x: -2, z: 0 });
    until(world, () => boat.x < -1);
    world.step();
    expect(boat.hasTag("dead")).toBe(false);
  });
});

describe.each([[[]], [["DECOR"]]])("a boat makes way for a wall with the tags %j", (tags) => {
  test.each([
    ["is given a new shape", (wall) => setShape(wall, [box(-1, -6, 5, 6)])],
    ["is scaled", (wall) => Object.assign(wall, { radius: wall.radius * 4 })],
    ["is moved", (wall) => wall.moveTo({ x: wall.x + 3, z: wall.z })],
    ["is turned", (wall) => wall.moveTo(wall, 1)],
  ])("that %s", (_, change) => {
    const world = coast();
    const shape = asText([box(-1, -6, 1, 6)]);
    const wall = world.spawn("wall", { ...OFFSHORE, properties: { shape, tags } });
    const boat = world.spawn("boat", { x: OFFSHORE.x + 6, z: OFFSHORE.z });
    world.run({ seconds: 1 });
    change(wall);
    world.step();
    expect(slowGap(outlineOf(wall), boat)).toBeGreaterThanOrEqual(boat.radius);
  });
});
