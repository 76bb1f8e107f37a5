import { describe, expect, test, vi } from "vitest";
import { InputThrottle, isStill, wireDirection } from "../../../client-sdk/motion/input-throttle.ts";
import { LightClient } from "../../../loadtest/bots/light-client.ts";
import {
  angleOf,
  degrees,
  distance,
  length,
  ORIGIN,
  type Point,
  polar,
  radians,
  wrapAngle,
} from "../../../shared/geometry.ts";
import { TICK_HZ, TICK_MS, TICK_S } from "../../../shared/time.ts";
import { BAD_LINK, startNet } from "../../netsim/net.ts";
import { HAND_NAMES, type HandName, handOf } from "../../support/hands.ts";

const SECONDS = 10;
const SEEDS = Array.from({ length: 20 }, (_, seed) => seed);
const STRIDE_U = 6 * TICK_S;

const MOST_INPUTS_A_SECOND: Record<HandName, number> = {
  tremor: 2,
  "slow sweep": 3,
  sweep: 5.5,
  weave: 7,
  flicks: 4,
  circles: 7.5,
};

const at = (angle: number, pace = 1): Point => polar(ORIGIN, radians(angle), pace);
const repeated = (direction: Point, ticks: number): Point[] => Array(ticks).fill(direction);
const angleBetween = (a: Point, b: Point) =>
  Math.abs(degrees(wrapAngle(angleOf(a.x, a.z) - angleOf(b.x, b.z))));
const paceBetween = (a: Point, b: Point) => Math.abs(length(a.x, a.z) - length(b.x, b.z));

/** For each tick of a hand: what it wanted, what the server then held, and the wanted path less the walked one. */
function play(hand: Point[], throttle = new InputThrottle(2)) {
  let held: Point = ORIGIN;
  let gap: Point = ORIGIN;
  return hand.map(({ x, z }, index) => {
    const wanted = wireDirection(x, z);
    const input = throttle.offer(wanted, index + 1);
    held = input?.direction ?? held;
    gap = { x: gap.x + (wanted.x - held.x) * STRIDE_U, z: gap.z + (wanted.z - held.z) * STRIDE_U };
    return { wanted, held, gap, sent: input !== undefined };
  });
}

const sentTicks = (hand: Point[]): number[] => play(hand).flatMap(({ sent }, tick) => (sent ? [tick] : []));

describe.each(HAND_NAMES)("a hand: %s", (name) => {
  const runs = SEEDS.map((seed) => play(handOf(name, seed, SECONDS)));
  const most = (measure: (step: (typeof runs)[0][0], tick: number, run: (typeof runs)[0]) => number) =>
    Math.max(...runs.flatMap((run) => run.map(measure)));

  test(`costs at most ${MOST_INPUTS_A_SECOND[name]} inputs a second`, () => {
    for (const run of runs)
      expect(run.filter(({ sent }) => sent).length / SECONDS).toBeLessThanOrEqual(MOST_INPUTS_A_SECOND[name]);
  });

  test("is followed on every tick to within 12° and a tenth of full speed", () => {
    expect(most(({ wanted, held }) => angleBetween(wanted, held))).toBeLessThanOrEqual(12);
    expect(most(({ wanted, held }) => paceBetween(wanted, held))).toBeLessThanOrEqual(0.1);
    expect(most(({ wanted, held }) => Number(isStill(wanted) !== isStill(held)))).toBe(0);
  });

  test("strays from its path by under 0.35 u in any second, and 1.2 u in ten", () => {
    expect(most(({ gap }, tick, run) => distance(gap, run[tick - TICK_HZ]?.gap ?? ORIGIN))).toBeLessThan(
      0.35,
    );
    expect(most(({ gap }) => distance(gap, ORIGIN))).toBeLessThan(1.2);
  });

  test("is held exactly 100 ms after it comes to rest, wherever that is", () => {
    const hand = handOf(name, 1, 3);
    for (const [tick, last] of hand.entries()) {
      const { wanted, held } = play([...hand.slice(0, tick + 1), ...repeated(last, 3)]).at(-1)!;
      expect(held).toEqual(wanted);
    }
  });

  test("is sent alike by the library and by a light bot", async () => {
    const hand = [...handOf(name, 2, 4), ...repeated(at(10), 80), ORIGIN, ORIGIN];
    const sent = await sentByLibrary(hand);
    expect(sent.length).toBeGreaterThan(6);
    expect(sentByLightBot(hand)).toEqual(sent);
  });
});

/** The inputs of a hand that moves in the middle of each tick, with their ticks counted from the first. */
async function sentByLibrary(hand: Point[]) {
  const net = startNet();
  const { game, transport } = await net.join("a");
  const sendInput = vi.spyOn(transport(), "sendInput");
  await net.pass(5000);
  const start = Math.ceil(net.clock.now() / TICK_MS) * TICK_MS;
  for (const [tick, { x, z }] of hand.entries()) {
    await net.pass(start + tick * TICK_MS - net.clock.now());
    game.move(x, z);
  }
  const inputs = sendInput.mock.calls.map(([input]) => input);
  return inputs.map((input) => ({ ...input, tick: input.tick - inputs[0]!.tick }));
}

function sentByLightBot(hand: Point[]) {
  vi.useFakeTimers();
  try {
    const start = performance.now();
    const inputs: object[] = [];
    const data = {};
    const send = () => inputs.push({ ...data, tick: Math.floor((performance.now() - start) / TICK_MS) });
    const socket = { open: true, moved() {}, room: { input: () => ({ data, send }), ping() {} } };
    const bot = new LightClient(socket as never, { id: 1, tick: 0, patchRate: 15, inputLapseSeconds: 2 });
    for (const [tick, { x, z }] of hand.entries()) {
      vi.advanceTimersByTime(Math.round(start + (tick + 0.5) * TICK_MS - performance.now()));
      bot.move(x, z);
    }
    return inputs;
  } finally {
    vi.useRealTimers();
  }
}

test.each([
  ["a stop", ORIGIN],
  ["a turn", at(20, 0.95)],
  ["a change of pace", at(0, 0.8)],
])("%s goes exactly and on the same tick, even from a wavering stick", (_, next) => {
  for (const seed of SEEDS) {
    const shake = Array.from({ length: 5 + seed }, (_, tick) => at(2 * Math.sin(seed + tick * 2), 0.95));
    const { wanted, held } = play([...shake, next]).at(-1)!;
    expect(held).toEqual(wanted);
  }
});

test("the smallest start, and the smallest change from rest, go at once", () => {
  const hand = [ORIGIN, ...repeated(at(0, 0.01), 3), ...repeated(at(0.1, 0.01), 3), ...repeated(ORIGIN, 90)];
  expect(sentTicks(hand)).toEqual([1, 4, 7]);
});

test("a held direction is sent again every 1.2 s, counted from the last input", () => {
  expect(sentTicks([...repeated(at(0), 30), ...repeated(at(90), 80)])).toEqual([0, 30, 66, 102]);
});

test("what was held back goes before an action, so it cannot undo sitting down", async () => {
  const net = startNet();
  const chair = net.world.spawn("chair", { x: 1, z: 0 });
  const { game, body } = await net.join("a", BAD_LINK);
  body.teleport({ x: 0, z: 0 });
  await net.pass(500);
  for (const angle of [0, 1, 2, 3]) {
    await net.pass(TICK_MS);
    game.move(at(angle, 0.2).x, at(angle, 0.2).z);
  }
  expect(await net.wait(game.act("sit", { target: chair.id }))).toEqual({ ok: true });
  await net.pass(1000);
  expect(game.me.fields.host).toBe(chair.id);
});

test("prediction follows what was sent, so a circling stick is never corrected", async () => {
  const net = startNet();
  const { game, body, transport } = await net.join("a", BAD_LINK, { movementPrediction: true });
  body.teleport({ x: 0, z: 0 });
  await net.pass(3000);
  const errors = [0];
  game.on("corrected", (error) => errors.push(error));
  let angle = 0;
  await net.draw([game], 4, (seconds) => {
    angle += Math.PI * seconds;
    game.move(Math.cos(angle), Math.sin(angle));
  });
  expect(transport().sent.inputs).toBeLessThan(4 * 9);
  expect(Math.max(...errors)).toBeLessThan(0.01);
});
