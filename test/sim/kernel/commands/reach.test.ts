import { setShape } from "keelson/sim";
import { expect, test } from "vitest";
import { box } from "../../../shared/shape/slow.ts";
import { ASHORE, coast, equip, OK, on, playerAt, refused } from "../../scenes.ts";

test.each([
  ["chair", "sit", 2.5],
  ["mast", "open_sail", 1.25],
  ["chair", "hammer", 2.5],
])("a long %s takes %s from within %d u of its outline", (prefab, action, reach) => {
  const world = coast();
  const thing = world.spawn(prefab, ASHORE);
  setShape(thing, [box(-6, -0.3, 6, 0.3)]);
  const actor = playerAt(world, ASHORE);
  equip(actor, "hammer");
  const from = (x, z) => {
    actor.teleport({ x: ASHORE.x + x, z });
    return world.act(actor, action, on(thing));
  };
  expect([from(0, 0.4 + reach), from(5.9 + reach, 0)]).toEqual([refused("out_of_reach"), OK]);
});
