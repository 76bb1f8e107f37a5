import {
  bearing,
  createWorld,
  defineComponent,
  definePlace,
  definePlugin,
  loadWorld,
  occupy,
  polar,
  release,
  stow,
  unstow,
  z,
} from "keelson/sim";
import { expect, test } from "vitest";
import { Random } from "../../../../server/sim/kernel/random.ts";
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
  const deck = world.spawn("boat", OFFSHORE);
  deck.radius = 8;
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

test.each([1, 2, 3])(
  "seed %i: a search round a platform finds what one round its point does, however things move",
  (seed) => {
    const world = coast();
    const random = new Random(seed);
    const spot = () => ({ x: 400 + random.between(0, 120), z: random.between(0, 120) });
    const things = ["raft", "raft", "raft", "boat", "sea_stack", "log"].map((prefab) =>
      world.spawn(prefab, spot()),
    );
    const headings = things.map(() => 0);
    const counts = new Set();
    for (let round = 0; round < 3000; round++) {
      const speed = [0.02, 0.3, 0.6, 2][Math.floor(round / 100) % 4];
      for (const [at, thing] of things.entries()) {
        if (thing.platform || thing.inLimbo) continue;
        if (random.next() < 0.01) headings[at] = bearing(thing, random.pick(things));
        // Some move in several short steps.
        for (let step = 0; step <= at % 3; step++)
          thing.moveTo(polar(thing, headings[at], speed / (1 + (at % 3))));
      }
      const [thing, luck] = [random.pick(things), random.next()];
      if (luck < 0.01) thing.inLimbo ? unstow(thing, spot()) : thing.teleport(spot());
      else if (luck < 0.015) thing.radius = random.between(1, 20);
      else if (luck < 0.017) stow(thing);
      for (const each of things) {
        const reach = random.between(0, 12);
        for (const index of [world.space.platforms, world.space.solids, world.space.others]) {
          const found = index.around(each, reach).map(String).join();
          if (found !== index.around({ x: each.x, z: each.z }, reach).map(String).join())
            expect.fail(`round ${round}`);
          counts.add(index.count(each, reach));
        }
      }
    }
    expect([...counts]).toEqual(expect.arrayContaining([0, 1, 2]));
  },
);

test("two platforms that close on each other find each other as soon as they are in reach", () => {
  const world = coast();
  const random = new Random(1);
  const [left, right] = [400, 440].map((x) => world.spawn("raft", { x, z: 0 }));
  const { platforms } = world.space;
  for (let round = 0; round < 200; round++) {
    left.teleport({ x: 400, z: 0 });
    right.teleport({ x: random.between(420, 440), z: 0 });
    expect(platforms.around({ ...left, x: right.x }, 1)).toEqual([right]);
    const step = random.between(0.01, 0.4);
    while (right.x - left.x > 5 + right.radius) {
      if (platforms.count(left, 5) !== 1) expect.fail("They are not in reach yet");
      left.moveTo({ x: left.x + step, z: 0 });
      right.moveTo({ x: right.x - step, z: 0 });
    }
    expect(platforms.count(left, 5)).toBe(2);
  }
});

test("ridersWith is up to date straight after whatever derives a tag has changed", () => {
  const Lamp = defineComponent({
    name: "lamp",
    data: z.object({ colour: z.string().default("") }),
    tags: { lamp: true, lit: ({ colour }) => colour !== "", "*_light": ({ colour }) => colour },
  });
  const Perch = definePlace({ name: "perch", tags: { perched: true } });
  const plugin = definePlugin({ name: "lamps", components: [Lamp], places: [Perch] });
  const world = createWorld({ map: "open-sea", plugins: [plugin] });
  const boat = world.spawn("boat", { x: 200, z: 0 });
  const [log, bird] = [world.spawn("log", boat), world.join("bird")];
  bird.teleport(boat);
  const changes = [
    () => log.add(Lamp),
    () => log.drop(Lamp),
    () => log.has(Lamp) && Object.assign(log.edit(Lamp), { colour: world.random.pick(["", "red"]) }),
    () => log.has(Lamp) && Object.assign(log.editQuietly(Lamp), { colour: world.random.pick(["", "red"]) }),
    () => (bird.occupying ? release(bird, "interrupted") : occupy(bird, { kind: Perch, host: log })),
    () => world.step(),
  ];
  const found = new Set();
  for (let round = 0; round < 400; round++) {
    world.random.pick(changes)();
    for (const tag of ["lamp", "lit", "red_light", "perched"]) {
      expect(boat.ridersWith(tag)).toEqual(boat.riders.filter((rider) => rider.hasTag(tag)));
      if (boat.ridersWith(tag).length > 0) found.add(tag);
    }
  }
  expect(found.size).toBe(4);
});
