import {
  Boat,
  carried,
  contactOf,
  createWorld,
  damageSector,
  definePlugin,
  gapTo,
  igniteDeck,
  puncture,
  pushBoat,
  Spin,
  setBrake,
  setRudderTarget,
  setShape,
  shapeOf,
  toLocal,
  toWorld,
  velocityOf,
} from "keelson/sim";
import { describe, expect, test } from "vitest";
import {
  all,
  coast,
  crewedBoat,
  equip,
  field,
  healthOf,
  listen,
  OFFSHORE,
  OK,
  on,
  playerAt,
  refused,
  reloaded,
  until,
} from "../sim/scenes.ts";
import { asText, box, placed, slowGap, slowOverlap } from "./slow.ts";

const outlineOf = (entity) => placed(shapeOf(entity), entity);
const galleon = (at = OFFSHORE) => crewedBoat({ prefab: "galleon", at });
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

  test("is not rowed through its cabin's wall", () => {
    const { world, boat, board } = galleon();
    const rower = board(-5, 0);
    const row = (x, z) => world.act(rower, "row", toWorld(boat, { x, z }));
    expect([row(-5, 9), row(20, 0.5)]).toEqual([refused("blocked"), OK]);
  });

  test.each([
    [3.1, refused("blocked")],
    [3.4, refused("blocked")],
    [4, OK],
  ])("is rowed only if the oar is clear of a breakwater %d u from its centre line", (z, answer) => {
    const { world, boat, board } = galleon();
    world.spawn("wall", { ...toWorld(boat, { x: 0, z }), properties: { shape: "-2,0 2,0 2,0.1 -2,0.1" } });
    expect(world.act(board(0, 2), "row", toWorld(boat, { x: 0, z: 9 }))).toEqual(answer);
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

  test("has its leaks and fires on deck, and its bumpers on the rim, where they take a hit", () => {
    const { world, boat, sailor } = crewedBoat({ at: { x: 20, z: 0 } });
    setShape(boat, [box(-8, -1.5, 8, 1.5)]);
    for (let sector = 1; sector <= 6; sector++) damageSector(boat, sector, 1);
    puncture(boat, { x: 20, z: 6 }, "small");
    while (!igniteDeck(boat, boat));
    const marks = [...all(world, "boat_leak"), ...all(world, "deck_fire")];
    expect(marks.map((mark) => mark.platform === boat && slowGap(shapeOf(boat), mark) < 0)).toEqual(
      Array(12).fill(true),
    );
    for (const mark of marks) world.remove(mark);

    sailor.teleport({ x: 13.5, z: 0 });
    equip(sailor, "shell_bumper_kit");
    expect(world.act(sailor, "place", { item: "shell_bumper_kit", x: 12, z: 0 })).toEqual(OK);
    const [bumper] = all(world, "shell_bumper");
    expect([bumper.x, bumper.z]).toEqual([expect.closeTo(-7.9), expect.closeTo(0)]);
    const health = healthOf(boat);
    pushBoat(boat, { x: -5, z: 0 });
    until(world, () => healthOf(bumper) < 40);
    expect(healthOf(boat)).toBe(health);
  });

  test("is rowed and repaired by its outline", () => {
    const { world, boat, sailor } = galleon({ x: 7, z: 0, rotation: Math.PI / 2 });
    expect([5, 3].map((x) => world.act(sailor, "row", { x, z: 0 }))).toEqual([refused("on_deck"), OK]);
    boat.emit("on_collide", { ...toWorld(boat, { x: 8, z: 0 }), speed: 1.5, alignment: 1, other: null });
    const wright = playerAt(world, { x: -0.5, z: 0 });
    expect(world.act(wright, "repair", on(boat))).toEqual(refused("out_of_reach"));
    boat.teleport({ x: 4, z: 6 });
    expect(world.act(wright, "repair", on(boat))).toEqual(OK);
  });

  test("a galleon's cabin is entered by its door alone, and leaves room to walk past", () => {
    const { world, boat, board } = galleon();
    const walkers = [board(-2.5, 0), board(-2.5, 1.3), board(-2.5, 2.4)];
    for (const walker of walkers) world.move(walker, -1, 0);
    world.run({ seconds: 1.5 });
    expect(walkers.map(({ x }) => Number(x.toFixed(1)))).toEqual([-6.8, -3, -7.6]);
    expect(boat.hasTag("halted")).toBe(false);
  });
});

describe("a plank raft", () => {
  function raft(at = OFFSHORE) {
    const scene = crewedBoat({ prefab: "plank_raft", at });
    const { world, boat, sailor } = scene;
    equip(sailor, "plank_kit", { count: 9 });
    equip(sailor, "hammer");
    const point = (x, z) => toWorld(boat, { x, z });
    sailor.teleport(point(1, 1));
    return {
      ...scene,
      point,
      place: (x, z) => world.act(sailor, "place", { item: "plank_kit", ...point(x, z) }),
      hammer: (x, z) => world.act(sailor, "hammer", on(boat, x === undefined ? {} : point(x, z))),
      kits: () =>
        field(
          carried(sailor).find(({ prefab }) => prefab === "plank_kit"),
          "count",
        ),
    };
  }

  test.each([0, 2])("grows by a square for each kit at its edge, when turned by %d", (rotation) => {
    const { world, boat, sailor, place, point, kits } = raft({ ...OFFSHORE, rotation });
    expect([place(1.2, 1.2), place(1, 0.2), place(3, 1), place(1, 1.9)]).toEqual([
      refused("no_room"),
      refused("no_room"),
      OK,
      OK,
    ]);
    expect([shapeOf(boat).slice(4), kits()]).toEqual([[box(2, 0, 4, 2), box(0, 2, 2, 4)], 7]);
    const way = point(9, 1);
    world.move(sailor, way.x - sailor.position.x, way.z - sailor.position.z);
    world.run({ seconds: 1 });
    expect([sailor.platform, sailor.x]).toEqual([boat, expect.closeTo(3.6)]);
  });

  test("refuses a plank that would overlap the shore, a rock or a hull, and keeps the kit", () => {
    const { world, boat, sailor, place, kits } = raft({ x: 3, z: 0 });
    world.spawn("sea_stack", { x: 6.5, z: 1, properties: { radius: 0.2 } });
    world.spawn("raft", { x: 3, z: 6 });
    sailor.teleport({ x: 3, z: 0.5 });
    expect([place(-2.2, 0.5), place(2.2, 0.5), place(0.5, 2.2)]).toEqual(Array(3).fill(refused("no_room")));
    expect([shapeOf(boat).length, kits(), boat.x]).toEqual([4, 9, 3]);
  });

  test("loses a plank to a hammer, which gives back the kit and drops who stood there", () => {
    const { boat, hammer, board, kits } = raft();
    const other = board(-1, 1);
    expect(hammer(-1, 1)).toEqual(OK);
    expect([shapeOf(boat).length, kits(), other.hasTag("drowning")]).toEqual([3, 10, true]);
  });

  test("is not hammered through a wall along a seam", () => {
    const { world, hammer } = raft();
    world.spawn("wall", { ...OFFSHORE, properties: { shape: asText([box(-0.2, -2, 0.2, 2)]) } });
    expect([hammer(-1, 1), hammer(-0.1, 1), hammer(1, -1)]).toEqual([
      refused("blocked"),
      refused("blocked"),
      OK,
    ]);
  });

  test("moves a bumper out to its new rim", () => {
    const { world, sailor, place, point } = raft();
    equip(sailor, "shell_bumper_kit");
    world.act(sailor, "place", { item: "shell_bumper_kit", ...point(2, 0) });
    expect([place(3, 1), place(2.5, -0.5)]).toEqual([OK, OK]);
    expect(all(world, "shell_bumper")[0].x).toBeCloseTo(3.9);
  });

  test("keeps its last plank and one that joins two parts, and an unaimed blow spares the one underfoot", () => {
    const { boat, sailor, hammer } = raft();
    expect([hammer(-1, 1), hammer(1, -1), hammer(9, 9)]).toEqual([
      OK,
      refused("plank_needed"),
      refused("wrong_target"),
    ]);
    expect([hammer(), hammer(), hammer()]).toEqual([OK, OK, refused("plank_needed")]);
    expect([shapeOf(boat), sailor.platform]).toEqual([[box(0, 0, 2, 2)], boat]);
  });
});

test.each([
  ["galleon", -31],
  ["plank_raft", 29.5],
])("the %s lies in the harbour, a hop from the quay", (prefab, z) => {
  const world = createWorld();
  const [vessel] = all(world, prefab);
  const player = playerAt(world, { x: 10, z });
  world.move(player, 1, 0);
  until(world, () => player.platform === vessel, 60);
  world.run({ seconds: 90 });
  expect(all(world, prefab)).toEqual([vessel]);
});

describe("a game's platform that turns", () => {
  /** A paddle 20 u long, and a boat that its tip will sweep into. */
  function sweep(radiansPerSecond) {
    const world = coast();
    const paddle = world.spawn("deck", { ...OFFSHORE, properties: { shape: asText([box(-10, -1, 10, 1)]) } });
    const at = toWorld({ ...OFFSHORE, rotation: Math.sign(radiansPerSecond) * 0.8 }, { x: 8, z: 0 });
    const boat = world.spawn("boat", at);
    world.step();
    paddle.add(Spin, { radiansPerSecond });
    const hits = [];
    world.observe((entity, event, data) => entity === boat && event === "on_collide" && hits.push(data));
    return { world, boat, hits };
  }

  test.each([0.3, -0.8, 2])("at %f rad/s gives a boat that it pushes the velocity of its travel", (rate) => {
    const { world, boat, hits } = sweep(rate);
    const start = boat.position;
    for (let tick = 0; tick < 90 && !boat.removed; tick++) {
      const [from, hitsBefore] = [boat.position, hits.length];
      world.step();
      if (hits.length > hitsBefore) continue;
      expect(velocityOf(boat).x).toBeCloseTo((boat.x - from.x) * 30, 3);
      expect(velocityOf(boat).z).toBeCloseTo((boat.z - from.z) * 30, 3);
    }
    expect(Math.hypot(boat.x - start.x, boat.z - start.z)).toBeGreaterThan(1);
  });

  test("gives that velocity even if it is a hull aground", () => {
    const world = coast();
    const wreck = world.spawn("boat", { x: -1, z: 0, properties: { tags: ["invincible"] } });
    setShape(wreck, [box(-14, -1, 14, 1)]);
    const boat = world.spawn("boat", toWorld({ x: -1, z: 0, rotation: 0.6 }, { x: 12, z: 0 }));
    world.step();
    expect(wreck.get(Boat).brakes).toEqual(["grounded"]);
    wreck.add(Spin, { radiansPerSecond: 0.3 });
    const start = boat.position;
    until(world, () => boat.z !== start.z);
    const from = boat.position;
    world.step();
    expect(boat.z - from.z).toBeGreaterThan(0.05);
    expect(velocityOf(boat).z).toBeCloseTo((boat.z - from.z) * 30, 3);
  });

  test("strikes at the speed of the part that touches", () => {
    const { world, boat, hits } = sweep(0.3);
    until(world, () => hits.length > 0);
    const arm = Math.sqrt(8 ** 2 - (boat.radius + 1) ** 2);
    expect(hits[0].speed).toBeCloseTo(0.3 * arm, 1);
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
