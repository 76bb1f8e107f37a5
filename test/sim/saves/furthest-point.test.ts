import * as sim from "keelson/sim";
import { expect, test } from "vitest";
import { reload } from "../../chaos/reload.ts";
import { boatAtRest } from "../late-work.ts";
import { ASHORE, ashore, coast, OFFSHORE } from "../scenes.ts";

test("what the rules move stops at the furthest point that a save can hold", () => {
  const { world, boat, fit } = boatAtRest();
  boat.drop(sim.Boat);
  const oar = fit("oar", 3, 0);
  boat.moveTo({ x: 1e7, z: 0 });
  world.remove(boat);
  world.step();
  expect(reload(world).entity(oar.id).x).toBe(1e7);
});

test("what is put just past the furthest point stops there, and anything further is refused", () => {
  const world = coast();
  const beside = { x: sim.MAX_COORDINATE_U + 3, z: 0 };
  const [spawned, moved] = [world.spawn("chair", beside), world.spawn("chair", ASHORE)];
  moved.teleport(beside);
  expect([spawned.x, moved.x]).toEqual([1e7, 1e7]);
  expect(() => moved.moveTo({ x: 2e7, z: 0 })).toThrow(/Cannot move chair/);
});

test("a leap at a goal past the furthest point stops there", () => {
  const { world, thing, player } = ashore("chair");
  thing.moveTo(thing, Math.PI / 4);
  sim.startOccupy(player, thing);
  player.add(sim.Leap, { way: "on", goal: { x: 1e7, z: 1e7 }, ticksLeft: 1 });
  world.step();
  expect(player.z).toBe(1e7);
});

test("flotsam that cannot be pushed past the furthest point comes aboard", () => {
  const world = coast();
  const oar = world.spawn("oar", OFFSHORE);
  oar.moveTo({ x: 1e7, z: 0 });
  world.step();
  const deck = world.spawn("locator", { x: 1e7 - 1, z: 0 });
  deck.add(sim.WalkablePlatform);
  world.step();
  expect(oar.platform).toBe(deck);
});

test("a location on a deck at the furthest point stays within what a save can hold", () => {
  const { world, boat, sailor } = boatAtRest();
  boat.drop(sim.Boat);
  sailor.moveTo({ x: 3, z: 0 });
  sim.rememberLocation(sailor, "home", sailor.position);
  boat.moveTo({ x: 1e7, z: 0 });
  world.remove(boat);
  expect(sim.locationOf(reload(world).entity(sailor.id), "home").x).toBe(1e7);
});

test("a hop that drifts past the furthest point stays within what a save can hold", () => {
  const { world, player } = ashore("locator");
  player.edit(sim.Walker).hop = {
    deck: null,
    aim: ASHORE,
    windUp: 0,
    takeOff: player.position,
    from: null,
    drift: { x: 6e8, z: 0 },
  };
  world.step();
  expect(reload(world).entity(player.id).get(sim.Walker).hop.takeOff.x).toBe(1e7);
});
