import { distance, pushBoat } from "keelson/sim";
import { expect, test } from "vitest";
import { KeelsonError } from "../../../client-sdk/errors.ts";
import { SHUTTING_DOWN } from "../../../shared/protocol.ts";
import { TICK_MS } from "../../../shared/time.ts";
import { BAD_LINK, startNet } from "../../netsim/net.ts";

const STEADY_LINK = { roundTripMs: 100, jitterMs: 0 };

async function ashore(patchRate = 15) {
  const net = startNet({ patchRate });
  const player = await net.join("a", STEADY_LINK);
  player.body.teleport({ x: 0, z: 0 });
  await net.draw([player.game], 5);
  return { net, ...player };
}

test.each([5, 15, 30])(
  "drawing is up to date soon after a link stalls, at %i patches a second",
  async (patchRate) => {
    const net = startNet({ patchRate });
    const lag = { ...STEADY_LINK };
    const { game } = await net.join("a", lag);
    const boat = net.world.spawn("boat", { x: 30, z: 0 });
    net.hooks.beforeTick = () => pushBoat(boat, { x: 0, z: boat.z < 40 ? 0.01 : 0 });
    await net.draw([game], 5);

    // One slow message holds up all that follow it, and they arrive together.
    lag.roundTripMs = 4000;
    await net.draw([game], 0.2);
    lag.roundTripMs = STEADY_LINK.roundTripMs;
    const trail = new Map<number, number>();
    net.hooks.afterPatch = () => void trail.set(net.world.tick, boat.z);
    await net.draw([game], 2.5);
    const secondAgo = trail.get(net.world.tick - (net.world.tick % 6) - 24)!;
    expect(boat.z).toBeGreaterThan(secondAgo);
    expect(game.pose(game.entities.get(boat.id)!).z).toBeGreaterThan(secondAgo);
  },
);

test.each([5, 15, 30])(
  "inputs are prompt soon after the server stalls, at %i patches a second",
  async (patchRate) => {
    const { net, game, body } = await ashore(patchRate);
    game.move(0.1, 0);
    await net.pass(500);
    net.hooks.paused = true;
    await net.pass(3000);
    net.hooks.paused = false;
    await net.pass(700);
    game.move(0, 0);
    await net.pass(STEADY_LINK.roundTripMs + 4 * TICK_MS);
    expect(body.hasTag("walking")).toBe(false);
  },
);

test("a stop made while the server stalls does not wait for the ticks that it lost", async () => {
  const { net, game, body } = await ashore();
  game.move(0.1, 0);
  await net.pass(500);
  net.hooks.paused = true;
  await net.pass(2500);
  game.move(0, 0);
  await net.pass(500);
  net.hooks.paused = false;
  await net.pass(700);
  expect(body.hasTag("walking")).toBe(false);
});

test("a key held since before sitting does not unseat on reconnecting, and walks once the seat is left", async () => {
  const { net, game, body, transport, transports } = await ashore();
  const chair = net.world.spawn("chair", { x: 0, z: 1 });
  game.move(0.1, 0);
  await net.wait(game.act("sit", { target: chair.id }));
  for (const count of [2, 3]) {
    transport().cut();
    await net.until(() => transports.length === count && game.connection === "connected");
    await net.pass(3000);
    expect(body.occupying?.host).toBe(chair);
  }
  await net.wait(game.act("release"));
  await net.pass(1000);
  expect(body.hasTag("walking")).toBe(true);
});

test("what went away during a reconnection is still posed where it was last seen", async () => {
  const { net, game, transport } = await ashore();
  const chair = net.world.spawn("chair", { x: 7, z: 3 });
  await net.draw([game], 1);
  const seen = game.entities.get(chair.id)!;
  transport().cut();
  net.world.remove(chair);
  await net.until(() => !game.entities.has(chair.id));
  expect(distance(game.pose(seen), { x: 7, z: 3 })).toBe(0);
});

test("leaving from a listener during a reconnection is the last word", async () => {
  const net = startNet();
  const { game, transport } = await net.join("a", BAD_LINK);
  const states: string[] = [];
  game.on("connection", (state) => states.push(state));
  game.on("entity_entered", () => void game.leave());
  transport().cut();
  net.world.spawn("chair", { x: 0, z: 0 });
  await net.pass(3000);
  expect(states).toEqual(["reconnecting", "closed"]);
  // Only the server's tick is left.
  expect(net.clock.pendingTimers).toBe(1);
});

test("orderly stops in quick succession do not lengthen the wait to reconnect", async () => {
  const net = startNet();
  const { game, transport } = await net.join("a");
  for (let stop = 0; stop < 8; stop++) {
    transport().cut(new KeelsonError("world_stopped", SHUTTING_DOWN));
    await net.until(() => game.connection === "connected", 300);
  }
  expect(game.connection).toBe("connected");
});
