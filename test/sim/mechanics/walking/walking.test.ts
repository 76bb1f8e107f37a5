import { Boat, distance, embark, holdDirection, stow, WalkablePlatform } from "keelson/sim";
import { describe, expect, test } from "vitest";
import { boatAtRest } from "../../late-work.ts";
import { ASHORE, ashore, coast, crewedBoat, OFFSHORE, playerAt } from "../../scenes.ts";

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

test("a walker that is a platform too boards nothing", () => {
  const { world, boat } = boatAtRest();
  const turtle = world.spawn("otter", { x: OFFSHORE.x + 5, z: 0 });
  turtle.add(WalkablePlatform);
  world.step();
  boat.drop(Boat);
  turtle.teleport({ x: OFFSHORE.x + 5, z: 0 });
  expect(embark(turtle, boat)).toBeUndefined();
  world.run({ seconds: 2 });
  expect([turtle.platform, distance(turtle, boat) < 4]).toEqual([undefined, true]);
});

test("a stowed walker goes nowhere", () => {
  const { world, player } = ashore("chair");
  const { position } = player;
  stow(player);
  holdDirection(player, { x: 1, z: 0 });
  world.run({ seconds: 1 });
  expect(player.position).toEqual(position);
});

test("a walker's tags follow its data", () => {
  const { sailor, late } = boatAtRest();
  late(() => {
    sailor.removeTag("character");
    sailor.addTag("hopping");
  });
  expect([sailor.hasTag("character"), sailor.hasTag("hopping")]).toEqual([true, false]);
});
