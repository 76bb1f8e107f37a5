import { distance, setFull } from "keelson/sim";
import { describe, expect, test } from "vitest";
import { coast, isAshore, listen, playerAt, until } from "../../scenes.ts";
import { FAR, ownDeck } from "./hop-scenes.ts";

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
