import { besideEdge, bodyInWorld, canReach, setShape, toWorld } from "keelson/sim";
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

test.each([0, 0.3, Math.PI / 2, Math.PI])(
  "a wall at rotation %d never blocks the reach to its own outline, and always blocks the reach through it",
  (rotation) => {
    const world = coast();
    const actor = playerAt(world, ASHORE);
    const outcomes = new Set();
    for (let step = 0; step < 60; step++) {
      const at = { x: -4 - step * 0.7, z: step - 24, rotation };
      const wall = world.spawn("wall", {
        ...at,
        properties: { shape: "-0.1,-1.5 0.1,-1.5 0.1,1.5 -0.1,1.5" },
      });
      for (const side of [
        { x: 1, z: 0 },
        { x: -1, z: 0.7 },
        { x: 0.8, z: 2.2 },
        { x: 0, z: -2.4 },
      ]) {
        actor.teleport(toWorld(at, side));
        const edge = besideEdge(bodyInWorld(wall), actor.position, 0);
        const behind = toWorld(at, { x: -side.x / 2, z: 0 });
        outcomes.add(`${canReach(actor, edge)} ${side.x !== 0 && canReach(actor, behind)}`);
      }
      world.remove(wall);
    }
    expect([...outcomes]).toEqual(["true false"]);
  },
);
