import { type Entity, TICK_S, WalkablePlatform, Walker } from "keelson/sim";
import { expect, test } from "vitest";
import { BAD_LINK, startNet } from "./net.ts";

const FAR = { x: 1000, z: 1000 };

/** A player on the first of some decks, which are no boats and go along +x at 20 u/s, and what its client predicts. */
async function onOwnDecks(offsets: number[], prepare: (decks: Entity[], body: Entity) => void = () => {}) {
  const net = startNet();
  const decks = offsets.map((offset) => {
    const deck = net.world.spawn("locator", { x: FAR.x + offset, z: FAR.z });
    deck.radius = 4;
    deck.add(WalkablePlatform);
    return deck;
  });
  net.hooks.beforeTick = () => {
    for (const deck of decks) deck.moveTo({ x: deck.x + 20 * TICK_S, z: deck.z });
  };
  const { game, body } = await net.join("hopper", BAD_LINK);
  body.teleport(decks[0]!);
  prepare(decks, body);
  await net.pass(2000);

  const seen = { events: [] as string[], worstCorrection: 0 };
  // Each event notes where the server had the player at that moment.
  const whereabouts = () => (body.hasTag("airborne") ? "in flight" : `on ${decks.indexOf(body.platform!)}`);
  game.on("got_off_platform", () => seen.events.push(`off, ${whereabouts()}`));
  game.on("got_on_platform", () => {
    seen.events.push(`on, ${whereabouts()}`);
    game.move(0, 0);
  });
  game.on("corrected", (by) => {
    // The order to stop, once aboard, may come a tick late.
    if (seen.events.length < 2) seen.worstCorrection = Math.max(seen.worstCorrection, by);
  });
  game.move(1, 0);
  return { net, decks, body, seen };
}

test.each([null, 3])(
  "a hop ahead between a game's own decks is predicted, at a hop speed of %s",
  async (hopSpeed) => {
    const { net, decks, body, seen } = await onOwnDecks([0, 10], (_, hopper) => {
      Object.assign(hopper.edit(Walker), { hopSpeed, embarkInset: 0.5 });
    });
    await net.pass(3500);
    expect(body.platform).toBe(decks[1]);
    expect(seen.events).toEqual(["off, on 0", "on, in flight"]);
    expect(seen.worstCorrection).toBeLessThan(0.05);
  },
);

test("a hop that an obstacle blocks is not predicted", async () => {
  const { net, decks, body, seen } = await onOwnDecks([0, 10], ([, far]) => {
    far!.world.spawn("mast", { x: far!.x - 3.5, z: far!.z });
  });
  await net.pass(2000);
  expect([body.platform, seen.events]).toEqual([decks[0], []]);
});

test("walking off a deck with no rim is predicted", async () => {
  const { net, body, seen } = await onOwnDecks([0], ([deck]) => deck!.addTag("no_rim"));
  await net.until(() => body.hasTag("drowning"));
  expect(seen.events).toEqual(["off, on 0"]);
});
