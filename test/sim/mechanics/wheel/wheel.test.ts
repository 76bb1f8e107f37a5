import { Boat, distance, ignite, SteeringWheel, sailorOf, takeWheel } from "keelson/sim";
import { expect, test } from "vitest";
import { ashore, listen, OK, on, refused, steeredBoat, until } from "../../scenes.ts";

const SOUTH = { x: 100, z: 50 };
const NORTH = { x: 100, z: -50 };

test("the helmsman is pinned to the wheel, and both are tagged", () => {
  const { world, sailor, wheel } = steeredBoat();
  world.run({ seconds: 1 });
  expect(distance(sailor, wheel)).toBe(0);
  expect([sailor.hasTag("steeringboat"), wheel.hasTag("occupied"), wheel.hasTag("steeringwheel")]).toEqual([
    true,
    true,
    true,
  ]);
});

test("an order turns the rudder, and stopturning comes once", () => {
  const { world, boat, sailor } = steeredBoat();
  const heard = listen(world);
  expect(world.act(sailor, "steer", NORTH)).toEqual(OK);
  expect([sailor.hasTag("turning_left"), boat.hasTag("boat_turning")]).toEqual([true, true]);
  world.run({ seconds: 10 });
  const counts = [
    heard("set_heading", sailor),
    heard("stopturning", boat),
    heard("playerstopturning", sailor),
  ];
  expect(counts.map((events) => events.length)).toEqual([1, 1, 1]);
  expect(boat.tags).not.toContain("boat_turning");
});

test("an order at the boat's own centre is ignored", () => {
  const { world, boat, sailor } = steeredBoat();
  world.act(sailor, "steer", SOUTH);
  world.act(sailor, "steer", boat.position);
  expect(boat.get(Boat).rudderTarget).toBeCloseTo(Math.PI / 2);
});

test.each([
  ["release", 0, ({ world, sailor }) => world.act(sailor, "release")],
  ["a step", 0, ({ world, sailor }) => world.move(sailor, 1, 0)],
  ["another action", 0, ({ world, sailor }) => world.act(sailor, "drop", { item: "oar" })],
  ["the sailor's removal", 0, ({ world, sailor }) => world.remove(sailor)],
  ["fire", 1, ({ wheel }) => ignite(wheel)],
  ["the wheel's removal", 1, ({ world, wheel }) => world.remove(wheel)],
  ["the loss of its ability", 1, ({ wheel }) => wheel.drop(SteeringWheel)],
])("%s frees the wheel and stops the rudder, with %d stop_steering_boat", (_, events, end) => {
  const scene = steeredBoat();
  const { world, boat, sailor, wheel } = scene;
  world.act(sailor, "steer", SOUTH);
  world.run({ seconds: 1 });
  const heard = listen(world);
  end(scene);
  world.run({ seconds: 4 });
  expect([sailorOf(wheel), wheel.hasTag("occupied")]).toEqual([undefined, false]);
  expect(boat.get(Boat).rudder).toBeLessThan(0.6);
  expect(heard("stop_steering_boat")).toHaveLength(events);
});

test("many stints at a wheel leave nothing behind", () => {
  const { world, sailor, wheel } = steeredBoat();
  for (let stint = 0; stint < 20; stint++) {
    world.act(sailor, "release");
    world.act(sailor, "take_wheel", on(wheel));
  }
  const heard = listen(world);
  world.act(sailor, "steer", SOUTH);
  world.run({ seconds: 5 });
  expect(heard("playerstopturning")).toHaveLength(1);
});

test("switching wheels keeps the order, and with two helmsmen the latest wins", () => {
  const { world, boat, sailor, wheel, fit, board } = steeredBoat();
  world.act(sailor, "steer", SOUTH);
  world.act(sailor, "take_wheel", on(fit("steering_wheel", 0, 1)));
  expect(boat.get(Boat).rudderTarget).toBeCloseTo(Math.PI / 2);
  const mate = board();
  world.act(mate, "take_wheel", on(wheel));
  world.act(mate, "steer", NORTH);
  expect(boat.get(Boat).rudderTarget).toBeCloseTo(-Math.PI / 2);
});

test("the library refuses a wheel that is taken, burning or burnt", () => {
  const { world, wheel, board } = steeredBoat();
  const mate = board();
  expect(takeWheel(mate, wheel)).toBe("occupied");
  ignite(wheel);
  expect(takeWheel(mate, wheel)).toBe("burning");
  expect(until(world, () => wheel.hasTag("burnt"))).toBe(300);
  expect(takeWheel(mate, wheel)).toBe("burnt");
});

test("a wheel ashore steers nothing", () => {
  const { world, thing, player } = ashore("steering_wheel");
  world.act(player, "take_wheel", on(thing));
  expect(world.act(player, "steer", SOUTH)).toEqual(refused("not_aboard"));
});

test("a helmsman whose boat is removed gets stop_steering_boat, once", () => {
  const { world, boat, sailor } = steeredBoat();
  const heard = listen(world);
  world.remove(boat);
  expect(heard("stop_steering_boat", sailor).length).toBe(1);
});
