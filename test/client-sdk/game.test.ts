import { toWorld } from "keelson/sim";
import { expect, test, vi } from "vitest";
import { MAX_QUEUED_ACTIONS } from "../../server/host/input-queue.ts";
import { BAD_LINK, startNet } from "../netsim/net.ts";
import { spawnOn } from "../netsim/scenes.ts";

async function byAChair(lag = BAD_LINK) {
  const net = startNet();
  const chair = net.world.spawn("chair", { x: 1, z: 0 });
  const player = await net.join("a", lag, { name: "Ada" });
  player.body.teleport({ x: 0, z: 0 });
  await net.pass(500);
  return { net, chair, ...player };
}

test("a player arrives with its name, kit and the world's terrain and tuning", async () => {
  const net = startNet({ tuning: { walking: { runSpeed: 5 } } });
  const { game } = await net.join("a", BAD_LINK, { name: "Ada" });
  expect(game.me).toMatchObject({ prefab: "player", fields: { name: "Ada", health: 150 } });
  expect(game.inventory).toEqual([
    { prefab: "oar", count: 1 },
    { prefab: "wood_patch", count: 3 },
    { prefab: "boards", count: 2 },
  ]);
  expect([game.terrain.kindAt({ x: 0, z: 0 }), game.terrain.kindAt({ x: 30, z: 0 })]).toEqual([
    "land",
    "basic",
  ]);
  expect(game.tuning.walking.runSpeed).toBe(5);
});

test("an action's effects are visible when it resolves, and its tag changes fire events", async () => {
  const { net, game, chair } = await byAChair();
  const log: string[] = [];
  game.on("tag_removed", (entity, tag) => entity.id === chair.id && log.push(`-${tag}`));
  game.on("becomeunsittable", (entity) => log.push(entity.prefab));
  const seen = game
    .act("sit", { target: chair.id })
    .then(() => game.entities.get(chair.id)!.hasTag("cansit"));
  expect(await net.wait(seen)).toBe(false);
  expect(log).toEqual(["-cansit", "chair"]);
});

test("a key still held does not undo sitting, and a new direction does", async () => {
  const { net, game, body, chair } = await byAChair();
  game.move(0.1, 0);
  await net.wait(game.act("sit", { target: chair.id }));
  await net.pass(5000);
  expect(body.occupying?.host).toBe(chair);
  game.move(0, 1);
  await net.pass(1000);
  expect(body.occupying).toBeUndefined();
});

test("prompts are the offered actions within reach, and leave out those that another deck would refuse", async () => {
  const { net, game, body, chair } = await byAChair();
  const offered = () => game.prompts().map(({ action, target }) => `${action} ${target.prefab}`);
  expect(offered()).toContain("sit chair");
  await net.wait(game.act("sit", { target: chair.id }));
  expect(offered()).not.toContain("sit chair");

  const boat = net.world.spawn("boat", { x: 24.1, z: 2 });
  spawnOn(boat, "steering_wheel", { x: -3.2, z: 0 });
  spawnOn(boat, "oar", { x: -3.2, z: 1 });
  body.teleport({ x: 19.4, z: 2 });
  await net.pass(500);
  expect(offered()).toContain("pick_up oar");
  expect(offered()).not.toContain("take_wheel steering_wheel");
  body.teleport(toWorld(boat, { x: -2, z: 0 }));
  await net.pass(500);
  expect(offered()).toContain("take_wheel steering_wheel");
});

test("bad actions get a reason", async () => {
  const { net, game, chair } = await byAChair();
  const act = (action: string, args?: unknown) => net.wait(game.act(action as "sit", args as never));
  const circular: { self?: object } = {};
  circular.self = circular;
  expect(await act("fly")).toEqual({ ok: false, reason: "unknown_action" });
  expect(await act("steer", { x: Number.NaN, z: 0 })).toEqual({ ok: false, reason: "malformed" });
  expect(await act("sit", circular)).toEqual({ ok: false, reason: "malformed" });
  expect(await act("sit", { target: chair.id, socket: "é".repeat(3000) })).toEqual({
    ok: false,
    reason: "malformed",
  });
  expect(await act("sit", { target: 9999 })).toEqual({ ok: false, reason: "no_such_entity" });
});

test("a burst of actions is all answered, those past the queue's limit with queue_full", async () => {
  const { net, game } = await byAChair({ roundTripMs: 100, jitterMs: 0 });
  const results = await net.wait(Promise.all(Array.from({ length: 100 }, () => game.act("release"))));
  expect(results.filter((result) => !result.ok && result.reason === "queue_full")).toHaveLength(
    100 - MAX_QUEUED_ACTIONS,
  );
});

test("calling move every millisecond sends at most one input a tick, and the last direction counts", async () => {
  const { net, game, body, transport } = await byAChair();
  for (let ms = 0; ms < 1000; ms++) {
    game.move(Math.cos(ms / 100), Math.sin(ms / 100));
    await net.pass(1);
  }
  game.move(Number.NaN, 0);
  await net.pass(1000);
  expect(transport().sent.inputs).toBeLessThanOrEqual(33);
  expect(body.hasTag("walking")).toBe(false);
});

test("a listener that throws is reported, and the others still run", async () => {
  const { net, game } = await byAChair();
  const reported: (() => void)[] = [];
  vi.spyOn(globalThis, "queueMicrotask").mockImplementation((task) => void reported.push(task));
  const stop = game.on("patch", () => {
    stop();
    throw new Error("the game's own fault");
  });
  const after = vi.fn();
  game.on("patch", after);
  await net.until(() => after.mock.calls.length > 0);
  expect(reported).toHaveLength(1);
  expect(reported[0]).toThrow("the game's own fault");
});

test.each(["cut", "silent"])(
  "a %s connection is replaced, with the same entities, seat and held direction",
  async (fault) => {
    const { net, game, chair, transport, transports, body } = await byAChair();
    await net.wait(game.act("sit", { target: chair.id }));
    const [me, seenChair] = [game.me, game.entities.get(chair.id)];
    const states: string[] = [];
    game.on("connection", (state, error) => states.push(`${state} ${error?.code ?? ""}`.trim()));
    const entered: string[] = [];
    game.on("entity_entered", ({ prefab }) => entered.push(prefab));

    if (fault === "cut") transport().cut();
    else transport().silent = true;
    const lost = game.act("release");
    net.world.spawn("stool", { x: 3, z: 3 });
    await net.until(() => states.length === 2);
    expect(states).toEqual(["reconnecting connection_lost", "connected"]);
    expect(await lost).toEqual({ ok: false, reason: "not_connected" });
    expect([game.me, game.entities.get(chair.id)]).toEqual([me, seenChair]);
    expect(game.me).toBe(me);
    expect(game.me.fields.host).toBe(chair.id);
    expect(entered).toEqual(["stool"]);

    game.move(0.2, 0);
    await net.pass(1000);
    transport().cut();
    await net.until(() => transports.length === 3 && game.connection === "connected");
    await net.pass(500);
    expect(body.hasTag("walking")).toBe(true);
  },
);

test("a second login closes the first for good", async () => {
  const { net, game, transports } = await byAChair();
  const ended: unknown[] = [];
  game.on("connection", (state, error) => ended.push([state, error?.code]));
  const second = await net.join("a");
  await net.pass(10_000);
  expect(ended).toEqual([["closed", "replaced"]]);
  expect(transports).toHaveLength(1);
  expect(second.game.me.id).toBe(game.me.id);
});

test("leaving stops every timer, even in mid-stride", async () => {
  const { net, game } = await byAChair();
  game.move(1, 0);
  await net.pass(500);
  await game.leave();
  await net.pass(1000);
  expect(game.connection).toBe("closed");
  // Only the server's tick is left.
  expect(net.clock.pendingTimers).toBe(1);
  expect(await game.act("release")).toEqual({ ok: false, reason: "not_connected" });
});
