import {
  distance,
  type Entity,
  type Point,
  polar,
  pushBoat,
  toLocal,
  toWorld,
  velocityOf,
} from "keelson/sim";
import { afterAll, expect, test } from "vitest";
import { TAU, wrapAngle } from "../../shared/geometry.ts";
import { patchRatesFrom } from "../../shared/patch-rate.ts";
import { SOAK } from "../support/soak.ts";
import { BAD_LINK, startNet } from "./net.ts";
import { plainView } from "./plain-view.ts";
import { HOP_SPEED, keepTurning, percentile, racingBoat, SPEED_CAP } from "./scenes.ts";

// The riding targets, at 200 ms round trip with ±40 ms of jitter each way, drawn at 60 fps.
// `npm run bench:riding` runs this file to print the figures.

const figures: Record<string, Record<string, string>> = {};
const report = (what: string, keelson: string, plain = "", steady = "") => {
  figures[what] = { Keelson: keelson, "world coordinates": plain, "the same, clock fixed": steady };
};
const BENCH = process.env.npm_lifecycle_event === "bench:riding";
const FULL = BENCH || SOAK;
afterAll(() => {
  if (BENCH) console.table(figures);
});

const FAR = { x: 1000, z: 1000 };

/** Two boats at the speed cap, turning together. */
function convoy(net: ReturnType<typeof startNet>) {
  const boats = [racingBoat(net.world, FAR), racingBoat(net.world, { x: FAR.x, z: FAR.z + 8.6 })] as const;
  net.hooks.beforeTick = () => boats.forEach(keepTurning);
  return boats;
}

test.each([
  ["a boat turning at full speed", { spin: 0 }, "boat"],
  ["the same, its deck spinning at 1 rad/s", { spin: 1 }, "boat"],
  ["a galleon turning at full speed", {}, "galleon"],
])("a standing rider does not drift on %s", async (scene, properties, prefab) => {
  const net = startNet();
  const boat = racingBoat(net.world, FAR, properties, prefab);
  net.hooks.beforeTick = () => keepTurning(boat);
  const [rider, watcher] = [await net.join("rider", BAD_LINK), await net.join("watcher", BAD_LINK)];
  const spot = prefab === "galleon" ? { x: 7, z: 0.5 } : { x: 2.5, z: 2.4 };
  rider.body.teleport(toWorld(boat, spot));
  watcher.body.teleport(toWorld(boat, { x: -2, z: 0 }));
  const { game } = watcher;
  const views = { keelson: game, plain: plainView(game, true), steady: plainView(game, false) };
  const update = () => [views.plain, views.steady].map((view) => view.update());
  await net.draw([game], 3, update);

  const [deck, seen] = [game.entities.get(boat.id)!, game.entities.get(rider.body.id)!];
  const worst = { keelson: 0, plain: 0, steady: 0 };
  await net.draw([game], 30, () => {
    update();
    for (const name of ["keelson", "plain", "steady"] as const) {
      const view = views[name];
      worst[name] = Math.max(worst[name], distance(toLocal(view.pose(deck), view.pose(seen)), spot));
    }
  });
  report(`Drift, ${scene}`, ...(Object.values(worst).map((u) => `${u.toFixed(4)} u`) as [string]));
  expect(Math.hypot(velocityOf(boat).x, velocityOf(boat).z)).toBeGreaterThan(SPEED_CAP - 0.1);
  expect(worst.keelson).toBeLessThanOrEqual(0.01);
});

test.each([15, 30, 10])(
  "nothing jumps as a server lowers its rate from %i patches a second, and raises it",
  async (patchRate) => {
    const net = startNet({ patchRate });
    const boat = racingBoat(net.world, FAR);
    net.hooks.beforeTick = () => keepTurning(boat);
    const [rider, watcher] = [await net.join("rider", BAD_LINK), await net.join("watcher", BAD_LINK)];
    const spot = { x: 2.5, z: 2.4 };
    rider.body.teleport(toWorld(boat, spot));
    watcher.body.teleport(toWorld(boat, { x: -2, z: 0 }));
    const { game } = watcher;
    await net.draw([game], 15);

    const [deck, seen] = [game.entities.get(boat.id)!, game.entities.get(rider.body.id)!];
    const rates = patchRatesFrom(patchRate);
    const speeds: number[] = [];
    let [last, drift] = [game.pose(deck), 0];
    // Step by step as a server does it, and then straight from one end to the other.
    for (const rate of [...rates, ...rates.toReversed(), 7.5, patchRate, 7.5]) {
      net.hooks.patchRate = rate;
      await net.draw([game], net.random.between(1, 6), (seconds) => {
        const now = game.pose(deck);
        speeds.push(distance(now, last) / (SPEED_CAP * seconds));
        drift = Math.max(drift, distance(toLocal(now, game.pose(seen)), spot));
        last = now;
      });
      expect(game.patchRate).toBe(rate);
    }
    const [slowest, fastest] = [Math.min(...speeds), Math.max(...speeds)];
    report(
      `From ${patchRate} patches a second to 7.5 and back: a boat's drawn speed, a rider's drift`,
      `${(slowest * 100).toFixed(0)}% to ${(fastest * 100).toFixed(0)}%, ${drift.toFixed(4)} u`,
    );
    expect(slowest).toBeGreaterThanOrEqual(0.9);
    expect(fastest).toBeLessThanOrEqual(1.1);
    expect(drift).toBeLessThanOrEqual(0.01);
  },
);

test("the baseline blends both position and rotation between patches", async () => {
  const net = startNet();
  const boat = racingBoat(net.world, FAR, { spin: 1 });
  const { game, body } = await net.join("watcher");
  body.teleport(toWorld(boat, { x: -2, z: 0 }));
  const view = plainView(game, false);
  await net.draw([game], 2, view.update);

  // Four frames fall between two patches, so a value that is not blended stands still in three of them.
  let last = view.pose(boat);
  await net.draw([game], 7, (seconds) => {
    view.update();
    const now = view.pose(boat);
    expect(wrapAngle(now.rotation - last.rotation) / seconds).toBeCloseTo(1, 1);
    expect(distance(now, last) / seconds).toBeCloseTo(SPEED_CAP, 0);
    last = now;
  });
});

const RATES = [15, 7.5];
const at = (rate: number) => (rate === 15 ? "" : `, at ${rate} patches a second`);

test.each(RATES)(
  "at %d patches a second, no frame jumps while boarding, for a watcher or for the hopper with prediction on or off",
  async (rate) => {
    const net = startNet();
    net.hooks.patchRate = rate;
    const boats = convoy(net);
    const hopper = await net.join("hopper", BAD_LINK, { movementPrediction: true });
    const watcher = await net.join("watcher", BAD_LINK);
    watcher.body.teleport(toWorld(boats[0], { x: 2, z: 0 }));
    const [plain, steady] = [plainView(watcher.game, true), plainView(watcher.game, false)];
    const update = () => [plain, steady].map((view) => view.update());
    const views = {
      watcher: () => watcher.game.pose(watcher.game.entities.get(hopper.body.id)!),
      hopper: () => hopper.game.pose(hopper.game.me),
      plain: () => plain.pose(hopper.body),
      steady: () => steady.pose(hopper.body),
    };
    const worst = { watcher: 0, hopper: 0, plain: 0, steady: 0 };
    const games = [hopper.game, watcher.game];

    for (let hop = 0; hop < 20; hop++) {
      hopper.game.movementPrediction = hop % 2 === 0;
      // In every direction from the course, in turn.
      const [from, to] = boats;
      const course = Math.atan2(velocityOf(from).z, velocityOf(from).x);
      to.teleport(polar(from, course + hop * 0.3 * Math.PI, 8.8));
      const way = { x: (to.x - from.x) / 8.8, z: (to.z - from.z) / 8.8 };
      hopper.body.teleport({ x: from.x + way.x * 2.5, z: from.z + way.z * 2.5 });
      await net.draw(games, 1.5, update);
      const last = {
        watcher: views.watcher(),
        hopper: views.hopper(),
        plain: views.plain(),
        steady: views.steady(),
      };
      hopper.game.move(way.x, way.z);
      const stop = hopper.game.on("got_on_platform", () => hopper.game.move(0, 0));
      await net.draw(games, 2.5, (seconds) => {
        update();
        for (const name of ["watcher", "hopper", "plain", "steady"] as const) {
          const now = views[name]();
          worst[name] = Math.max(
            worst[name],
            distance(now, last[name]) / ((HOP_SPEED + SPEED_CAP) * seconds),
          );
          last[name] = now;
        }
      });
      stop();
      expect(hopper.body.platform).toBe(to);
    }
    const percent = (share: number) => `${(share * 100).toFixed(0)}%`;
    report(
      `Longest step while boarding, of hop plus boat speed: a watcher${at(rate)}`,
      percent(worst.watcher),
      // The baselines expect every patch.
      ...(rate === 15 ? [percent(worst.plain), percent(worst.steady)] : []),
    );
    report(`The same for the hopper itself${at(rate)}`, percent(worst.hopper));
    expect(worst.watcher).toBeLessThanOrEqual(1.1);
    expect(worst.hopper).toBeLessThanOrEqual(1.1);
  },
);

test.each(RATES)(
  "at %d patches a second, membership is predicted early and rightly, hop after hop",
  async (rate) => {
    const HOPS = FULL ? 1000 : 200;
    const net = startNet();
    net.hooks.patchRate = rate;
    const boats = convoy(net);
    const { game, body } = await net.join("hopper", BAD_LINK);
    const predicted: { id: number; at: number }[] = [];
    const confirmed: { id: number; at: number }[] = [];
    const offs: number[] = [];
    game.on("got_on_platform", ({ id }) => {
      predicted.push({ id, at: performance.now() });
      game.move(0, 0);
    });
    game.on("got_off_platform", () => offs.push(performance.now()));
    game.on("done_embark_movement", (who) =>
      confirmed.push({ id: who.platform?.id ?? 0, at: performance.now() }),
    );

    const leads: number[] = [];
    let wrong = 0;
    for (let hop = 0; hop < HOPS; hop++) {
      // From the boat ahead to one that follows it, a little to one side and at a speed of its own.
      const [from, to] = hop % 2 === 0 ? boats : [boats[1], boats[0]];
      const course = Math.atan2(velocityOf(from).z, velocityOf(from).x);
      to.teleport(
        polar(from, course + Math.PI + net.random.between(-0.4, 0.4), net.random.between(8.4, 9.6)),
      );
      pushBoat(to, polar({ x: 0, z: 0 }, course, -net.random.between(0, 0.5)));
      const way: Point = { x: to.x - from.x, z: to.z - from.z };
      const size = Math.hypot(way.x, way.z);
      body.teleport({ x: from.x + (way.x / size) * 3, z: from.z + (way.z / size) * 3 });
      await net.pass(400 + net.random.between(0, 67));
      for (const list of [predicted, confirmed, offs]) list.length = 0;
      game.move(way.x, way.z);
      await net.until(() => confirmed.length > 0);

      expect(confirmed[0]!.id).toBe(to.id);
      expect(game.platform?.id).toBe(to.id);
      if (predicted.length !== 1 || offs.length !== 1 || predicted[0]!.id !== to.id) wrong++;
      else leads.push(confirmed[0]!.at - predicted[0]!.at);
    }
    report(
      `got_on_platform before the server's word: least, median${at(rate)}`,
      `${Math.min(...leads)} ms, ${percentile(leads, 0.5)} ms`,
    );
    report(`Predicted membership wrong, of ${HOPS.toLocaleString("en")} hops${at(rate)}`, String(wrong));
    expect(Math.min(...leads)).toBeGreaterThanOrEqual(150);
    expect(wrong).toBeLessThanOrEqual(HOPS / 100);
  },
);

test("hops between boats at 10 u/s land, in every direction, as predicted", async () => {
  const HOPS = 72;
  const net = startNet();
  const boats = convoy(net);
  const { game, body } = await net.join("hopper", BAD_LINK);
  const predicted: number[] = [];
  let worstCorrection = 0;
  game.on("got_on_platform", ({ id }) => {
    predicted.push(id);
    game.move(0, 0);
  });
  game.on("corrected", (by) => {
    worstCorrection = Math.max(worstCorrection, by);
  });

  const corrections: number[] = [];
  let [landed, foreseen] = [0, 0];
  for (let hop = 0; hop < HOPS; hop++) {
    const [from, to] = hop % 2 === 0 ? boats : [boats[1], boats[0]];
    const bearing = Math.atan2(velocityOf(from).z, velocityOf(from).x) + (hop * TAU) / HOPS;
    to.teleport(polar(from, bearing, net.random.between(8.4, 10.4)));
    body.teleport(polar(from, bearing, net.random.between(2.8, 3.4)));
    await net.pass(400 + net.random.between(0, 67));
    predicted.length = worstCorrection = 0;
    game.move(Math.cos(bearing), Math.sin(bearing));
    await net.pass(1400);

    expect(Math.hypot(velocityOf(to).x, velocityOf(to).z)).toBeGreaterThan(SPEED_CAP - 0.1);
    if (body.platform === to) landed++;
    if (predicted.length === 1 && predicted[0] === to.id) foreseen++;
    corrections.push(worstCorrection);
  }
  report(
    `Of ${HOPS} hops between boats at 10 u/s, all round the compass: landed, predicted`,
    `${landed}, ${foreseen}; median of each one's worst correction ${percentile(corrections, 0.5).toFixed(3)} u`,
  );
  expect([landed, foreseen]).toEqual([HOPS, HOPS]);
  expect(percentile(corrections, 0.5)).toBeLessThan(0.1);
});

test("hops between turning galleons are smooth, and predicted early and rightly", async () => {
  const HOPS = FULL ? 200 : 100;
  const net = startNet();
  const ships = [0, 9].map((z) => racingBoat(net.world, { x: FAR.x, z: FAR.z + z }, {}, "galleon"));
  net.hooks.beforeTick = () => ships.forEach(keepTurning);
  const { game, body } = await net.join("hopper", BAD_LINK);
  const watcher = await net.join("watcher", BAD_LINK);
  watcher.body.teleport(toWorld(ships[0]!, { x: -5, z: 0 }));
  const predicted: { id: number; at: number }[] = [];
  let confirmedAt = 0;
  game.on("got_on_platform", ({ id }) => {
    predicted.push({ id, at: performance.now() });
    game.move(0, 0);
  });
  game.on("done_embark_movement", () => {
    confirmedAt = performance.now();
  });
  const views = [() => game.pose(game.me), () => watcher.game.pose(watcher.game.entities.get(body.id)!)];

  const leads: number[] = [];
  let [wrong, longest] = [0, 0];
  for (let hop = 0; hop < HOPS; hop++) {
    // Abeam on either side, from anywhere along the rail. The two draw apart as they turn, so each hop starts afresh.
    const [from, to] = (hop % 2 === 0 ? ships : ships.toReversed()) as [Entity, Entity];
    const side = hop % 4 < 2 ? 1 : -1;
    to.teleport(toWorld(from, { x: net.random.between(-1, 1), z: side * net.random.between(8, 8.8) }));
    body.teleport(toWorld(from, { x: net.random.between(-2, 2), z: side * 2.4 }));
    game.movementPrediction = hop % 8 < 4;
    await net.draw([game, watcher.game], net.random.between(0.7, 0.77));
    predicted.length = 0;
    const way = polar({ x: 0, z: 0 }, from.rotation + (side * Math.PI) / 2, 1);
    game.move(way.x, way.z);
    let last = views.map((view) => view());
    await net.draw([game, watcher.game], 1.4, (seconds) => {
      const now = views.map((view) => view());
      for (const [at, pose] of now.entries())
        longest = Math.max(longest, distance(pose, last[at]!) / ((HOP_SPEED + SPEED_CAP) * seconds));
      last = now;
    });
    expect(body.platform).toBe(to);
    if (predicted.length !== 1 || predicted[0]!.id !== to.id) wrong++;
    else leads.push(confirmedAt - predicted[0]!.at);
  }
  report(
    `Of ${HOPS} hops between turning galleons: predicted wrongly, least lead, longest step`,
    `${wrong}, ${Math.min(...leads).toFixed(0)} ms, ${(longest * 100).toFixed(0)}%`,
  );
  expect(wrong).toBeLessThanOrEqual(HOPS / 100);
  expect(Math.min(...leads)).toBeGreaterThanOrEqual(150);
  expect(longest).toBeLessThanOrEqual(1.1);
});

test.each(["boat", "galleon"])("corrections while walking on a %s are small", async (prefab) => {
  const net = startNet();
  const boat = racingBoat(net.world, FAR, {}, prefab);
  net.hooks.beforeTick = () => keepTurning(boat);
  const { game, body } = await net.join("walker", BAD_LINK, { movementPrediction: true });
  body.teleport(toWorld(boat, { x: 2, z: 0 }));
  await net.draw([game], 2);

  const corrections: number[] = [];
  let size = 0;
  game.on("corrected", (by) => {
    size = by;
  });
  game.on("patch", () => {
    corrections.push(size);
    size = 0;
  });
  for (let turn = 0; turn < 300; turn++) {
    const { x, z } = polar({ x: 0, z: 0 }, net.random.between(0, 2 * Math.PI), 1);
    game.move(x, z);
    await net.draw([game], net.random.between(0.1, 0.8));
  }
  const small = corrections.filter((by) => by < 0.1).length / corrections.length;
  report(
    `Corrections on a turning ${prefab} under 0.1 u`,
    `${(small * 100).toFixed(2)}% of ${corrections.length}; 99th percentile ${percentile(corrections, 0.99).toFixed(4)} u`,
  );
  expect(body.platform).toBe(boat);
  expect(corrections.some((by) => by > 0)).toBe(true);
  expect(small).toBeGreaterThanOrEqual(0.99);
});
