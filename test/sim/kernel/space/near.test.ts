import { loadWorld, stow, unstow } from "keelson/sim";
import { expect, test } from "vitest";
import { coast, crewedBoat, OFFSHORE } from "../../scenes.ts";

test("near finds riders and things ashore by their place in the world, and nothing stowed", () => {
  const { world, boat, sailor, fit } = crewedBoat({ at: { x: 4.5, z: 0 } });
  const [chair, rock] = [fit("chair", -3, 0), world.spawn("stool", { x: -1, z: 0 })];
  expect(world.near({ x: 0, z: 0 }, 2)).toEqual([chair, rock]);
  expect(world.near({ x: 0, z: 0 }, 5)).toEqual([boat, sailor, chair, rock]);
  stow(chair);
  expect(world.near({ x: 0, z: 0 }, 2)).toEqual([rock]);
  unstow(chair, { x: 2, z: 0 });
  expect(chair.platform).toBe(boat);
});

test("count gives as many as around finds", () => {
  const world = coast();
  for (let at = 0; at < 20; at++) world.spawn("raft", { x: OFFSHORE.x + 9 * at, z: OFFSHORE.z });
  const { platforms } = world.space;
  const reaches = [0, 10, 40, 100, 5000];
  const counts = reaches.map((reach) => platforms.count(OFFSHORE, reach));
  expect(counts).toEqual(reaches.map((reach) => platforms.around(OFFSHORE, reach).length));
  expect(new Set(counts).size).toBe(reaches.length);
});

test("ridersWith follows a tag as riders gain it, lose it, come and go, however many tags are asked for", () => {
  const world = coast();
  const boat = world.spawn("boat", OFFSHORE);
  const logs = [0, 1, 2].map(() => world.spawn("log", OFFSHORE));
  const tags = Array.from({ length: 12 }, (_, at) => `tag${at}`);
  for (let round = 0; round < 300; round++) {
    const [log, tag] = [world.random.pick(logs), world.random.pick(tags)];
    if (round % 10 === 0) log.teleport(log.platform ? { x: 0, z: 0 } : OFFSHORE);
    else log.setTag(tag, !log.hasTag(tag));
    for (const each of [tag, "tag0", world.random.pick(tags)])
      expect(boat.ridersWith(each)).toEqual(boat.riders.filter((rider) => rider.hasTag(each)));
  }
});

test("overhang covers a rider with a shape as it moves or grows, as its deck shrinks, and after a load", () => {
  const world = coast();
  const deck = world.spawn("deck", { ...OFFSHORE, properties: { radius: 8 } });
  expect(world.space.overhang).toBeUndefined();
  const wall = world.spawn("wall", { ...OFFSHORE, properties: { shape: "-1,-1 1,-1 1,1 -1,1" } });
  expect(world.space.overhang).toBeCloseTo(0);
  const changes = [() => wall.moveTo({ x: 7, z: 0 }), () => (wall.radius = 4), () => (deck.radius = 7.5)];
  for (const change of changes) {
    change();
    expect(world.space.overhang).toBeCloseTo(wall.x + wall.radius - deck.radius);
  }
  expect(loadWorld(world.save()).space.overhang).toBeCloseTo(3.5);
});
