import { motionOf, pushBoat, Spin, startOccupy, stow, unstow, WalkablePlatform } from "keelson/sim";
import { expect, test } from "vitest";
import { ASHORE, coast, crewedBoat, OFFSHORE, reloaded } from "../../scenes.ts";

const manifest = (ship) =>
  ship.riders.map(({ id, x, z, rotation, occupying }) => ({ id, x, z, rotation, host: occupying?.host.id }));

function ladenGalleon() {
  const world = coast();
  const ship = world.spawn("galleon", OFFSHORE);
  const [chair, hand] = ["chair", "deckhand"].map((prefab) => world.spawn(prefab, { x: 104, z: 1 }));
  world.spawn("boards", { x: 103, z: -1 });
  startOccupy(hand, chair);
  world.run({ seconds: 1 });
  return { world, ship, chair, hand, aboard: manifest(ship) };
}

test("all aboard a stowed galleon goes with it, is saved so, and returns in its place", () => {
  const { world, ship, chair, hand, aboard } = ladenGalleon();
  expect([aboard.length > 4, hand.occupying?.host.id]).toEqual([true, chair.id]);
  expect(stow(ship)).toBeUndefined();
  world.run({ seconds: 5 });
  expect(world.near(OFFSHORE, 30)).toEqual([]);
  expect(ship.riders.every(({ inLimbo }) => inLimbo)).toBe(true);

  const [copy, twin] = reloaded(world, ship);
  for (const [each, hull] of [
    [world, ship],
    [copy, twin],
  ]) {
    unstow(hull, { x: 300, z: 50 });
    each.run({ seconds: 1 });
    expect(manifest(hull)).toEqual(aboard);
    expect(each.near({ x: 300, z: 50 }, 30).length).toBe(aboard.length + 1);
  }
  expect([copy.warnings, copy.hash()]).toEqual([[], world.hash()]);
});

test("a platform with a player aboard is not stowed, and sails on", () => {
  const { world, boat, sailor } = crewedBoat();
  pushBoat(boat, { x: 3, z: 0 });
  const before = world.hash();
  expect([stow(boat), world.hash()]).toEqual(["occupied", before]);
  world.step();
  expect([sailor.platform?.id, boat.x > OFFSHORE.x]).toEqual([boat.id, true]);
});

test("a platform is not stowed in something aboard it, before or after it is stowed", () => {
  const { ship, chair } = ladenGalleon();
  expect(stow(ship, chair)).toBe("occupied");
  stow(ship);
  expect(() => stow(ship, chair)).toThrow("inside itself");
});

test.each([
  ["is removed", ({ world, ship }) => world.remove(ship)],
  ["loses its holder", ({ world, ship }) => world.remove(ship.holder)],
  [
    "stops being one, and is removed",
    ({ world, ship }) => [ship.drop(WalkablePlatform), world.step(), world.remove(ship)],
  ],
])("nothing aboard is left behind when a stowed platform %s", (_, lose) => {
  const scene = ladenGalleon();
  const { world, ship, aboard } = scene;
  stow(ship, world.spawn("stool", ASHORE));
  lose(scene);
  world.step();
  expect(aboard.filter(({ id }) => world.entity(id))).toEqual([]);
});

test("a stowed platform that shrinks, or has less room, loses nothing until it returns", () => {
  const { world, ship, hand, aboard } = ladenGalleon();
  stow(ship);
  ship.radius /= 2;
  ship.edit(WalkablePlatform).capacity = 0;
  world.run({ ticks: 2 });
  expect(manifest(ship)).toEqual(aboard);
  unstow(ship, OFFSHORE);
  world.run({ ticks: 2 });
  expect(hand.platform).toBeUndefined();
  const fittings = aboard.map(({ id }) => world.entity(id)).filter((each) => each?.hasTag("fitting"));
  expect(fittings.filter(({ platform }) => !platform)).toEqual([]);
});

test.each([
  ["unstow", unstow],
  ["teleport", (entity, point) => entity.teleport(point)],
])("%s takes one thing off a stowed platform", (_, takeOff) => {
  const { world, ship, chair, hand } = ladenGalleon();
  stow(ship);
  takeOff(chair, ASHORE);
  world.run({ seconds: 2 });
  expect([chair.inLimbo, chair.platform?.id, chair.position]).toEqual([false, undefined, ASHORE]);
  expect([hand.inLimbo, hand.platform?.id, hand.occupying?.host.id]).toEqual([true, ship.id, undefined]);
  expect(reloaded(world)[0].hash()).toBe(world.hash());
});

test("a stowed deck is at rest whatever turns it, and has its true motion from the tick after its return", () => {
  const world = coast();
  const deck = world.spawn("deck", { ...OFFSHORE, properties: { shape: "-2,-2 2,-2 2,2 -2,2" } });
  deck.add(Spin, { radiansPerSecond: 1 });
  world.step();
  stow(deck);
  world.run({ seconds: 1 });
  expect(motionOf(deck)).toEqual({ x: 0, z: 0, rotation: 0 });
  unstow(deck, { x: 200, z: 0 });
  world.step();
  expect(motionOf(deck)).toEqual({ x: 0, z: 0, rotation: expect.closeTo(1) });
});
