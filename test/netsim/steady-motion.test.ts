import { distance, toWorld } from "keelson/sim";
import { expect, test } from "vitest";
import { wrapAngle } from "../../shared/geometry.ts";
import { BAD_LINK, NO_LAG, startNet } from "./net.ts";
import { racingBoat } from "./scenes.ts";

const PLAIN = { steadyMotion: false };

function countPatches(game) {
  const ticks: number[] = [];
  game.on("patch", (tick) => ticks.push(tick));
  return ticks;
}

/** Two watchers on one spot of the island, of which the second has not asked for steady motion. */
async function watchers(net, lag = NO_LAG) {
  const pair = [await net.join("steady", lag), await net.join("plain", lag, PLAIN)];
  for (const { body } of pair) body.teleport({ x: 0, z: 0 });
  await net.pass(1000);
  return pair;
}

test.each([30, 15, 10, 5])("at %i patches a second, a still view gets at most two", async (patchRate) => {
  const net = startNet({ patchRate });
  net.world.spawn("sloop", { x: 30, z: 0 });
  racingBoat(net.world, { x: 500, z: 500 });
  const pair = await watchers(net);
  const [steady, plain] = pair.map(({ game }) => countPatches(game));
  await net.pass(20_000);
  expect(plain).toHaveLength(20 * patchRate);
  expect(steady!.length).toBeLessThanOrEqual(40);
  expect(steady!.length).toBeGreaterThan(30);
  expect(pair[0].transports).toHaveLength(1);
});

test("a boat on a straight course is confirmed by every patch, and named in next to none", async () => {
  const net = startNet();
  const boat = racingBoat(net.world, { x: 500, z: 500 });
  const { game, body, transport } = await net.join("rider");
  body.teleport(toWorld(boat, { x: 2, z: 0 }));
  await net.pass(20_000);
  const [patches, before] = [countPatches(game), transport().bytes];
  await net.pass(10_000);
  expect(patches).toHaveLength(150);
  // A patch that holds only its tick is 6 bytes, and the motion is sent again every few seconds.
  expect(transport().bytes - before).toBeLessThan(150 * 6 + 100);
});

test.each([
  [1, 15],
  [2, 30],
  [3, 10],
])(
  "seed %i, %i patches a second: each patch has everything within 0.002 u, and exactly once at rest",
  async (seed, patchRate) => {
    const net = startNet({ seed, patchRate, viewRadius: 500 });
    const { world, random } = net;
    const boats = [racingBoat(world, { x: -60, z: 40 }), world.spawn("galleon", { x: 50, z: -50 })];
    const things = ["chair", "log", "raft"].map((prefab, at) => world.spawn(prefab, { x: 40 * at, z: 0 }));
    const walkers = [await net.join("a"), await net.join("b"), await net.join("c")];
    walkers[0]!.body.teleport(toWorld(boats[0]!, { x: 2, z: 0 }));
    walkers[1]!.body.teleport(toWorld(boats[1]!, { x: 2, z: 0 }));

    const truth = new Map();
    net.hooks.afterPatch = () => {
      const poses = [...world.entities.values()].map(({ id, x, z, rotation, platform, radius }) => [
        id,
        { x, z, rotation, platform: platform?.id, radius: Math.fround(radius) },
      ]);
      truth.set(world.tick, new Map(poses));
    };
    let [worst, worstEdge, checked] = [0, 0, 0];
    const check = (game) =>
      game.on("patch", (tick) => {
        for (const seen of game.entities.values()) {
          const real = truth.get(tick)?.get(seen.id);
          if (!real) continue;
          expect([seen.platform?.id, seen.radius]).toEqual([real.platform, real.radius]);
          worst = Math.max(worst, distance(seen.localPosition, real));
          worstEdge = Math.max(worstEdge, Math.abs(wrapAngle(seen.rotation - real.rotation)) * seen.radius);
          checked++;
        }
      });
    for (const { game } of walkers) check(game);

    let drift = { x: 0, turn: 0, gain: 0 };
    net.hooks.beforeTick = () => {
      drift.x += drift.gain;
      for (const thing of [things[2]!, boats[1]!])
        if (drift.x)
          thing.moveTo({ x: thing.x + drift.x, z: thing.z, rotation: thing.rotation + drift.turn });
    };
    for (let round = 0; round < 40; round++) {
      const signed = (most: number) => (random.next() < 0.3 ? 0 : random.between(-most, most));
      // The fastest are beyond what the wire's rates can hold.
      drift = {
        x: signed(round % 10 ? 0.1 : 1.5),
        turn: signed(round % 7 ? 0.01 : 0.2),
        gain: signed(0.001),
      };
      random.pick(walkers)!.game.move(signed(1), signed(1));
      if (round % 5 === 0) things[0]!.teleport({ x: signed(10), z: signed(10) });
      if (round % 9 === 0) things[1]!.radius = random.between(0.2, 1);
      if (round === 20) check((await net.join("late")).game);
      await net.pass(random.between(30, round === 30 ? 10_000 : 600));
    }
    expect(checked).toBeGreaterThan(3000);
    expect(worst).toBeLessThanOrEqual(0.002);
    expect(worstEdge).toBeLessThanOrEqual(0.001);

    const plain = await net.join("plain", NO_LAG, PLAIN);
    net.hooks.beforeTick = undefined;
    for (const { game } of walkers) game.move(0, 0);
    world.remove(boats[0]!);
    await net.pass(20_000);
    const poses = (game) =>
      new Map([...game.entities.values()].map(({ id, x, z, rotation }) => [id, [x, z, rotation]]));
    expect(poses(walkers[2]!.game)).toEqual(poses(plain.game));
  },
);

test("a client that did not ask is sent no field of steady motion, whenever it joins", async () => {
  const net = startNet();
  const boat = racingBoat(net.world, { x: -40, z: 30 });
  await net.join("steady");
  await net.pass(3000);
  const { transport, game } = await net.join("plain", NO_LAG, PLAIN);
  for (let look = 0; look < 2; look++) {
    const thaw = await net.freeze();
    const seen = transport().state.entities.get(String(boat.id))!.toJSON();
    expect(seen).toMatchObject({ x: Math.fround(boat.x), z: Math.fround(boat.z) });
    expect(Object.keys(seen).slice(-4)).toEqual(["tags", "numbers", "texts", "actions"]);
    expect(game.tick).toBe(net.world.tick);
    thaw();
    await net.pass(500);
  }
});

test("when the link goes silent, a moving boat is drawn no further than the server confirmed", async () => {
  const net = startNet();
  const boat = racingBoat(net.world, { x: -40, z: 30 });
  const { game, transport } = await net.join("watcher", BAD_LINK);
  await net.draw([game], 5);
  const seen = game.entities.get(boat.id)!;
  transport().silent = true;
  const confirmed = seen.position;
  await net.draw([game], 2);
  expect(boat.x).toBeGreaterThan(confirmed.x + 2);
  expect(distance(game.pose(seen), confirmed)).toBeLessThan(1e-9);
});

test.each([100, 170, 250, 400, 3000])(
  "what starts to move after %i ms of stillness is drawn as with every patch",
  async (stillMs) => {
    const net = startNet();
    const log = net.world.spawn("log", { x: -5, z: 3 });
    const pair = await watchers(net, { roundTripMs: 100, jitterMs: 0 });
    const games = pair.map(({ game }) => game);
    let [worst, moving] = [0, false];
    net.hooks.beforeTick = () => moving && log.moveTo({ x: log.x + 0.1, z: log.z });
    const compare = () => {
      const [steady, plain] = games.map((game) => game.pose(game.entities.get(log.id)));
      worst = Math.max(worst, distance(steady, plain));
    };
    for (let round = 0; round < 6; round++) {
      await net.draw(games, stillMs / 1000, compare);
      moving = true;
      await net.draw(games, 0.5, compare);
      moving = false;
    }
    expect(games[0].pose(games[0].entities.get(log.id)).x).toBeGreaterThan(3);
    expect(worst).toBeLessThan(0.01);
  },
);

test("an input that changes nothing in view is still confirmed at once", async () => {
  const net = startNet();
  const { game, transport } = await net.join("ana");
  await net.pass(1000);
  const seq = transport().sendInput({ x: 0, z: 0, tick: 0 });
  await net.pass(70);
  expect(transport().appliedInput).toBe(seq);
  expect(await net.wait(game.act("release"))).toEqual({ ok: false, reason: "nothing_to_release" });
});

test.each([200, 500, 1000, 3000])(
  "after the server stalls for %i ms, a still client walks as one with every patch",
  async (stallMs) => {
    const net = startNet();
    const pair = await watchers(net, { roundTripMs: 50, jitterMs: 0 });
    for (const waitMs of [100, 300, 600, 2000, 6000]) {
      for (const { body } of pair) body.teleport({ x: 0, z: 0 });
      await net.pass(10_000);
      net.hooks.paused = true;
      await net.pass(stallMs);
      net.hooks.paused = false;
      await net.pass(waitMs);
      for (const { game } of pair) game.move(1, 0);
      await net.pass(300);
      const early = pair.map(({ body }) => body.x);
      for (const { game } of pair) game.move(0, 0);
      await net.pass(2000);
      // A stride is 0.2 u.
      expect(early[0]).toBeGreaterThan(early[1] - 0.21);
      expect(Math.abs(pair[0].body.x - pair[1].body.x)).toBeLessThan(0.21);
    }
  },
);
