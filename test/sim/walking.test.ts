import { cancelHop, disembark, distance, embark, embarkPosition, pushBoat, Walker } from "keelson/sim";
import { describe, expect, test } from "vitest";
import {
  ASHORE,
  ashore,
  coast,
  crewedBoat,
  isAshore,
  listen,
  OK,
  on,
  playerAt,
  refused,
  until,
} from "./scenes.ts";

/** A boat whose rim is `gap` from the shore, and a player at the water's edge. */
function quay(gap, options) {
  const scene = crewedBoat({ at: { x: 4 + gap, z: 0 }, ...options });
  return { ...scene, hopper: playerAt(scene.world, { x: -0.5, z: 0 }), heard: listen(scene.world) };
}

describe("walking", () => {
  test.each([
    ["player", 1, 6],
    ["player", 50, 6],
    ["player", 0.5, 3],
    ["player", Number.NaN, 0],
    ["deckhand", 1, 4],
  ])("a %s that holds %d covers %d u a second", (prefab, input, expected) => {
    const world = coast();
    const walker = world.spawn(prefab, ASHORE);
    world.move(walker, 0, input);
    world.run({ seconds: 1 });
    expect(walker.z).toBeCloseTo(expected);
    expect(walker.hasTag("walking")).toBe(expected > 0);
  });

  test("a shore holds a walker, who slides along it", () => {
    const world = coast();
    const walker = playerAt(world, { x: -2, z: 0 });
    world.move(walker, 1, 1);
    world.run({ seconds: 3 });
    expect(walker.x).toBeCloseTo(-0.5);
    expect(walker.z).toBeGreaterThan(12);
  });

  test("a rim holds a walker", () => {
    const { world, boat, sailor } = crewedBoat();
    world.move(sailor, 1, 0);
    world.run({ seconds: 3 });
    expect(sailor.platform).toBe(boat);
    expect(sailor.x).toBeCloseTo(3.6);
  });

  test("an obstacle holds a walker, ashore and on deck", () => {
    const { world, thing, player } = ashore("hot_spring");
    world.move(player, -1, 0);
    world.run({ seconds: 1 });
    expect(distance(player, thing)).toBeCloseTo(1.6);

    const deck = crewedBoat();
    deck.fit("mast", 2, 0);
    deck.world.move(deck.sailor, 1, 0);
    deck.world.run({ seconds: 1 });
    expect(deck.sailor.x).toBeCloseTo(1.3);
  });

  test("an amphibian walks into the sea and out again", () => {
    const world = coast();
    const otter = world.spawn("otter", { x: -1, z: 0 });
    world.move(otter, 1, 0);
    world.run({ seconds: 1 });
    expect(otter.tags).toContain("swimming");
    world.move(otter, -1, 0);
    world.run({ seconds: 1 });
    expect(otter.tags).not.toContain("swimming");
  });
});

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
