import { definePlugin, startOccupy } from "keelson/sim";
import { describe, expect, test } from "vitest";
import { coast, isAshore, playerAt, until } from "../../scenes.ts";

describe.each([
  ["keeps off one that it refuses", false],
  ["lets on any other", true],
])("a plugin's whyNotBoard %s", (_, admitted) => {
  const tickets = definePlugin({
    name: "tickets",
    whyNotBoard: (entity) => (entity.hasTag("banned") ? "unsuitable" : undefined),
  });

  function quay() {
    const world = coast({ plugins: [tickets] });
    const boat = world.spawn("boat", { x: 4.3, z: 0 });
    const player = playerAt(world, { x: -1, z: 0 });
    player.setTag("banned", !admitted);
    function check() {
      world.run({ seconds: 1 });
      expect([player.platform === boat, isAshore(player)]).toEqual([admitted, !admitted]);
    }
    return { world, boat, player, check };
  }

  test("by a hop", () => {
    const { world, player, check } = quay();
    world.move(player, 1, 0);
    world.run({ seconds: 1 });
    world.move(player, 0, 0);
    check();
  });

  test("by a seat", () => {
    const { world, player, check } = quay();
    const chair = world.spawn("chair", { x: 2, z: 0 });
    world.step();
    expect(startOccupy(player, chair)).toBe(admitted ? undefined : "unsuitable");
    check();
  });

  test("by logging in", () => {
    const { world, boat, player, check } = quay();
    player.removeTag("banned");
    player.teleport(boat);
    until(world, () => player.platform === boat, 1);
    world.leave(player);
    until(world, () => player.inLimbo);
    player.setTag("banned", !admitted);
    expect(world.join(player.name)).toBe(player);
    check();
  });

  test("by an operator's move", () => {
    const { world, player, check } = quay();
    world.command({ type: "update", id: player.id, to: { x: 4, z: 0 } });
    check();
  });
});
