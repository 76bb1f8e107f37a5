import { distance, loadWorld } from "keelson/sim";
import { expect, test } from "vitest";
import plugin from "../../examples/ferry.ts";
import { coast, isAshore, listen, playerAt, until } from "../sim/scenes.ts";

const plugins = [plugin];
const QUAY = { x: 3.3, z: 0 };

function crossing(route = "30,0 0,30") {
  const world = coast({ plugins });
  return { world, ferry: world.spawn("ferry", { ...QUAY, properties: { route } }), heard: listen(world) };
}

test("a passenger boards at one stop, and hops off at another", () => {
  const { world, ferry, heard } = crossing();
  const passenger = playerAt(world, { x: -2, z: 0 });
  world.move(passenger, 1, 0);
  until(world, () => passenger.platform === ferry, 60);
  world.move(passenger, 0, 0);
  until(world, () => heard("ferry_arrived").length === 3);
  world.move(passenger, -1, 0);
  until(world, () => isAshore(passenger) && !passenger.hasTag("hopping"), 60);
  expect(passenger.z).toBeCloseTo(30);
});

test("it waits 5 s at each stop, goes at 3 u/s, and starts over", () => {
  const { world, ferry, heard } = crossing("30,0");
  world.step();
  expect(until(world, () => !ferry.hasTag("ferry_docked"))).toBe(150);
  expect(Math.abs(until(world, () => ferry.hasTag("ferry_docked")) - 300)).toBeLessThanOrEqual(1);
  until(world, () => heard("ferry_arrived").length === 3);
  expect([heard("ferry_arrived").map(({ data }) => data.stop), ferry.position]).toEqual([[0, 1, 0], QUAY]);
});

test("boats make way for it, and it goes on through a save", () => {
  const { world, ferry } = crossing();
  const boat = world.spawn("boat", { x: 15, z: 1 });
  world.run({ seconds: 7 });
  const loaded = loadWorld(world.save(), { plugins });
  for (let tick = 0; tick < 300; tick++) {
    for (const each of [world, loaded]) each.step();
    expect(distance(boat, ferry)).toBeGreaterThanOrEqual(7);
  }
  expect(loaded.hash()).toBe(world.hash());
});

test("a route that is not pairs of numbers is refused", () => {
  expect(() => crossing("north")).toThrow(/route/);
});
