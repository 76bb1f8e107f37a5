import { damageSector, igniteDeck, puncture, pushBoat, setShape, shapeOf } from "keelson/sim";
import { describe, expect, test } from "vitest";
import { box, slowGap } from "../../../shared/shape/slow.ts";
import { all, crewedBoat, equip, healthOf, OK, until } from "../../scenes.ts";

describe("a shaped hull", () => {
  test("has its leaks and fires on deck, and its bumpers on the rim, where they take a hit", () => {
    const { world, boat, sailor } = crewedBoat({ at: { x: 20, z: 0 } });
    setShape(boat, [box(-8, -1.5, 8, 1.5)]);
    for (let sector = 1; sector <= 6; sector++) damageSector(boat, sector, 1);
    puncture(boat, { x: 20, z: 6 }, "small");
    while (!igniteDeck(boat, boat));
    const marks = [...all(world, "boat_leak"), ...all(world, "deck_fire")];
    expect(marks.map((mark) => mark.platform === boat && slowGap(shapeOf(boat), mark) < 0)).toEqual(
      Array(12).fill(true),
    );
    for (const mark of marks) world.remove(mark);

    sailor.teleport({ x: 13.5, z: 0 });
    equip(sailor, "shell_bumper_kit");
    expect(world.act(sailor, "place", { item: "shell_bumper_kit", x: 12, z: 0 })).toEqual(OK);
    const [bumper] = all(world, "shell_bumper");
    expect([bumper.x, bumper.z]).toEqual([expect.closeTo(-7.9), expect.closeTo(0)]);
    const health = healthOf(boat);
    pushBoat(boat, { x: -5, z: 0 });
    until(world, () => healthOf(bumper) < 40);
    expect(healthOf(boat)).toBe(health);
  });
});
