import { TestServer } from "keelson/testing";
import { expect, test, vi } from "vitest";
import { BoatCamera } from "../../client-sdk/boat-camera.ts";
import { InputThrottle } from "../../client-sdk/motion/input-throttle.ts";
import { InterpolationBuffer } from "../../client-sdk/motion/interpolation-buffer.ts";
import { Camera } from "../../client-sdk/pixi/scene/camera.ts";
import { SimulatedLink } from "../../server/testing/link.ts";
import { readTerrain } from "../../shared/packed-terrain.ts";
import { Terrain } from "../../shared/terrain.ts";

const WILD = [
  Number.NaN,
  Number.POSITIVE_INFINITY,
  Number.NEGATIVE_INFINITY,
  1e30,
  -1e30,
  2 ** 53,
  1e12,
  1000,
  -5,
  0,
];

/** Throws in place of a loop that would never end. */
function limitCalls(prototype, method: string, most: number) {
  const original = prototype[method];
  const calls = { made: 0 };
  vi.spyOn(prototype, method).mockImplementation(function (this: unknown, ...args) {
    if (++calls.made > most) throw new Error(`${method} was called over ${most} times`);
    return original.apply(this, args);
  });
  return calls;
}

/** A client that walks beside a boat, and whose state passes through `forge` before the client reads it. */
async function deceived(forge: (state, me) => unknown) {
  const { join, listen } = SimulatedLink.prototype;
  const apply = ({ state }) => forge(state, state.entities.get(String(state.me)));
  const spies = [
    vi.spyOn(SimulatedLink.prototype, "join").mockImplementation(async function (
      this: SimulatedLink,
      ...args
    ) {
      await join.apply(this, args);
      apply(this);
      return this;
    }),
    vi.spyOn(SimulatedLink.prototype, "listen").mockImplementation(function (this: SimulatedLink, listener) {
      const patched = (changed) => {
        apply(this);
        listener.patched(changed);
      };
      listen.call(this, { ...listener, patched });
    }),
  ];
  const server = new TestServer();
  server.world.spawn("boat", { x: 25, z: 2 });
  const { game, player } = await server.join("ada", { roundTripMs: 100, movementPrediction: true });
  for (const spy of spies) spy.mockRestore();
  player.teleport({ x: 17, z: 2 });
  game.move(1, 0);
  return {
    server,
    game,
    player,
    play: (seconds = 1) => server.draw([game], { seconds }, () => game.pose(game.me)),
  };
}

test.each([2 ** 32 - 500, -100])("a client follows a tick that jumps by %i, and plays on", async (jump) => {
  let shift = 0;
  let last: number | undefined;
  const { server, game, player, play } = await deceived((state) => {
    if (state.tick !== last) state.tick += shift;
    last = state.tick;
  });
  game.move(0, 0);
  await play(4);
  limitCalls(BoatCamera.prototype, "tick", 200);
  shift = jump;
  player.teleport({ x: 3, z: 4 });
  await play();
  expect(server.world.tick + jump - game.tick).toBeLessThan(20);
  expect(server.world.tick + jump).toBeGreaterThanOrEqual(game.tick);
  expect(game.pose(game.me)).toMatchObject({ x: 3, z: 4 });
});

const tuned = (change: (tuning, value: number) => unknown) => (value: number, state) => {
  const tuning = JSON.parse(state.tuning);
  change(tuning, value);
  // JSON has no Infinity, but reads a number that is too large as one.
  state.tuning = JSON.stringify(tuning, (_, part) =>
    part === Number.POSITIVE_INFINITY ? 7e77 : part,
  ).replaceAll("7e+77", "1e999");
};

const FORGERIES = {
  tick: (value, state) =>
    Object.defineProperty(state, "tick", { get: () => value, set() {}, configurable: true }),
  patchRate: tuned((tuning, value) => (tuning.patchRate = value)),
  runSpeed: tuned(({ walking }, value) => (walking.runSpeed = value)),
  hopRange: tuned(({ walking }, value) => (walking.hopRange = value)),
  speedMultiplier: (value, _, me) => me.numbers.set("speedMultiplier", value),
  radius: (value, _, me) => (me.radius = value),
  x: (value, _, me) => (me.x = value),
};

test.each(Object.entries(FORGERIES))("no value of %s makes a client's work grow", async (_, forge) => {
  const limits = [
    limitCalls(Terrain.prototype, "overlap", 20_000),
    limitCalls(Terrain.prototype, "isLand", 20_000),
    limitCalls(BoatCamera.prototype, "tick", 1000),
  ];
  for (const value of WILD) {
    for (const calls of limits) calls.made = 0;
    const { game, play } = await deceived((state, me) => forge(value, state, me));
    await play(0.6);
    expect(Math.abs(game.me.position.x)).toBeLessThanOrEqual(1e9);
    expect(game.me.radius).toBeLessThanOrEqual(64);
    expect(game.tuning.patchRate).toBeGreaterThanOrEqual(1);
    expect(game.connection).toBe("connected");
  }
});

test("a player that is said to ride itself is still drawn", async () => {
  const { game, play } = await deceived((_, me) => (me.platform = me.id));
  await play();
  expect(game.pose(game.me).x).not.toBeNaN();
});

test("a tick that stands still does not pile up poses", () => {
  const history = new InterpolationBuffer();
  for (const x of [1, 2, 3]) history.record({ tick: 7, frame: undefined, x, z: 0, rotation: 0, cuts: 0 }, 7);
  expect([history.sampleAt(0)?.x, history.rate(7).x]).toEqual([3, 0]);
});

test("no input lapse overflows a bot's timer", () => {
  for (const seconds of WILD) {
    const throttle = new InputThrottle(seconds);
    throttle.offer({ x: 1, z: 0 }, 1);
    expect((throttle.dueAt({ x: 1, z: 0 }) * 1000) / 30).toBeLessThan(2 ** 31);
  }
});

test("terrain and tiles of an impossible size or place are refused before they are read", async () => {
  const sound = new TestServer().world.terrain.data;
  for (const form of [{}, { packed: "AAAA" }]) {
    for (const side of [-1e5, 1e5, 0.5, null])
      expect(() => readTerrain(JSON.stringify({ ...sound, ...form, columns: side, rows: side }))).toThrow(
        "The terrain is",
      );
    expect(() => readTerrain(JSON.stringify({ ...sound, ...form, origin: { x: 1e17, z: 0 } }))).toThrow(
      "origin",
    );
  }
  // PixiJS reads this as it loads, and Node 20 has none.
  vi.stubGlobal("navigator", { userAgent: "" });
  const { Tiles } = await import("../../client-sdk/pixi/ground/tiles.ts").finally(() =>
    vi.unstubAllGlobals(),
  );
  const art = { pictures: [], layers: [{ chunks: [{ x: 0, y: 0, width: 5e4, height: 5e4, runs: [] }] }] };
  expect(() => new Tiles(art, [], true, new AbortController().signal)).toThrow("the limit is 1024");
});

test("no zoom event widens the view, and so the ground that is drawn, past its widest", async () => {
  const { game } = await new TestServer({ viewRadius: 100_000 }).join("ada");
  const on = vi.spyOn(game, "on");
  const camera = new Camera(game, new AbortController().signal);
  for (const zoom of WILD) {
    on.mock.calls[0][1]({ zoomout: true, zoom });
    camera.update(800, 600, 10);
    expect(camera.halfWidth).toBeLessThan(20);
  }
});
