import { defineComponent, definePlugin, distance, toWorld, z } from "keelson/sim";
import { expect, test } from "vitest";
import { BAD_LINK, NO_LAG, startNet } from "./net.ts";
import { keepTurning, racingBoat, SPEED_CAP } from "./scenes.ts";

const FAR = { x: 1000, z: 1000 };
const EVERY_PATCH = { adaptivePatchRate: false };

/** A boat that keeps turning, with a rider for each of some options of `connect`. */
async function riding(options: object[], settings = {}, lag = NO_LAG) {
  const net = startNet(settings);
  const boat = racingBoat(net.world, FAR);
  net.hooks.beforeTick = () => keepTurning(boat);
  const riders = [];
  for (const [at, each] of options.entries()) {
    const rider = await net.join(`rider ${at}`, lag, each);
    rider.body.teleport(toWorld(boat, { x: 2, z: 0 }));
    const ticks: number[] = [];
    rider.game.on("patch", (tick) => ticks.push(tick));
    riders.push({ ...rider, ticks });
  }
  await net.pass(2000);
  return { net, boat, riders };
}

test.each([
  [30, 15],
  [30, 10],
  [30, 7.5],
  [15, 10],
  [15, 7.5],
  [10, 7.5],
])(
  "from %i patches a second to %d and back, only the clients that allow it get fewer",
  async (patchRate, lower) => {
    const { net, riders } = await riding([{}, {}, EVERY_PATCH, { steadyMotion: false }], { patchRate });
    async function ratesAt(rate: number) {
      net.hooks.patchRate = rate;
      await net.pass(2000);
      for (const { ticks } of riders) ticks.length = 0;
      await net.pass(4000);
      expect(riders.map(({ game }) => game.patchRate)).toEqual([rate, rate, patchRate, patchRate]);
      return riders.map(({ ticks }) => ticks.length / 4);
    }
    expect(await ratesAt(lower)).toEqual([lower, lower, patchRate, patchRate]);
    // They take turns, so that the server's work is spread evenly.
    expect(riders[0].ticks).not.toEqual(riders[1].ticks);
    expect(await ratesAt(patchRate)).toEqual(Array(4).fill(patchRate));
  },
);

test("at the lowest rate, answers, events and confirmed inputs come as soon as at the full one", async () => {
  const { net, boat, riders } = await riding([{}, EVERY_PATCH]);
  net.hooks.patchRate = 7.5;
  await net.pass(2000);
  /** Expects both riders to hear of something in the same instant. */
  async function race(start) {
    const times = await net.wait(Promise.all(riders.map((rider) => start(rider).then(() => net.hooks.now))));
    expect(times[0]).toBe(times[1]);
  }
  const once = (game, name, holds = () => true) =>
    new Promise((resolve) => {
      const stop = game.on(name, () => holds() && resolve(stop()));
    });
  for (let round = 0; round < 12; round++) {
    await net.pass(net.random.between(150, 300));
    await race(({ game }) => game.act("release"));
    await net.pass(net.random.between(150, 300));
    await race(async ({ game, body }) => {
      if (body === riders[0].body) boat.emit("boat_start_moving");
      await once(game, "boat_start_moving");
    });
    await net.pass(net.random.between(150, 300));
    await race(({ game, transport }) => {
      const link = transport();
      const sent = link.sendInput({ x: 0, z: 0, tick: 0 });
      return once(game, "patch", () => link.appliedInput === sent);
    });
  }
});

const Board = defineComponent({
  name: "board",
  data: z.object({ page: z.string().nullable().default(null), secret: z.string().nullable().default(null) }),
  fields: { page: ({ page }) => page ?? undefined, secret: ({ secret }) => secret ?? undefined },
});
const boards = definePlugin({ name: "boards", components: [Board], privateFields: ["secret"] });

test.each([
  [1, 15],
  [2, 30],
  [3, 10],
])(
  "seed %i, from %i patches a second: each patch leaves a slowed client with the state of one that gets all",
  async (seed, patchRate) => {
    const net = startNet({ seed, patchRate, plugins: [boards] });
    const { world, random } = net;
    const boat = racingBoat(world, { x: 0, z: 60 });
    const clients = [await net.join("slowed"), await net.join("full", NO_LAG, EVERY_PATCH)];
    const bodies = clients.map(({ body }) => body);
    const things = [world.spawn("chair", { x: 3, z: 3 })];
    for (const each of [...bodies, ...things]) each.add(Board);
    const texts = [
      null,
      "short",
      ...["a", "b", "c"].map((end) => `${"long ".repeat(60)}${end}`),
      "other ".repeat(50),
    ];
    const upsets = [
      () => Object.assign(things[0].edit(Board), { page: random.pick(texts) }),
      (text = random.pick(texts)) => bodies.map((body) => Object.assign(body.edit(Board), { secret: text })),
      (tag = random.pick(["red", "green"])) => things[0].setTag(tag, !things[0].hasTag(tag)),
      () => things.push(world.spawn("log", { x: random.between(-5, 5), z: 0 })),
      () => things.length > 1 && world.remove(things.pop()),
      () => things[0].moveTo({ x: random.between(-5, 5), z: 3 }),
    ];
    net.hooks.beforeTick = () => {
      keepTurning(boat);
      if (random.next() < 0.4) random.pick(upsets)();
      if (world.tick % 100 === 0) net.hooks.patchRate = random.pick([patchRate, 10, 7.5, 7.5, 7.5]);
    };
    for (const body of bodies) body.teleport({ x: 0, z: 0 });
    await net.pass(1000);

    const [slowed, full] = clients.map(({ game }) => {
      const states = new Map();
      game.on("patch", (tick) => {
        const seen = [...game.entities.values()].filter(
          ({ prefab }) => prefab !== "player" && prefab !== "malbatross_mast",
        );
        const near = seen.filter((each) => distance(each.position, game.me.position) < 50);
        const described = near.map(({ id, x, z, rotation, tags, fields }) => [
          id,
          [x, z, rotation, [...tags].sort(), fields],
        ]);
        states.set(tick, { secret: game.me.fields.secret, ...Object.fromEntries(described) });
      });
      return states;
    });
    await net.pass(60_000);
    expect(slowed.size).toBeLessThan(0.95 * full.size);
    // A change that was held back may come with a tick at which the other client had no news.
    let known;
    for (let tick = Math.min(...full.keys()); tick <= Math.max(...full.keys()); tick++) {
      known = full.get(tick) ?? known;
      if (slowed.has(tick)) expect(slowed.get(tick)).toEqual(known);
    }
  },
);

test("a world that stalls does not tell a client of a tick whose changes it has held back", async () => {
  const { net, boat, riders } = await riding([{}, {}]);
  net.hooks.patchRate = 7.5;
  await net.pass(2000);
  await net.freeze();
  const before = riders.map(({ game }) => game.tick);
  expect(new Set(before).size).toBe(2);
  await net.pass(600);
  net.host.sendKeepAlives();
  await net.pass(100);
  expect(riders.map(({ game }) => game.tick)).toEqual(before);
  expect(riders.filter(({ game }) => distance(game.entities.get(boat.id), boat) < 0.01)).toHaveLength(1);
});

test("a client that joins at the lowest rate draws smoothly from the start", async () => {
  const { net, boat } = await riding([{}]);
  net.hooks.patchRate = 7.5;
  await net.pass(15_000);
  const { game, body } = await net.join("late", BAD_LINK);
  expect(game.patchRate).toBe(7.5);
  body.teleport(toWorld(boat, { x: 2, z: 0 }));
  await net.draw([game], 3);
  const deck = game.entities.get(boat.id);
  let last = game.pose(deck);
  await net.draw([game], 10, (seconds) => {
    const now = game.pose(deck);
    expect(Math.abs(distance(now, last) / seconds / SPEED_CAP - 1)).toBeLessThan(0.1);
    last = now;
  });
});

test.each([15, 7.5])(
  "at %d patches a second, something that starts and stops in a still view never jumps or goes back",
  async (rate) => {
    const net = startNet();
    const log = net.world.spawn("log", { x: -8, z: 0 });
    const { game } = await net.join("watcher", BAD_LINK);
    net.hooks.patchRate = rate;
    await net.draw([game], 3);
    let moves = false;
    net.hooks.beforeTick = () => moves && log.moveTo({ x: log.x + 0.01, z: 0 });
    const seen = game.entities.get(log.id);
    let last = game.pose(seen).x;
    const steps: number[] = [];
    for (let round = 0; round < 200; round++) {
      moves = !moves;
      await net.draw([game], net.random.between(0.05, 0.45), (seconds) => {
        const { x } = game.pose(seen);
        steps.push((x - last) / (0.3 * seconds));
        last = x;
      });
    }
    expect(last).toBeGreaterThan(-3);
    expect(Math.min(...steps)).toBeGreaterThan(-0.1);
    expect(Math.max(...steps)).toBeLessThan(1.2);
  },
);
