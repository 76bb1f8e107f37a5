import { Health, WalkablePlatform } from "keelson/sim";
import { expect, test } from "vitest";
import { CHANGE, DATA, dataOf, SAVED } from "../../../../server/sim/kernel/changes/record.ts";
import { coast, OFFSHORE } from "../../scenes.ts";

const DATA_BITS = CHANGE.structure & ~CHANGE.watched;

function watched() {
  const world = coast();
  const boat = world.spawn("boat", OFFSHORE);
  world.spawn("chair", OFFSHORE);
  world.run({ seconds: 2 });
  const { forPatches, forSaves } = world.changes;
  world.changes.start("forPatches", DATA);
  world.changes.start("forSaves", SAVED);
  const bitOf = (component) => dataOf(boat.components.indexOf(component));
  return { world, boat, forPatches, forSaves, bitOf };
}

test("a world at rest lists nothing for any reader", () => {
  const { world } = watched();
  world.run({ seconds: 2 });
  expect(Object.values(world.changes).flatMap(({ listed }) => listed.map(String))).toEqual([]);
});

test("each reader takes a change at its own pace, and learns which components it was to", () => {
  const { boat, forPatches, forSaves, bitOf } = watched();
  boat.edit(Health);
  expect(forPatches.take(boat) & DATA_BITS).toBe(bitOf(Health));
  boat.edit(WalkablePlatform);
  expect(forPatches.take(boat) & DATA_BITS).toBe(bitOf(WalkablePlatform));
  expect(forSaves.take(boat) & DATA_BITS).toBe(bitOf(Health) | bitOf(WalkablePlatform));
});

test("a reader that has not been started holds on to nothing", () => {
  const world = coast();
  world.remove(world.spawn("boat", OFFSHORE));
  world.step();
  expect(Object.values(world.changes).flatMap(({ listed }) => listed.map(String))).toEqual([]);
});
