import { give, Item, stow } from "keelson/sim";
import { expect, test } from "vitest";
import { ASHORE, coast, listen, OFFSHORE, playerAt, reloaded } from "../../scenes.ts";

test("all that is aboard a stowed boat is removed with it, and nobody drowns", () => {
  const world = coast();
  const boat = world.spawn("galleon", OFFSHORE);
  const aboard = ["deckhand", "oar"].map((prefab) => world.spawn(prefab, OFFSHORE));
  world.step();
  const heard = listen(world);
  stow(boat);
  world.remove(boat);
  world.step();
  expect(aboard.map(({ removed }) => removed)).toEqual([true, true]);
  expect(heard("tag_added").filter(({ data }) => data === "drowning")).toEqual([]);
  expect(reloaded(world)[0].entities.size).toBe(0);
});

test("a boat that is an item cannot be given while a player is aboard", () => {
  const world = coast();
  const boat = world.spawn("raft", OFFSHORE);
  boat.add(Item);
  const [carrier, sailor] = [playerAt(world, ASHORE), playerAt(world, OFFSHORE)];
  world.step();
  expect([give(carrier, boat), boat.inLimbo, sailor.platform]).toEqual([false, false, boat]);
});
