import { distance, loadWorld } from "keelson/sim";
import { expect, test } from "vitest";
import carousel from "../../examples/carousel.ts";
import { ASHORE, coast, field, isAshore, listen, OK, on, playerAt, refused, until } from "../sim/scenes.ts";

const plugins = [carousel];

function fair() {
  const world = coast({ plugins });
  const ride = world.spawn("carousel", ASHORE);
  const child = playerAt(world, { x: -14, z: 0 });
  world.move(child, -1, 0);
  until(world, () => child.platform === ride);
  world.move(child, 0, 0);
  return { world, ride, child };
}

test("a player hops on, takes a horse, is carried round, and hops off", () => {
  const { world, ride, child } = fair();
  const heard = listen(world);
  expect(world.act(child, "start_ride", on(ride))).toEqual(refused("nobody_seated"));
  expect(world.act(child, "sit", on(ride))).toEqual(OK);
  expect(world.act(child, "start_ride", on(ride))).toEqual(OK);
  expect(world.act(child, "start_ride", on(ride))).toEqual(refused("already_done"));
  expect([field(child, "socket"), field(ride, "rides"), ride.hasTag("ride_running")]).toEqual([
    "bay",
    1,
    true,
  ]);

  world.run({ seconds: Math.PI / 0.8 });
  expect(distance(child.position, { x: ASHORE.x - 2.5, z: 0 })).toBeLessThan(0.2);
  until(world, () => !ride.hasTag("ride_running"));
  expect(heard("ride_over", ride).map(({ data }) => data)).toEqual([{ riders: 1 }]);
  expect(ride.rotation).toBeCloseTo(16 - 6 * Math.PI);
  world.move(child, 1, 0);
  until(world, () => isAshore(child) && !child.hasTag("hopping"));
});

test("it has four horses", () => {
  const { world, ride } = fair();
  const answers = Array.from({ length: 5 }, () => world.act(playerAt(world, ASHORE), "sit", on(ride)));
  expect(answers).toEqual([OK, OK, OK, OK, refused("occupied")]);
});

test("a ride goes on through a save", () => {
  const { world, ride, child } = fair();
  world.act(child, "sit", on(ride));
  world.act(child, "start_ride", on(ride));
  const loaded = loadWorld(world.save(), { plugins });
  for (const each of [world, loaded]) each.run({ seconds: 21 });
  expect([loaded.hash(), field(loaded.entity(ride.id), "rides")]).toEqual([world.hash(), 1]);
});
