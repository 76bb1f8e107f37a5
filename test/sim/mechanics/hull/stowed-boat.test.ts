import {
  igniteDeck,
  Occupier,
  puncture,
  putInCage,
  startLowering,
  stow,
  unstow,
  velocityOf,
} from "keelson/sim";
import { expect, test } from "vitest";
import { ASHORE, coast, field, healthOf, OFFSHORE, playerAt, reloaded } from "../../scenes.ts";

const beside = (x) => ({ x: OFFSHORE.x + x, z: 0 });
const ELSEWHERE = { x: 20, z: 0 };

function emptyBoat(options) {
  const world = coast(options);
  return { world, boat: world.spawn("boat", OFFSHORE) };
}

test.each([
  ["leak", 1, (boat) => puncture(boat, beside(2), "medium")],
  ["fire", 5, (boat) => igniteDeck(boat, OFFSHORE)],
])("a %s costs a stowed boat nothing, and %s a second once it is back", (_, loss, harm) => {
  const scene = emptyBoat();
  harm(scene.boat);
  stow(scene.boat);
  scene.world.run({ seconds: 5 });
  const [world, boat] = reloaded(scene.world, scene.boat);
  expect([healthOf(boat), world.hash()]).toEqual([200, scene.world.hash()]);
  unstow(boat, ELSEWHERE);
  world.run({ seconds: 3 });
  expect(healthOf(boat)).toBeCloseTo(200 - 3 * loss);
});

test("an item that plugs a leak stays on it while the boat is stowed", () => {
  const { world, boat } = emptyBoat();
  const [leak, log] = [puncture(boat, beside(2), "small"), world.spawn("log", beside(2))];
  world.step();
  stow(boat);
  world.run({ seconds: 30 });
  unstow(boat, ELSEWHERE);
  world.step();
  expect([field(leak, "leak"), log.x]).toEqual(["small_leak_plugged", 2]);
});

test("an anchor that comes back over deeper water falls on, and an open sail pulls again", () => {
  const { world, boat } = emptyBoat({ far: "shallow", near: "deep" });
  const anchor = world.spawn("anchor", { ...beside(1), properties: { lowered: true } });
  world.spawn("mast", { ...beside(-1), properties: { open: true } });
  stow(boat);
  world.run({ seconds: 3 });
  expect(boat.position).toEqual(OFFSHORE);
  unstow(boat, ELSEWHERE);
  world.run({ seconds: 3 });
  expect([field(anchor, "anchorLine"), anchor.hasTag("anchor_lowered")]).toEqual([8, true]);
  expect(velocityOf(boat).x).toBeGreaterThan(0);
});

test("the claw of a stowed boat catches nothing", () => {
  const { world, boat } = emptyBoat();
  const [winch, chest] = [world.spawn("winch", beside(2)), world.spawn("sunken_chest", beside(3))];
  startLowering(winch);
  stow(boat);
  world.run({ seconds: 10 });
  expect(chest.inLimbo).toBe(false);
});

test("neither a claw nor a cage takes a boat with a player aboard", () => {
  const { world, boat } = emptyBoat();
  const [winch, chest] = [world.spawn("winch", beside(1)), world.spawn("sunken_chest", beside(3))];
  playerAt(world, beside(-2));
  boat.addTag("salvage");
  boat.add(Occupier);
  expect(putInCage(world.spawn("cage", { ...ASHORE, properties: { type: "boat" } }), boat)).toBe(
    "unsuitable",
  );
  startLowering(winch);
  world.run({ seconds: 10 });
  expect([boat.inLimbo, winch.held]).toEqual([false, [chest]]);
});
