import { definePlugin, distance, lockPlace, startOccupy } from "keelson/sim";
import { expect, test } from "vitest";
import { ASHORE, coast, OFFSHORE, playerAt } from "../../scenes.ts";

function seated({ locked, plugins = [] }) {
  const world = coast({ plugins });
  const boat = world.spawn("boat", OFFSHORE);
  const chair = world.spawn("chair", { x: ASHORE.x + 1, z: 0 });
  const sitter = playerAt(world, ASHORE);
  startOccupy(sitter, chair);
  world.run({ seconds: 1 });
  if (locked) lockPlace(sitter);
  return { world, boat, chair, sitter };
}

test.each([
  ["on land", { x: -30, z: 20 }],
  ["on to a deck", OFFSHORE],
])("a locked sitter goes with a chair that is teleported %s", (_, to) => {
  const { world, chair, sitter } = seated({ locked: true });
  const { teleports } = sitter;
  chair.teleport(to);
  world.run({ seconds: 1 });
  expect([sitter.occupying?.host.id, sitter.platform?.id]).toEqual([chair.id, world.platformAt(to)?.id]);
  expect([sitter.hasTag("place_locked"), sitter.teleports]).toEqual([true, teleports + 1]);
  expect(distance(sitter.position, to)).toBeLessThan(0.01);
});

test.each([
  ["is not locked in", { locked: false }],
  [
    "may not board the deck",
    {
      locked: true,
      plugins: [
        definePlugin({
          name: "guard",
          whyNotBoard: (who) => (who.hasTag("player") ? "unsuitable" : undefined),
        }),
      ],
    },
  ],
])("a sitter who %s stays behind", (_, options) => {
  const { world, chair, sitter } = seated(options);
  chair.teleport(OFFSHORE);
  world.run({ seconds: 1 });
  expect([sitter.occupying?.host.id, sitter.hasTag("place_locked")]).toEqual([undefined, false]);
  expect(distance(sitter.position, ASHORE)).toBeLessThan(3);
});
