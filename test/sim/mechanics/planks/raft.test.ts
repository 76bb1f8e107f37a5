import { carried, shapeOf, toWorld } from "keelson/sim";
import { describe, expect, test } from "vitest";
import { asText, box } from "../../../shared/shape/slow.ts";
import { all, crewedBoat, equip, field, OFFSHORE, OK, on, refused } from "../../scenes.ts";

describe("a plank raft", () => {
  function raft(at = OFFSHORE) {
    const scene = crewedBoat({ prefab: "plank_raft", at });
    const { world, boat, sailor } = scene;
    equip(sailor, "plank_kit", { count: 9 });
    equip(sailor, "hammer");
    const point = (x, z) => toWorld(boat, { x, z });
    sailor.teleport(point(1, 1));
    return {
      ...scene,
      point,
      place: (x, z) => world.act(sailor, "place", { item: "plank_kit", ...point(x, z) }),
      hammer: (x, z) => world.act(sailor, "hammer", on(boat, x === undefined ? {} : point(x, z))),
      kits: () =>
        field(
          carried(sailor).find(({ prefab }) => prefab === "plank_kit"),
          "count",
        ),
    };
  }

  test.each([0, 2])("grows by a square for each kit at its edge, when turned by %d", (rotation) => {
    const { world, boat, sailor, place, point, kits } = raft({ ...OFFSHORE, rotation });
    expect([place(1.2, 1.2), place(1, 0.2), place(3, 1), place(1, 1.9)]).toEqual([
      refused("no_room"),
      refused("no_room"),
      OK,
      OK,
    ]);
    expect([shapeOf(boat).slice(4), kits()]).toEqual([[box(2, 0, 4, 2), box(0, 2, 2, 4)], 7]);
    const way = point(9, 1);
    world.move(sailor, way.x - sailor.position.x, way.z - sailor.position.z);
    world.run({ seconds: 1 });
    expect([sailor.platform, sailor.x]).toEqual([boat, expect.closeTo(3.6)]);
  });

  test("refuses a plank that would overlap the shore, a rock or a hull, and keeps the kit", () => {
    const { world, boat, sailor, place, kits } = raft({ x: 3, z: 0 });
    world.spawn("sea_stack", { x: 6.5, z: 1, properties: { radius: 0.2 } });
    world.spawn("raft", { x: 3, z: 6 });
    sailor.teleport({ x: 3, z: 0.5 });
    expect([place(-2.2, 0.5), place(2.2, 0.5), place(0.5, 2.2)]).toEqual(Array(3).fill(refused("no_room")));
    expect([shapeOf(boat).length, kits(), boat.x]).toEqual([4, 9, 3]);
  });

  test("loses a plank to a hammer, which gives back the kit and drops who stood there", () => {
    const { boat, hammer, board, kits } = raft();
    const other = board(-1, 1);
    expect(hammer(-1, 1)).toEqual(OK);
    expect([shapeOf(boat).length, kits(), other.hasTag("drowning")]).toEqual([3, 10, true]);
  });

  test("is not hammered through a wall along a seam", () => {
    const { world, hammer } = raft();
    world.spawn("wall", { ...OFFSHORE, properties: { shape: asText([box(-0.2, -2, 0.2, 2)]) } });
    expect([hammer(-1, 1), hammer(-0.1, 1), hammer(1, -1)]).toEqual([
      refused("blocked"),
      refused("blocked"),
      OK,
    ]);
  });

  test("moves a bumper out to its new rim", () => {
    const { world, sailor, place, point } = raft();
    equip(sailor, "shell_bumper_kit");
    world.act(sailor, "place", { item: "shell_bumper_kit", ...point(2, 0) });
    expect([place(3, 1), place(2.5, -0.5)]).toEqual([OK, OK]);
    expect(all(world, "shell_bumper")[0].x).toBeCloseTo(3.9);
  });

  test("keeps its last plank and one that joins two parts, and an unaimed blow spares the one underfoot", () => {
    const { boat, sailor, hammer } = raft();
    expect([hammer(-1, 1), hammer(1, -1), hammer(9, 9)]).toEqual([
      OK,
      refused("plank_needed"),
      refused("wrong_target"),
    ]);
    expect([hammer(), hammer(), hammer()]).toEqual([OK, OK, refused("plank_needed")]);
    expect([shapeOf(boat), sailor.platform]).toEqual([[box(0, 0, 2, 2)], boat]);
  });
});
