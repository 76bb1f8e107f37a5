import {
  createWorld,
  disembark,
  distance,
  embark,
  holdDirection,
  hopTo,
  loadWorld,
  lockPlace,
  polar,
  pushBoat,
  Solid,
  setBrake,
  setFull,
  TICK_S,
  toLocal,
  toWorld,
  velocityOf,
  WalkablePlatform,
  Walker,
} from "keelson/sim";
import { describe, expect, test } from "vitest";
import { coast, crewedBoat, field, isAshore, listen, on, playerAt, reloaded, until } from "./scenes.ts";

const ORIGIN = { x: 0, z: 0 };
const FAR = { x: 500, z: 0 };
const HEADINGS = [0, 0.9, Math.PI / 2, 2.5, Math.PI, -2];

/** A game's own deck, which is no boat. */
function ownDeck(world, at, radius = 4) {
  const deck = world.spawn("locator", at);
  deck.radius = radius;
  deck.add(WalkablePlatform);
  world.step();
  return deck;
}

/** Two decks with 1 u between their rims, which `step` keeps at `velocity(tick)`. The sailor faces the second. */
function pair(kind, bearing, velocity, options = {}) {
  const world = coast();
  const decks = [FAR, polar(FAR, bearing, 9)].map((at) =>
    kind === "boat" ? world.spawn("boat", { ...at, properties: options }) : ownDeck(world, at),
  );
  const sailor = playerAt(world, polar(FAR, bearing, 3));
  let tick = 0;
  const step = () => {
    const { x, z } = velocity(tick++);
    for (const deck of decks) {
      if (kind === "boat") pushBoat(deck, { x: x - velocityOf(deck).x, z: z - velocityOf(deck).z });
      else deck.moveTo({ x: deck.x + x * TICK_S, z: deck.z + z * TICK_S });
    }
    world.step();
  };
  step();
  return { world, from: decks[0], to: decks[1], sailor, step };
}

/** Walks the sailor across, and gives its path as the first deck sees it. */
function cross({ world, from, to, sailor, step }) {
  world.move(sailor, to.x - from.x, to.z - from.z);
  const path = [];
  while (sailor.platform !== to && path.length < 60) {
    step();
    path.push({ x: sailor.position.x - from.x, z: sailor.position.z - from.z });
  }
  expect(sailor.platform).toBe(to);
  return path;
}

function expectSamePath(path, atRest) {
  expect(path).toHaveLength(atRest.length);
  expect(Math.max(...path.map((point, tick) => distance(point, atRest[tick])))).toBeLessThan(1e-6);
}

function inFlight(hopper, target) {
  expect(embark(hopper, target)).toBeUndefined();
  until(hopper.world, () => hopper.hasTag("airborne"), 10);
  hopper.world.run({ ticks: 3 });
}

const land = (hopper) => until(hopper.world, () => !hopper.hasTag("hopping"), 120);

const wall = (world, x, radius = 0.5, spacing = 0.5) =>
  Array.from({ length: 33 }, (_, index) =>
    world.spawn("sea_stack", { x, z: (index - 16) * spacing, properties: { radius } }),
  );

describe("a hop between decks that move alike", () => {
  test.each([
    ["boat", 10],
    ["own deck", 3],
    ["own deck", 45],
  ])("takes the same path as at rest, for a %s at %d u/s in any direction", (kind, speed) => {
    const atRest = cross(pair(kind, 0.3, () => ORIGIN));
    for (const heading of HEADINGS)
      expectSamePath(cross(pair(kind, 0.3, () => polar(ORIGIN, heading, speed))), atRest);
  });

  test.each([
    ["turn hard", (tick) => polar(ORIGIN, tick / 5, 20)],
    ["go about in mid-flight", (tick) => ({ x: tick < 17 ? 12 : -12, z: 0 })],
    ["stop dead in mid-flight", (tick) => ({ x: tick < 17 ? -12 : 0, z: 0 })],
  ])("takes the same path when both %s", (_, velocity) => {
    expectSamePath(cross(pair("own deck", 0, velocity)), cross(pair("own deck", 0, () => ORIGIN)));
  });

  test.each([
    [20, 0.6],
    [10, 1.2],
    [10, -1.2],
    [20, 1.5],
    [0, 1],
  ])("takes the same path between decks that go round a bend of %d u at %d rad/s", (bend, rate) => {
    const pathAt = (radiansPerSecond, gap) => {
      const world = coast();
      const decks = [0, 8 + gap].map((x) => world.spawn("deck", { x: FAR.x + x, z: 0 }));
      const centre = { x: FAR.x + 4, z: bend };
      const hopper = playerAt(world, { x: FAR.x + 3.6, z: 0.5 });
      const step = () => {
        const turn = { ...centre, rotation: radiansPerSecond * TICK_S };
        for (const deck of decks)
          deck.moveTo(
            toWorld(turn, { x: deck.x - centre.x, z: deck.z - centre.z }),
            deck.rotation + turn.rotation,
          );
        world.step();
        return toLocal(decks[0], hopper.position);
      };
      step();
      expect(embark(hopper, decks[1])).toBeUndefined();
      const path = [];
      while (hopper.hasTag("hopping")) path.push(step());
      expect(hopper.platform).toBe(decks[1]);
      return path;
    };
    for (const gap of [1, 2.8]) expectSamePath(pathAt(rate, gap), pathAt(0, gap));
  });

  test("works between decks that spin as they sail", () => {
    cross(pair("boat", 0, () => ({ x: 10, z: 0 }), { spin: 1 }));
  });

  test("reaches the boat ahead in a convoy under sail", () => {
    const world = createWorld({ map: "open-sea" });
    const [behind, ahead] = [200, 209].map((x) => world.spawn("boat", { x, z: 0 }));
    for (const boat of [behind, ahead])
      for (const z of [-2, 2]) world.spawn("malbatross_mast", { x: boat.x, z, properties: { open: true } });
    const sailor = playerAt(world, behind);
    world.run({ seconds: 20 });
    expect(velocityOf(behind).x).toBeCloseTo(6.8);
    world.move(sailor, 1, 0);
    until(world, () => sailor.platform === ahead, 40);
  });

  test.each([
    ["is stopped", (boat) => setBrake(boat, "net", true)],
    ["is teleported", (boat) => boat.teleport({ x: 900, z: 0 })],
    ["is removed", (boat) => boat.world.remove(boat)],
  ])("goes on when the deck that it left %s", (_, mishap) => {
    const { from, to, sailor } = pair("boat", 0, () => ({ x: 10, z: 0 }));
    sailor.moveTo({ x: 3.6, z: 0 });
    inFlight(sailor, to);
    mishap(from);
    land(sailor);
    expect(sailor.platform).toBe(to);
  });
});

describe("a hop that cannot succeed", () => {
  test("is not begun, and the player is told once", () => {
    const { world, from, to, sailor } = pair("boat", 0, () => ORIGIN);
    sailor.moveTo({ x: 3.6, z: 0 });
    pushBoat(from, { x: -7, z: 0 });
    expect(embark(sailor, to)).toBe("out_of_reach");

    const heard = listen(world);
    const rock = world.spawn("sea_stack", { x: FAR.x + 4.5, z: 0, properties: { radius: 0.3 } });
    setBrake(from, "net", true);
    world.move(sailor, 1, 0);
    world.run({ seconds: 1 });
    expect([sailor.platform, heard("start_embark_movement"), rock.platform]).toEqual([from, [], undefined]);
    expect(heard("hop_refused").map(({ data }) => data)).toEqual([{ platform: to.id, reason: "blocked" }]);
  });

  test.each([
    ["teleported", (boat) => boat.teleport({ x: 900, z: 0 })],
    ["removed", (boat) => boat.world.remove(boat)],
  ])("is called off if the target is %s before take-off", (_, mishap) => {
    const { world, from, to, sailor } = pair("boat", 0, () => ORIGIN);
    embark(sailor, to);
    world.step();
    mishap(to);
    world.run({ seconds: 1 });
    expect([sailor.platform, sailor.hasTag("hopping")]).toEqual([from, false]);
  });

  test("turns back if the target is teleported in mid-flight", () => {
    const { from, to, sailor } = pair("boat", 0, () => ({ x: 0, z: 10 }));
    sailor.moveTo({ x: 3.6, z: 0 });
    inFlight(sailor, to);
    to.teleport({ x: 900, z: 0 });
    land(sailor);
    expect(sailor.platform).toBe(from);
  });

  test("drowns nobody, whatever two boats and the shore are doing", () => {
    const world = coast();
    const heard = listen(world);
    const sailor = playerAt(world, { x: -5, z: 0 });
    const { random } = world;
    const anyWay = (most) => polar(ORIGIN, random.between(-4, 4), random.between(0, most));
    for (let trial = 0; trial < 80; trial++) {
      const at = { x: trial % 2 === 0 ? 200 : 5, z: 0 };
      const bearing = random.between(-1.5, 1.5);
      const boats = [at, polar(at, bearing, random.between(8.2, 10.5))].map((point) =>
        world.spawn("boat", { ...point, properties: { spin: random.between(-2, 2), tags: "invincible" } }),
      );
      const course = { x: 0, z: random.between(-10, 10) };
      for (const boat of boats) for (const push of [course, anyWay(3)]) pushBoat(boat, push);
      const heading = trial % 4 === 1 ? Math.PI : bearing;
      sailor.teleport(polar(at, heading, 3.6));
      holdDirection(sailor, polar(ORIGIN, heading, 1), 0.5);
      world.run({ ticks: 45 });
      expect(sailor.tags, `trial ${trial}`).not.toContain("drowning");
      sailor.teleport({ x: -5, z: 0 });
      for (const boat of boats) world.remove(boat);
    }
    expect(heard("done_embark_movement").length).toBeGreaterThan(25);
    expect(heard("hop_refused").length).toBeGreaterThan(2);
  });
});

describe("a hop ashore from a fast boat", () => {
  function passing(z) {
    const scene = crewedBoat({ at: { x: 5, z } });
    scene.sailor.moveTo({ x: -3.6, z: 0 });
    pushBoat(scene.boat, { x: 0, z: 10 });
    return scene;
  }

  test("comes down further along the shore, at the point that clients are told", () => {
    const { world, boat, sailor } = passing(0);
    world.move(sailor, -1, 0);
    until(world, () => sailor.hasTag("airborne"));
    const told = { x: field(sailor, "hopX"), z: field(sailor, "hopZ") };
    land(sailor);
    expect([isAshore(sailor), sailor.position]).toEqual([true, told]);
    expect(Math.abs(sailor.z - boat.z)).toBeLessThan(0.5);
  });

  test("is not begun if it would carry past the end of the land", () => {
    const { world, boat, sailor } = passing(35);
    world.move(sailor, -1, 0);
    world.run({ seconds: 1 });
    expect(sailor.platform).toBe(boat);
  });

  test("reaches an exact point ahead, and refuses one astern", () => {
    const { sailor } = passing(0);
    expect(hopTo(sailor, { x: -0.5, z: -1 })).toBe("out_of_reach");
    expect(hopTo(sailor, { x: -0.5, z: 3.4 })).toBeUndefined();
    land(sailor);
    expect(sailor.position).toEqual({ x: -0.5, z: 3.4 });
  });
});

describe("an obstacle", () => {
  test.each([
    ["on the shore", -0.2],
    ["in the water", 0.6],
  ])("%s stops a hop either way", (_, x) => {
    const { world, boat, sailor } = crewedBoat({ at: { x: 5.2, z: 0 } });
    wall(world, x);
    const lubber = playerAt(world, { x: -1.3, z: 0 });
    sailor.moveTo({ x: -3.6, z: 0 });
    expect([disembark(sailor, { x: -2, z: 0 }), embark(lubber, boat)]).toEqual(["blocked", "blocked"]);
    world.move(sailor, -1, 0);
    world.move(lubber, 1, 0);
    world.run({ seconds: 1 });
    expect([sailor.platform, isAshore(lubber)]).toEqual([boat, true]);
  });

  test.each([
    ["left", 0, 3],
    ["aimed at", 1, -3.3],
  ])("on the deck that is %s stops a hop", (_, index, x) => {
    const { world, from, to, sailor } = pair("boat", 0, () => ({ x: 0, z: 8 }));
    sailor.moveTo({ x: 2, z: 0 });
    world.spawn("mast", toWorld([from, to][index], { x, z: 0 }));
    expect(embark(sailor, to)).toBe("blocked");
  });

  test("is no place to land, but a bather can hop out of its pool", () => {
    const { world, fit, board } = crewedBoat();
    const other = world.spawn("boat", { x: 108.2, z: 0 });
    const pool = fit("hot_spring", 2.5, 0);
    const bather = board(0.8, 0);
    expect(hopTo(bather, pool.position)).toBe("blocked");
    world.act(bather, "bathe", on(pool));
    world.run({ seconds: 1 });
    expect(embark(bather, other)).toBeUndefined();
    land(bather);
    expect(bather.platform).toBe(other);
  });

  test("that appears in mid-flight sends the hopper back", () => {
    const { world, boat, sailor } = crewedBoat();
    const other = world.spawn("boat", { x: 110.5, z: 0 });
    sailor.moveTo({ x: 3.6, z: 0 });
    inFlight(sailor, other);
    world.spawn("sea_stack", { x: 106, z: 0, properties: { radius: 0.3 } });
    land(sailor);
    expect(sailor.platform).toBe(boat);
  });

  test.each([
    [0.1, 0.2, 0.4],
    [0.1, 0.9, 0.4],
    [0.5, 1.8, 0.5],
    [0.1, 0.15, 0.05],
  ])(
    "of radius %d, every %d u, holds a walker of radius %d at the greatest speed",
    (radius, spacing, body) => {
      const world = coast({ tuning: { walking: { runSpeed: 12 } } });
      wall(world, -20, radius, spacing);
      const runners = Array.from({ length: 12 }, (_, index) => {
        const runner = playerAt(world, { x: -22 - index * 0.07, z: index * 0.08 });
        runner.radius = body;
        runner.edit(Walker).speedMultiplier = 2;
        return runner;
      });
      for (const runner of runners) world.move(runner, 1, 0);
      world.run({ ticks: 8 });
      expect(Math.max(...runners.map(({ x }) => x))).toBeLessThan(-20);
    },
  );

  test("that is round lets a fast walker slide by", () => {
    const world = coast({ tuning: { walking: { runSpeed: 12 } } });
    world.spawn("locator", { x: -20, z: 0 }).add(Solid);
    const runner = playerAt(world, { x: -22, z: 0.1 });
    runner.edit(Walker).speedMultiplier = 2;
    world.move(runner, 1, 0);
    world.run({ ticks: 10 });
    expect(runner.x).toBeGreaterThan(-17);
  });
});

describe("a deck that loses its room during a flight", () => {
  const ways = [
    ["shrinks", (raft) => (raft.edit(WalkablePlatform).capacity = 0)],
    ["is closed", (raft) => setFull(raft, true)],
  ];

  test.each(ways)("sends a hopper back to its moving boat when it %s", (_, fill) => {
    const { world, from, to, sailor } = pair("boat", 0, () => ({ x: 10, z: 0 }));
    const heard = listen(world);
    inFlight(sailor, to);
    fill(to);
    land(sailor);
    expect(sailor.platform).toBe(from);
    expect(heard("hop_refused").map(({ data }) => data.reason)).toEqual(["platform_full"]);
  });

  test("takes one of two, and sends the other back to the shore", () => {
    const world = coast();
    const raft = world.spawn("raft", { x: 4.5, z: 0 });
    const hoppers = [-0.5, 0.5].map((z) => playerAt(world, { x: -0.5, z }));
    for (const hopper of hoppers) embark(hopper, raft);
    world.run({ ticks: 9 });
    raft.edit(WalkablePlatform).capacity = 1;
    world.run({ seconds: 1 });
    expect([hoppers[0].position, hoppers[1].platform]).toEqual([{ x: -0.5, z: -0.5 }, raft]);
  });

  test("has a hopper put ashore, unharmed, if its own deck is closed too", () => {
    const { from, to, sailor } = pair("boat", 0, () => ORIGIN);
    inFlight(sailor, to);
    for (const deck of [from, to]) setFull(deck, true);
    land(sailor);
    expect([isAshore(sailor), sailor.hasTag("drowning")]).toEqual([true, false]);
  });
});

describe("a saved hop", () => {
  test("goes on exactly as it would have, from any tick", () => {
    const { world, to, sailor } = pair("boat", 1, () => ({ x: 9, z: 2 }));
    embark(sailor, to);
    const twins = [];
    while (sailor.hasTag("hopping")) {
      twins.push(reloaded(world)[0]);
      for (const each of [world, ...twins]) each.step();
    }
    expect(sailor.platform).toBe(to);
    expect(new Set(twins.map((twin) => twin.hash()))).toEqual(new Set([world.hash()]));
  });

  test("with no drift and no deck of origin, as older saves have, still lands", () => {
    const { world, to, sailor } = pair("boat", 0, () => ORIGIN);
    inFlight(sailor, to);
    const save = JSON.parse(world.save());
    const { walker } = save.entities.find(({ id }) => id === sailor.id).components;
    const { deck, aim, windUp, takeOff } = walker.hop;
    Object.assign(walker, { hop: { deck, aim, windUp, takeOff }, hopSpeed: undefined });
    const hopper = loadWorld(JSON.stringify(save)).entity(sailor.id);
    land(hopper);
    expect(hopper.platform.id).toBe(to.id);
  });
});

describe("a hop on command", () => {
  test.each(["player", "deckhand"])("flies at a %s's own hop speed, to an exact point", (prefab) => {
    const world = coast();
    const hopper = world.spawn(prefab, { x: -20, z: 0 });
    Object.assign(hopper.edit(Walker), { hopSpeed: 3, speedMultiplier: 1.2 });
    expect(hopTo(hopper, { x: -14.55, z: 0 })).toBeUndefined();
    expect(land(hopper)).toBe(4 + 55);
    expect(hopper.position).toEqual({ x: -14.55, z: 0 });
  });

  test("does not free a sitter who is locked in", () => {
    const { world, sailor, fit } = crewedBoat();
    const other = world.spawn("boat", { x: 108.2, z: 0 });
    const chair = fit("chair", 2, 0);
    world.act(sailor, "sit", on(chair));
    world.run({ seconds: 1 });
    lockPlace(sailor);
    expect([embark(sailor, other), hopTo(sailor, sailor.position)]).toEqual(["locked", "locked"]);
    expect(sailor.occupying.host).toBe(chair);
  });

  test.each([
    ["direction", (sailor) => holdDirection(sailor, { x: Number.NaN, z: 0 })],
    ["seconds", (sailor) => holdDirection(sailor, { x: 1, z: 0 }, Number.NaN)],
    ["target", (sailor) => disembark(sailor, { x: 0, z: Number.POSITIVE_INFINITY })],
    ["point", (sailor) => hopTo(sailor, { x: 0 })],
  ])("throws for a bad %s, and changes nothing", (argument, call) => {
    const { world, sailor } = crewedBoat();
    const before = world.hash();
    expect(() => call(sailor)).toThrow(new RegExp(`${argument}.*${sailor}`));
    expect(world.hash()).toBe(before);
  });
});

describe("a deck with no rim", () => {
  function rimless(at) {
    const world = coast();
    const deck = ownDeck(world, at);
    deck.addTag("no_rim");
    return { world, deck, walker: playerAt(world, at), heard: listen(world) };
  }

  test("lets a walker off into the sea, until the tag is taken away", () => {
    const { world, deck, walker } = rimless(FAR);
    world.move(walker, 1, 0.3);
    until(world, () => walker.hasTag("drowning"), 30);
    expect(distance(walker, deck)).toBeCloseTo(4, 1);
    deck.removeTag("no_rim");
    walker.teleport(FAR);
    world.run({ seconds: 1 });
    expect(walker.platform).toBe(deck);
  });

  test("lets a walker on to the land under it with no hop", () => {
    const { world, walker, heard } = rimless({ x: -20, z: 0 });
    world.move(walker, 1, 0);
    world.run({ seconds: 1 });
    expect([isAshore(walker), heard("start_embark_movement")]).toEqual([true, []]);
    expect(walker.x).toBeGreaterThan(-14.5);
  });

  test("still lets a walker hop over a gap", () => {
    const { world, walker } = rimless(FAR);
    const boat = world.spawn("boat", { x: FAR.x + 9, z: 0 });
    world.move(walker, 1, 0);
    until(world, () => walker.platform === boat, 60);
  });

  test("does not let a walker step on to a full deck", () => {
    const { world, deck, walker } = rimless(FAR);
    const next = ownDeck(world, { x: FAR.x + 7, z: 0 });
    setFull(next, true);
    world.move(walker, 1, 0);
    world.run({ seconds: 2 });
    expect(walker.platform).toBe(deck);
    setFull(next, false);
    until(world, () => walker.platform === next, 2);
  });
});
