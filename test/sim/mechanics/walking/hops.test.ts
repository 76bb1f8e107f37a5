import {
  cancelHop,
  disembark,
  embark,
  embarkPosition,
  holdDirection,
  hopTo,
  loadWorld,
  lockPlace,
  polar,
  pushBoat,
  setBrake,
  Walker,
} from "keelson/sim";
import { describe, expect, test } from "vitest";
import {
  coast,
  crewedBoat,
  field,
  isAshore,
  listen,
  OK,
  on,
  playerAt,
  refused,
  reloaded,
  until,
} from "../../scenes.ts";
import { FAR, inFlight, land, ORIGIN, pair } from "./hop-scenes.ts";

/** A boat whose rim is `gap` from the shore, and a player at the water's edge. */
function quay(gap, options) {
  const scene = crewedBoat({ at: { x: 4 + gap, z: 0 }, ...options });
  return { ...scene, hopper: playerAt(scene.world, { x: -0.5, z: 0 }), heard: listen(scene.world) };
}

describe("a hop", () => {
  test("from land takes 8 ticks of pushing and 4 of winding up, flies at 7.5 u/s and lands on the embark ring", () => {
    const { world, boat, hopper, heard } = quay(2);
    world.move(hopper, 1, 0);
    expect(until(world, () => hopper.hasTag("hopping"))).toBe(8);
    expect(until(world, () => heard("start_embark_movement").length > 0)).toBe(4);
    world.step();
    expect(hopper.x).toBeCloseTo(-0.5 + 7.5 / 30);
    until(world, () => heard("done_embark_movement").length > 0);
    expect(hopper.platform).toBe(boat);
    expect(hopper.x).toBeCloseTo(-3.5);
  });

  test("goes from deck to land, to the second point found there", () => {
    const { world, sailor } = quay(1);
    world.move(sailor, -1, 0);
    until(world, () => sailor.hasTag("hopping"));
    until(world, () => !sailor.hasTag("hopping"));
    expect(isAshore(sailor)).toBe(true);
    expect(sailor.x).toBeCloseTo(-0.6);
  });

  test("between two still boats needs no push", () => {
    const { world, sailor } = crewedBoat();
    const other = world.spawn("boat", { x: 109, z: 0 });
    sailor.moveTo({ x: 3.6, z: 0 });
    world.move(sailor, 1, 0);
    expect(until(world, () => sailor.hasTag("hopping"))).toBe(1);
    until(world, () => sailor.platform === other, 20);
  });

  test.each([
    [0.7, 2.5],
    [1, 4],
    [1.2, 6],
  ])("at a speed multiplier of %d has a range of %d u", (speedMultiplier, range) => {
    const boards = (gap) => {
      const { world, boat, hopper } = quay(gap);
      hopper.edit(Walker).speedMultiplier = speedMultiplier;
      world.move(hopper, 1, 0);
      world.run({ ticks: 50 });
      return hopper.platform === boat;
    };
    // The hopper stands 0.5 u inland, and needs two probes on the deck.
    expect([boards(range - 1.1), boards(range - 0.9)]).toEqual([true, false]);
  });

  test("is re-aimed in flight at a deck that moves", () => {
    const { world, boat, hopper } = quay(2);
    embark(hopper, boat);
    pushBoat(boat, { x: 0, z: 3 });
    until(world, () => !hopper.hasTag("hopping"));
    expect(hopper.platform).toBe(boat);
    expect(Math.hypot(hopper.x, hopper.z)).toBeCloseTo(3.5);
    expect(hopper.position.z).toBeGreaterThan(0.3);
  });

  test("can be called off before take-off, and not after", () => {
    const { world, boat, hopper } = quay(2);
    embark(hopper, boat);
    expect(world.act(hopper, "release")).toEqual(OK);
    world.run({ seconds: 1 });
    expect(isAshore(hopper)).toBe(true);
    embark(hopper, boat);
    until(world, () => hopper.hasTag("airborne"));
    expect(world.act(hopper, "release")).toEqual(refused("busy"));
    expect(world.act(hopper, "repair", on(boat))).toEqual(refused("busy"));
  });

  test("that a plugin cancels over water ends in it", () => {
    const { world, boat, hopper } = quay(2);
    embark(hopper, boat);
    until(world, () => hopper.x > 1);
    cancelHop(hopper);
    world.step();
    expect(hopper.tags).toContain("drowning");
  });

  test("on command is refused out of range, and for 0.2 s after the last", () => {
    expect((({ boat, hopper }) => embark(hopper, boat))(quay(4))).toBe("out_of_reach");
    const { world, boat, hopper } = quay(1);
    embark(hopper, boat);
    until(world, () => hopper.platform);
    expect(until(world, () => !disembark(hopper, { x: -20, z: 0 }))).toBe(6);
    until(world, () => !hopper.hasTag("hopping"));
    expect(hopper.x).toBeCloseTo(1.5 - 4);
  });

  test("on command from a seat over the side does not start in the sea", () => {
    const { world, fit, board } = crewedBoat();
    const other = world.spawn("boat", { x: 100, z: 10 });
    const sitter = board(0, 3);
    world.act(sitter, "sit", on(fit("bench", 0, 3.9), { socket: "right" }));
    world.run({ seconds: 1 });
    expect(embark(sitter, other)).toBeUndefined();
    world.run({ seconds: 1 });
    expect(sitter.platform).toBe(other);
  });

  test("the embark point from the very centre of a deck is on its ring", () => {
    const { boat, sailor } = crewedBoat();
    expect(embarkPosition(sailor, boat)).toEqual({ x: boat.x + 3.5, z: 0 });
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
