import type { Entity, Game, Point } from "keelson/client";
import { TestServer } from "keelson/testing";
import { expect, test } from "vitest";
import { Bot } from "../../examples/browser-game/crew/bot.ts";
import { bearing, distance } from "../../shared/geometry.ts";

const LAG = { roundTripMs: 100, jitterMs: 20 };

/** A room of 8 × 8 u, with a door of 2 u in its +x side. */
const HUT = "-4,-4 4,-4 4,-1 3.8,-1 3.8,-3.8 -3.8,-3.8 -3.8,3.8 3.8,3.8 3.8,1 4,1 4,4 -4,4";

/** Steers for the waypoint ten times a second, for 30 s at most. */
async function follow(server: TestServer, game: Game, goal: Point | Entity, arrived: () => boolean) {
  for (let glances = 0; glances < 300 && !arrived(); glances++) {
    const next = game.waypoint(goal);
    const heading = bearing(game.me.position, next);
    const pace = Math.min(1, 0.2 + distance(game.me.position, next) / 4);
    game.move(pace * Math.cos(heading), pace * Math.sin(heading));
    await server.run({ seconds: 0.1 });
  }
  game.move(0, 0);
  await server.run({ seconds: 0.5 });
  expect(arrived()).toBe(true);
}

const goTo = (server: TestServer, game: Game, goal: Point) =>
  follow(server, game, goal, () => distance(game.me.position, goal) < 1);

test("a walker goes round a hut, in at its door, and out again", async () => {
  const server = new TestServer();
  server.world.spawn("wall", { x: 9, z: 0, rotation: 0.3, properties: { shape: HUT } });
  const { game } = await server.join("ada", LAG);
  expect(game.waypoint({ x: -5, z: 2 })).toEqual({ x: -5, z: 2 });
  await goTo(server, game, { x: 7, z: 1 });
  await goTo(server, game, { x: 0, z: 0 });
});

test("with no way in, the waypoint is the goal", async () => {
  const server = new TestServer();
  server.world.spawn("wall", { x: 9, z: 0, properties: { shape: `${HUT};3.8,-1 4,-1 4,1 3.8,1` } });
  const { game } = await server.join("ada");
  expect(game.waypoint({ x: 9, z: 0 })).toEqual({ x: 9, z: 0 });
});

test("a walker boards a bent deck at the end that is near the shore, keeps to it, and comes back", async () => {
  const server = new TestServer();
  const shape = "-9,-6 9,-6 9,9 -3,9 -3,6 6,6 6,-3 -9,-3";
  const deck = server.world.spawn("deck", { x: 30.5, z: 0, properties: { shape } });
  const { game } = await server.join("ada", LAG);
  await goTo(server, game, { x: 29, z: 7.5 });
  expect(game.me.platform?.id).toBe(deck.id);
  await goTo(server, game, { x: 15, z: 7 });
});

test.each(["galleon", "plank_raft"])(
  "the browser game's crew follow their captain aboard the harbour's %s, and ashore",
  async (prefab) => {
    const server = new TestServer({ map: "archipelago" });
    const { game: captain } = await server.join("captain", LAG);
    const { game } = await server.join("mate", LAG);
    const bot = new Bot(game, captain, 0);
    const stop = server.clock.every(150, () => bot.think());
    const vessel = [...captain.entities.values()].find((entity) => entity.prefab === prefab)!;
    const start = captain.me.position;

    await follow(server, captain, vessel, () => captain.me.platform === vessel);
    const fittings = [...captain.entities.values()].filter(
      (each) => each.platform === vessel && each.hasTag("fitting"),
    );
    for (const fitting of fittings)
      await follow(server, captain, fitting, () => distance(captain.me.position, fitting.position) < 1.5);
    await server.until(
      () => game.me.platform?.id === vessel.id && distance(game.me.position, captain.me.position) < 7,
    );
    await goTo(server, captain, start);
    await server.until(() => !game.me.platform && distance(game.me.position, start) < 5);
    stop();
  },
);
