import { toWorld } from "keelson/sim";
import { describe, expect, test } from "vitest";
import { OK, on, playerAt, refused } from "../../scenes.ts";
import { galleon } from "../boats/scenes.ts";

describe("a shaped hull", () => {
  test("is not rowed through its cabin's wall", () => {
    const { world, boat, board } = galleon();
    const rower = board(-5, 0);
    const row = (x, z) => world.act(rower, "row", toWorld(boat, { x, z }));
    expect([row(-5, 9), row(20, 0.5)]).toEqual([refused("blocked"), OK]);
  });

  test.each([
    [3.1, refused("blocked")],
    [3.4, refused("blocked")],
    [4, OK],
  ])("is rowed only if the oar is clear of a breakwater %d u from its centre line", (z, answer) => {
    const { world, boat, board } = galleon();
    world.spawn("wall", { ...toWorld(boat, { x: 0, z }), properties: { shape: "-2,0 2,0 2,0.1 -2,0.1" } });
    expect(world.act(board(0, 2), "row", toWorld(boat, { x: 0, z: 9 }))).toEqual(answer);
  });

  test("is rowed and repaired by its outline", () => {
    const { world, boat, sailor } = galleon({ x: 7, z: 0, rotation: Math.PI / 2 });
    expect([5, 3].map((x) => world.act(sailor, "row", { x, z: 0 }))).toEqual([refused("on_deck"), OK]);
    boat.emit("on_collide", { ...toWorld(boat, { x: 8, z: 0 }), speed: 1.5, alignment: 1, other: null });
    const wright = playerAt(world, { x: -0.5, z: 0 });
    expect(world.act(wright, "repair", on(boat))).toEqual(refused("out_of_reach"));
    boat.teleport({ x: 4, z: 6 });
    expect(world.act(wright, "repair", on(boat))).toEqual(OK);
  });
});
