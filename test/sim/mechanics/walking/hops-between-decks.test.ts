import {
  createWorld,
  distance,
  embark,
  polar,
  setBrake,
  TICK_S,
  toLocal,
  toWorld,
  velocityOf,
} from "keelson/sim";
import { describe, expect, test } from "vitest";
import { coast, playerAt, until } from "../../scenes.ts";
import { FAR, inFlight, land, ORIGIN, pair } from "./hop-scenes.ts";

const HEADINGS = [0, 0.9, Math.PI / 2, 2.5, Math.PI, -2];

/** Walks the sailor across, and gives its path as the first deck sees it. */
function cross({ world, from, to, sailor, step }) {
  world.move(sailor, to.x - from.x, to.z - from.z);
  const path = [];
  while (sailor.platform !== to && path.length < 60) {
    step();
    path.push({ x: sailor.position.x - from.x, z: sailor.position.z - from.z });
  }
  expect(sailor.platform).toBe(to);
  return path;
}

function expectSamePath(path, atRest) {
  expect(path).toHaveLength(atRest.length);
  expect(Math.max(...path.map((point, tick) => distance(point, atRest[tick])))).toBeLessThan(1e-6);
}

describe("a hop between decks that move alike", () => {
  test.each([
    ["boat", 10],
    ["own deck", 3],
    ["own deck", 45],
  ])("takes the same path as at rest, for a %s at %d u/s in any direction", (kind, speed) => {
    const atRest = cross(pair(kind, 0.3, () => ORIGIN));
    for (const heading of HEADINGS)
      expectSamePath(cross(pair(kind, 0.3, () => polar(ORIGIN, heading, speed))), atRest);
  });

  test.each([
    ["turn hard", (tick) => polar(ORIGIN, tick / 5, 20)],
    ["go about in mid-flight", (tick) => ({ x: tick < 17 ? 12 : -12, z: 0 })],
    ["stop dead in mid-flight", (tick) => ({ x: tick < 17 ? -12 : 0, z: 0 })],
  ])("takes the same path when both %s", (_, velocity) => {
    expectSamePath(cross(pair("own deck", 0, velocity)), cross(pair("own deck", 0, () => ORIGIN)));
  });

  test.each([
    [20, 0.6],
    [10, 1.2],
    [10, -1.2],
    [20, 1.5],
    [0, 1],
  ])("takes the same path between decks that go round a bend of %d u at %d rad/s", (bend, rate) => {
    const pathAt = (radiansPerSecond, gap) => {
      const world = coast();
      const decks = [0, 8 + gap].map((x) => world.spawn("deck", { x: FAR.x + x, z: 0 }));
      const centre = { x: FAR.x + 4, z: bend };
      const hopper = playerAt(world, { x: FAR.x + 3.6, z: 0.5 });
      const step = () => {
        const turn = { ...centre, rotation: radiansPerSecond * TICK_S };
        for (const deck of decks)
          deck.moveTo(
            toWorld(turn, { x: deck.x - centre.x, z: deck.z - centre.z }),
            deck.rotation + turn.rotation,
          );
        world.step();
        return toLocal(decks[0], hopper.position);
      };
      step();
      expect(embark(hopper, decks[1])).toBeUndefined();
      const path = [];
      while (hopper.hasTag("hopping")) path.push(step());
      expect(hopper.platform).toBe(decks[1]);
      return path;
    };
    for (const gap of [1, 2.8]) expectSamePath(pathAt(rate, gap), pathAt(0, gap));
  });

  test("works between decks that spin as they sail", () => {
    cross(pair("boat", 0, () => ({ x: 10, z: 0 }), { spin: 1 }));
  });

  test("reaches the boat ahead in a convoy under sail", () => {
    const world = createWorld({ map: "open-sea" });
    const [behind, ahead] = [200, 209].map((x) => world.spawn("boat", { x, z: 0 }));
    for (const boat of [behind, ahead])
      for (const z of [-2, 2]) world.spawn("malbatross_mast", { x: boat.x, z, properties: { open: true } });
    const sailor = playerAt(world, behind);
    world.run({ seconds: 20 });
    expect(velocityOf(behind).x).toBeCloseTo(6.8);
    world.move(sailor, 1, 0);
    until(world, () => sailor.platform === ahead, 40);
  });

  test.each([
    ["is stopped", (boat) => setBrake(boat, "net", true)],
    ["is teleported", (boat) => boat.teleport({ x: 900, z: 0 })],
    ["is removed", (boat) => boat.world.remove(boat)],
  ])("goes on when the deck that it left %s", (_, mishap) => {
    const { from, to, sailor } = pair("boat", 0, () => ({ x: 10, z: 0 }));
    sailor.moveTo({ x: 3.6, z: 0 });
    inFlight(sailor, to);
    mishap(from);
    land(sailor);
    expect(sailor.platform).toBe(to);
  });
});
