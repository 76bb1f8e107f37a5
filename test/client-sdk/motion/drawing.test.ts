import { distance, lowerAnchor, pushBoat, toLocal, toWorld } from "keelson/sim";
import { expect, test } from "vitest";
import type { Replica } from "../../../client-sdk/entity.ts";
import { BAD_LINK, startNet } from "../../netsim/net.ts";
import { HOP_SPEED, racingBoat, spawnOn } from "../../netsim/scenes.ts";

const FAR = { x: 500, z: 500 };

test.each([false, true])("a teleport is a cut, with prediction %s", async (movementPrediction) => {
  const net = startNet();
  const { game, body } = await net.join("a", BAD_LINK, { movementPrediction });
  body.teleport({ x: 0, z: 0 });
  await net.draw([game], 1);
  body.teleport({ x: 5, z: 0 });
  const drawn = new Set<number>();
  await net.draw([game], 1, () => void drawn.add(game.pose(game.me).x));
  expect([...drawn]).toEqual([0, 5]);
});

test("something that starts to move after a long rest does not start early", async () => {
  const net = startNet();
  const boat = net.world.spawn("boat", { x: 40, z: 0 });
  const { game } = await net.join("a", BAD_LINK);
  await net.draw([game], 10);
  pushBoat(boat, { x: 3, z: 0 });
  let last = 40;
  await net.draw([game], 2, (seconds) => {
    const { x } = game.pose(game.entities.get(boat.id)!);
    expect(x - last).toBeGreaterThanOrEqual(0);
    expect(x - last).toBeLessThanOrEqual(3 * seconds * 1.05);
    last = x;
  });
  expect(last).toBeGreaterThan(44);
});

test("without update, a pose is the server's last word", async () => {
  const net = startNet();
  const { game, body } = await net.join("a");
  body.teleport({ x: 3, z: 4 });
  await net.pass(200);
  expect(game.pose(game.me)).toMatchObject({ x: 3, z: 4 });
});

test("prediction draws the player ahead of the server, held by the rim, and switching it glides", async () => {
  const net = startNet();
  const boat = racingBoat(net.world, FAR);
  const { game, body } = await net.join("a", BAD_LINK, { movementPrediction: true });
  body.teleport(toWorld(boat, { x: -3, z: 2 }));
  await net.draw([game], 2);
  const onDeck = () => toLocal(game.pose(game.entities.get(boat.id)!), game.pose(game.me));

  game.move(1, 0);
  await net.draw([game], 0.15);
  expect(onDeck().x).toBeGreaterThan(-2.6);
  expect(game.me.localPosition.x).toBeCloseTo(-3, 2);

  let last = onDeck();
  let frames = 0;
  await net.draw([game], 4, (seconds) => {
    if (++frames % 20 === 0) game.movementPrediction = !game.movementPrediction;
    expect(distance(onDeck(), last)).toBeLessThanOrEqual(HOP_SPEED * 1.1 * seconds);
    last = onDeck();
    expect(Math.hypot(last.x, last.z)).toBeLessThanOrEqual(3.6 + 0.002);
  });
  expect(last.x).toBeCloseTo(3.6, 1);
});

test("with prediction on, sitting down draws no step backwards and ends on the seat", async () => {
  const net = startNet();
  const chair = net.world.spawn("chair", { x: 5, z: 0 });
  const { game, body } = await net.join("a", BAD_LINK, { movementPrediction: true });
  body.teleport({ x: 0, z: 0 });
  await net.draw([game], 2);
  game.move(1, 0);
  await net.draw([game], 0.5);
  game.move(0, 0);
  const sat = game.act("sit", { target: chair.id });
  let last = game.pose(game.me).x;
  await net.draw([game], 2, () => {
    expect(game.pose(game.me).x).toBeGreaterThanOrEqual(last - 0.001);
    last = game.pose(game.me).x;
  });
  expect(await sat).toEqual({ ok: true });
  expect(last).toBeCloseTo(5, 3);
});

test("the boat camera looks 5 u ahead of a fast boat, and has a switch", async () => {
  const net = startNet();
  const boat = racingBoat(net.world, FAR);
  const { game, body } = await net.join("a");
  await net.draw([game], 0.5);
  expect(game.camera).toBeUndefined();
  body.teleport(toWorld(boat, { x: 2, z: 0 }));
  await net.draw([game], 1, () => game.camera !== undefined);
  expect(game.camera!.panGain).toBeCloseTo(1.5, 1);

  await net.draw([game], 4);
  expect(game.camera!.offset.x).toBeCloseTo(5 * (1 - Math.exp(-1)), 1);
  await net.draw([game], 30);
  expect(game.camera).toMatchObject({
    platform: game.platform,
    offset: { x: expect.closeTo(5, 1), y: 1.5, z: expect.closeTo(0, 2) },
    panGain: expect.closeTo(4, 2),
  });
  game.boatCamera = false;
  game.update();
  expect(game.camera).toBeUndefined();
});

test("the camera zooms out in 20 steps under sail and back in 20 at anchor, and the music starts once", async () => {
  const net = startNet();
  const boat = net.world.spawn("boat", FAR);
  const [mast, anchor] = [spawnOn(boat, "mast", { x: 0, z: 0 }), spawnOn(boat, "anchor", { x: 2, z: 0 })];
  const { game, body } = await net.join("a");
  body.teleport(toWorld(boat, { x: 1, z: 0 }));
  const steps: { zoomout: boolean; zoom: number; at: number }[] = [];
  const musicAt: number[] = [];
  game.on("zoomcamera", (step) => steps.push({ ...step, at: performance.now() }));
  game.on("playboatmusic", () => musicAt.push(performance.now()));
  await net.pass(2000);
  const opened = performance.now();
  await net.wait(game.act("open_sail", { target: mast.id }));
  await net.pass(10_000);
  expect(steps.map(({ zoomout, zoom }) => [zoomout, zoom])).toEqual(Array(20).fill([true, 0.25]));
  const gaps = () => steps.slice(1).map(({ at }, before) => at - steps[before]!.at);
  expect(gaps()).toEqual(Array(19).fill(200));
  // A basic sail gains 0.4 u/s², and the music needs 0.894 u/s over half a second.
  expect(musicAt).toHaveLength(1);
  expect((musicAt[0]! - opened) / 1000).toBeGreaterThan(2.4);
  expect((musicAt[0]! - opened) / 1000).toBeLessThan(3.5);

  steps.length = 0;
  lowerAnchor(anchor);
  await net.pass(10_000);
  expect(steps.map(({ zoomout }) => zoomout)).toEqual(Array(20).fill(false));
  expect(gaps()).toEqual(Array(19).fill(200));
});

test("a client keeps no more history than it draws, and 3 s at most once it stops drawing", async () => {
  const net = startNet();
  const boat = racingBoat(net.world, FAR);
  const { game, body } = await net.join("a", BAD_LINK);
  body.teleport(toWorld(boat, { x: 2, z: 0 }));
  const ticksKept = () => game.tick - (game.entities.get(boat.id) as Replica).history.sampleAt(0)!.tick;
  await net.pass(5000);
  expect(ticksKept()).toBeLessThanOrEqual(4);
  await net.draw([game], 5);
  expect(ticksKept()).toBeLessThanOrEqual(12);
  await net.pass(20_000);
  expect(ticksKept()).toBe(90);
});

test("an amphibious player who walks into the sea is predicted to swim", async () => {
  const net = startNet();
  const { game, body } = await net.join("a", { roundTripMs: 300, jitterMs: 0 }, { movementPrediction: true });
  body.addTag("amphibious");
  body.teleport({ x: 14, z: 0 });
  await net.draw([game], 2);
  let worst = 0;
  game.on("corrected", (by) => {
    worst = Math.max(worst, by);
  });
  expect(net.world.terrain.isLand(body)).toBe(true);
  game.move(1, 0);
  await net.draw([game], 1.8);
  expect(net.world.terrain.isLand(body)).toBe(false);
  expect(worst).toBeLessThan(0.01);
});
