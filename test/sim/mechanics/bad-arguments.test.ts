import * as sim from "keelson/sim";
import { describe, expect, test } from "vitest";
import { steeredBoat } from "../scenes.ts";

describe("an unsound argument", () => {
  test.each([
    [/hot_spring \d+ the capacity -1/, ({ pool }) => sim.setPoolCapacity(pool, -1)],
    [/hot_spring \d+ the capacity 1.5/, ({ pool }) => sim.setPoolCapacity(pool, 1.5)],
    [/chair \d+: sockets.0.x/, ({ chair }) => sim.setSockets(chair, [{ name: "far", x: 99 }])],
    [/chair \d+: .*share a name/, ({ chair }) => sim.setSockets(chair, [{ name: "a" }, { name: "a" }])],
    [/boat \d+ .* max/, ({ boat }) => sim.resetHealth(boat, 0)],
    [/boat \d+ .* value/, ({ boat }) => sim.setHealth(boat, Number.NaN)],
    [/boat \d+ .* amount/, ({ boat }) => sim.changeHealth(boat, "5")],
    [/boat \d+ full/, ({ boat }) => sim.setFull(boat, 1)],
    [/boat \d+ near/, ({ boat }) => sim.igniteDeck(boat, { x: Number.NaN, z: 0 })],
    [/player \d+ .* heading/, ({ sailor }) => sim.steerHeading(sailor, Number.NaN)],
    [/player \d+ .* point/, ({ sailor }) => sim.steerAt(sailor, { x: Number.NaN, z: 0 })],
    [/chair \d+: .* pose/, ({ sailor, chair }) => sim.startOccupy(sailor, chair, { pose: "handstand" })],
    [/chair \d+ is not a platform/, ({ chair }) => sim.updateRiders(chair)],
  ])("throws %s, and changes nothing", (message, call) => {
    const scene = steeredBoat();
    const things = { chair: scene.fit("chair"), pool: scene.fit("hot_spring", 0, 2.5) };
    const before = scene.world.hash();
    expect(() => call({ ...scene, ...things })).toThrow(message);
    expect(scene.world.hash()).toBe(before);
  });
});
