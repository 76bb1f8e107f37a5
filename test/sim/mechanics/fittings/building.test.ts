import { expect, test } from "vitest";
import { crewedBoat, equip, OK, refused } from "../../scenes.ts";

test("a mast is not built on another player, and its builder steps out of its way", () => {
  const { world, sailor, board } = crewedBoat();
  equip(sailor, "mast_kit");
  const place = ({ position }) => world.act(sailor, "place", { item: "mast_kit", ...position });
  expect([place(board(2, 0)), place(sailor)]).toEqual([refused("no_room"), OK]);
  expect(Math.hypot(sailor.x, sailor.z)).toBeCloseTo(0.7);
});
