import { distance, type Entity, pushBoat, setFull, setHealth, toLocal, toWorld } from "keelson/sim";
import { expect, test } from "vitest";
import { Walker } from "../../server/sim/mechanics/walking/walker.ts";
import { BAD_LINK, NO_LAG, startNet } from "./net.ts";
import { HOP_SPEED, keepTurning, racingBoat, spawnOn } from "./scenes.ts";
import { expectViewToMatch } from "./views.ts";

const FAR = { x: 1000, z: -1000 };
const DECK_STEP_U = 64 / 65_534;
const SQUARE = [
  [1, 0],
  [0, 1],
  [-1, 0],
  [0, -1],
] as const;

/** A round trip with its worst jitter, and a patch. */
const SETTLE_MS = 280 + 67;

test("one stands and one steers in circles, and a third sees both fixed to the deck", async () => {
  const net = startNet();
  const boat = racingBoat(net.world, FAR);
  const wheel = spawnOn(boat, "steering_wheel", { x: -2, z: 0 });
  const [stander, helm, watcher] = [
    await net.join("stander"),
    await net.join("helm"),
    await net.join("watcher", BAD_LINK),
  ];
  for (const [index, { body }] of [stander, helm, watcher].entries())
    body.teleport(toWorld(boat, { x: -2, z: 2 - index }));
  expect(await net.wait(helm.game.act("take_wheel", { target: wheel.id }))).toEqual({ ok: true });
  const { game } = watcher;
  await net.draw([game], 1);

  let worst = 0;
  for (let order = 1; order <= 12; order++) {
    void helm.game.act("steer", {
      x: boat.x + 500 * Math.cos(order / 2),
      z: boat.z + 500 * Math.sin(order / 2),
    });
    await net.draw([game], 2.5, () => {
      const deck = game.pose(game.entities.get(boat.id)!);
      for (const { body } of [stander, helm]) {
        worst = Math.max(worst, distance(toLocal(deck, game.pose(game.entities.get(body.id)!)), body));
      }
    });
  }
  expect(distance(boat, FAR)).toBeGreaterThan(10);
  expect(worst).toBeLessThanOrEqual(DECK_STEP_U);
});

test("walking a square on a turning boat needs no visible correction, and sending faster covers no more ground", async () => {
  const net = startNet();
  const boat = racingBoat(net.world, FAR);
  const [honest, hasty] = [
    await net.join("honest", BAD_LINK, { movementPrediction: true }),
    await net.join("hasty", BAD_LINK),
  ];
  const ground = new Map<Entity, { last: { x: number; z: number }; covered: number; longest: number }>();
  for (const { body } of [honest, hasty]) body.teleport(toWorld(boat, { x: 1, z: -1 }));
  await net.draw([honest.game], 2);
  net.hooks.beforeTick = () => {
    keepTurning(boat);
    for (const { body } of [honest, hasty]) {
      const { last = body, covered = 0, longest = 0 } = ground.get(body) ?? {};
      const step = distance(body, last);
      ground.set(body, {
        last: { x: body.x, z: body.z },
        covered: covered + step,
        longest: Math.max(longest, step),
      });
      expect(body.platform).toBe(boat);
    }
  };
  let worstCorrection = 0;
  honest.game.on("corrected", (by) => {
    worstCorrection = Math.max(worstCorrection, by);
  });

  for (let side = 0; side < 40; side++) {
    const [x, z] = SQUARE[side % 4]!;
    honest.game.move(x, z);
    // Ninety inputs a second, each three times too long.
    const stopFlood = net.clock.every(11, () => hasty.transport().sendInput({ x: 3 * x, z: 3 * z, tick: 0 }));
    await net.draw([honest.game], 0.3);
    stopFlood();
  }
  expect(worstCorrection).toBeLessThan(0.1);
  expect(ground.get(hasty.body)!.longest).toBeLessThanOrEqual(6 / 30 + 1e-9);
  expect(ground.get(hasty.body)!.covered).toBeLessThanOrEqual(6 * 12 + 1e-6);
  expect(ground.get(honest.body)!.covered).toBeGreaterThan(60);
});

test("1,000 u from the origin, going from land to boat to land draws no jump", async () => {
  const terrain = {
    bounds: { minX: 0, minZ: 0, maxX: 2000, maxZ: 2000 },
    origin: { x: 1000, z: 1000 },
    columns: 7,
    rows: 6,
    tiles: "2L3B2L".repeat(6),
    outside: "basic" as const,
  };
  const net = startNet({ map: { terrain, spawnPoints: [{ x: 1004, z: 1004 }], objects: [] } });
  const boat = net.world.spawn("boat", { x: 1014, z: 1006 });
  const [walker, watcher] = [await net.join("walker", BAD_LINK), await net.join("watcher", BAD_LINK)];
  walker.body.teleport({ x: 1005, z: 1008 });
  await net.draw([watcher.game], 1);
  pushBoat(boat, { x: 0, z: 1.5 });

  const seen = watcher.game.entities.get(walker.body.id)!;
  const platforms = new Set<number | undefined>();
  let last = watcher.game.pose(seen);
  walker.game.move(1, 0.1);
  await net.draw([watcher.game], 5, (seconds) => {
    const now = watcher.game.pose(seen);
    expect(distance(now, last)).toBeLessThanOrEqual((HOP_SPEED + 1.5) * seconds);
    platforms.add(seen.platform?.id);
    last = now;
  });
  expect(platforms).toEqual(new Set([undefined, boat.id]));
  expect(last.x).toBeGreaterThan(1020);
});

test("on a deck that spins at full speed, a sitter at the rim stays put and a lagging player can take a seat", async () => {
  const net = startNet();
  const boat = racingBoat(net.world, FAR, { spin: 10 });
  const chairs = [spawnOn(boat, "chair", { x: 3.9, z: 0 }), spawnOn(boat, "chair", { x: -3, z: 0 })];
  const sitters = [await net.join("rim"), await net.join("lagging", BAD_LINK)];
  for (const [index, { game, body }] of sitters.entries()) {
    body.teleport(toWorld(boat, { x: index === 0 ? 2.5 : -1.5, z: 0 }));
    expect(await net.wait(game.act("sit", { target: chairs[index]!.id }))).toEqual({ ok: true });
  }
  await net.pass(30_000);
  for (const [index, { game, body }] of sitters.entries()) {
    expect(game.me.fields.host).toBe(chairs[index]!.id);
    expect(game.platform?.id).toBe(boat.id);
    expect(distance(body, chairs[index]!)).toBeLessThan(1e-6);
  }
});

test("two who sit and stand rapidly at 250 ms agree with the server a round trip and a patch later", async () => {
  const net = startNet();
  const chair = net.world.spawn("chair", { x: 0, z: 0 });
  const lag = { roundTripMs: 250, jitterMs: 0 };
  const players = [await net.join("a", lag), await net.join("b", lag)];
  for (const { body } of players) body.teleport({ x: 1, z: 0 });
  const outcomes = new Set<string>();
  for (let turn = 0; turn < 120; turn++) {
    const { game } = net.random.pick(players)!;
    const answer = net.random.next() < 0.6 ? game.act("sit", { target: chair.id }) : game.act("release");
    void answer.then((result) => outcomes.add(result.ok ? "ok" : result.reason));
    await net.pass(net.random.between(10, 90));
  }
  await net.pass(250 + 67);
  const truth = players.map(({ body }) => body.occupying?.host.id);
  // A hop off the chair may still be under way, so the clients get the trip down to see how the server then stood.
  await net.pass(125 + 67);
  for (const { game } of players)
    expect(players.map(({ body }) => game.entities.get(body.id)!.fields.host)).toEqual(truth);
  expect([...outcomes]).toEqual(expect.arrayContaining(["ok", "occupied", "nothing_to_release"]));
  await net.freeze();
  for (const { game } of players) expectViewToMatch(game, net.world);
});

/** A player on the shore of the island, facing a raft, and all that it hears of platforms. */
async function atTheShore(net: ReturnType<typeof startNet>, lag = BAD_LINK) {
  const raft = net.world.spawn("raft", { x: 23, z: 2 });
  const player = await net.join("hopper", lag);
  player.body.teleport({ x: 19.5, z: 2 });
  await net.pass(3000);
  const log: { event: string; at: number }[] = [];
  player.game.on("got_on_platform", () => log.push({ event: "on", at: performance.now() }));
  player.game.on("got_off_platform", () => log.push({ event: "off", at: performance.now() }));
  return { ...player, raft, log };
}

test("a hop predicted on to a raft that turns out to be full is taken back", async () => {
  const net = startNet();
  // At 200 ms the news always comes in time, since a hop takes longer than that.
  const { game, body, raft, log } = await atTheShore(net, { roundTripMs: 600, jitterMs: 0 });
  const refusals: string[] = [];
  game.on("hop_refused", (_, { reason }) => refusals.push(reason));
  net.hooks.beforeTick = () => body.get(Walker).pushTicks === 7 && setFull(raft, true);
  game.move(1, 0);
  await net.pass(3000);
  expect(body.platform).toBeUndefined();
  expect(game.platform).toBeUndefined();
  expect(refusals).toEqual(["platform_full"]);
  expect(log.map(({ event }) => event)).toEqual(["on", "off"]);
  expect(log[1]!.at - log[0]!.at).toBeLessThanOrEqual(600 + 67);
});

test("a landing predicted on a boat that has gone is corrected within a round trip and a patch", async () => {
  const net = startNet();
  const { game, raft, log } = await atTheShore(net);
  game.on("got_on_platform", () => net.world.remove(raft));
  game.move(1, 0);
  await net.until(() => log.length === 2);
  expect(log.map(({ event }) => event)).toEqual(["on", "off"]);
  expect(log[1]!.at - log[0]!.at).toBeLessThanOrEqual(SETTLE_MS);
  await net.until(() => game.me.hasTag("drowning"));
});

test("a raft that is known to be full is not predicted", async () => {
  const net = startNet();
  const { game, raft, log } = await atTheShore(net);
  for (const key of ["a", "b"]) (await net.join(key)).body.teleport(raft);
  await net.pass(500);
  game.move(1, 0);
  await net.pass(3000);
  expect(log).toEqual([]);
});

test("the crew of a boat that sinks hears of it, and is off its platform", async () => {
  const net = startNet();
  const boat = net.world.spawn("boat", { x: 40, z: 0 });
  const { game, body } = await net.join("sailor", BAD_LINK);
  body.teleport(boat);
  await net.until(() => game.platform);
  const log: string[] = [];
  for (const name of ["abandon_ship", "onpresink", "onsink", "on_washed_ashore"] as const) {
    game.on(name, (entity) => log.push(`${entity.prefab}:${name}`));
  }
  game.on("got_off_platform", (platform) => log.push(`off:${platform.prefab}`));
  setHealth(boat, 0);
  await net.pass(12_000);
  expect(log).toEqual([
    "player:abandon_ship",
    "player:onpresink",
    "off:boat",
    "boat:onsink",
    "player:onsink",
    "player:on_washed_ashore",
  ]);
  expect(game.terrain.isLand(game.me.position)).toBe(true);
});

test("a direction lapses two seconds after a socket falls silent, and holds for as long as it does not", async () => {
  const net = startNet();
  const { game, body, transport } = await net.join("walker", NO_LAG);
  body.teleport({ x: -18, z: 0 });
  game.move(0.3, 0);
  await net.pass(8000);
  expect(body.x).toBeCloseTo(-18 + 8 * 1.8, 0);
  transport().silent = true;
  await net.pass(2100);
  const stoppedAt = body.x;
  await net.pass(1000);
  expect(body.x).toBe(stoppedAt);
});
