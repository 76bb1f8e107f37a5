import type { Game } from "keelson/client";
import { createWorld, distance, type Entity, type Point, polar, type Simulation, toWorld } from "keelson/sim";
import { expect, test } from "vitest";
import {
  CATCH_UP_PER_PATCH,
  Interest,
  MOST_AT_ONCE,
  MOST_IN_FIRST_STATE,
} from "../../../server/host/replication/interest.ts";
import { Viewer } from "../../../server/host/replication/viewer.ts";
import { NO_TRANSPORT } from "../../../server/host/session.ts";
import { WorldState } from "../../../shared/schema.ts";
import { startNet } from "../../netsim/net.ts";

const HEAP: Point = { x: 1000, z: 0 };
const VAST = MOST_AT_ONCE + 2 * CATCH_UP_PER_PATCH;

/** Flotsam round a point, the oldest furthest out, and clear of a boat in the middle. */
const strew = (world: Simulation, centre: Point, count: number): Entity[] =>
  Array.from({ length: count }, (_, index) =>
    world.spawn("boards", polar(centre, index, 60 - (50 * index) / count)),
  );

/** By how many entities a client's view has changed in each patch that changed it. */
function growthOf(game: Game): number[] {
  const steps: number[] = [];
  let { size } = game.entities;
  game.on("patch", () => {
    if (game.entities.size !== size) steps.push(game.entities.size - size);
    size = game.entities.size;
  });
  return steps;
}

const seesAll = (game: Game, things: Entity[]): boolean => things.every(({ id }) => game.entities.has(id));

test("a view of ordinary size fills in one patch, and empties in one", async () => {
  const net = startNet();
  const things = strew(net.world, HEAP, MOST_AT_ONCE - 2);
  const { game, body } = await net.join("watcher");
  const steps = growthOf(game);
  const home = body.position;
  body.teleport(net.world.spawn("raft", HEAP));
  await net.until(() => seesAll(game, things));
  body.teleport(home);
  await net.until(() => game.entities.size === 1);
  expect(steps).toEqual([things.length + 1, -things.length - 1]);
});

test("a vast view fills a share at a time, its own boat first and then the nearest, and empties so too", async () => {
  const net = startNet();
  const things = strew(net.world, HEAP, VAST + CATCH_UP_PER_PATCH);
  const boat = net.world.spawn("sloop", HEAP);
  const { game, body } = await net.join("watcher");
  const home = body.position;
  body.teleport(toWorld(boat, { x: -3, z: 0 }));
  await net.until(() => game.entities.size > 1);
  expect(seesAll(game, [boat, ...boat.riders])).toBe(true);
  const gaps = (seen: boolean): number[] =>
    things.filter(({ id }) => game.entities.has(id) === seen).map((thing) => distance(thing, body.position));
  expect(gaps(true).length).toBeLessThanOrEqual(CATCH_UP_PER_PATCH);
  expect(Math.max(...gaps(true))).toBeLessThan(Math.min(...gaps(false)) + 1);

  await net.until(() => seesAll(game, things));
  const steps = growthOf(game);
  body.teleport(home);
  await net.until(() => game.entities.size === 1);
  expect(Math.min(...steps)).toBeGreaterThanOrEqual(-CATCH_UP_PER_PATCH - boat.riders.length);
});

test("a vast spawn reaches two views a share at a time, but for what is removed while it waits", async () => {
  const net = startNet();
  const games = [(await net.join("first")).game, (await net.join("second")).game];
  const steps = games.map(growthOf);
  const [removed, ...things] = strew(net.world, { x: 0, z: 0 }, MOST_AT_ONCE + VAST).reverse();
  await net.until(() => steps.every(({ length }) => length > 0));
  expect(games[0]!.entities.has(removed!.id)).toBe(false);
  await net.until(() => steps[0]!.length > 1);
  const unseen = things.findIndex(({ id }) => games.every((game) => !game.entities.has(id)));
  for (const thing of [removed!, ...things.splice(unseen, 1)]) net.world.remove(thing);
  await net.until(() => games.every((game) => seesAll(game, things)));
  await net.pass(200);
  for (const game of games) expect(game.entities.size).toBe(things.length + 2);
  expect(Math.max(...steps.flat())).toBe(MOST_AT_ONCE);
});

test("a vast view waits for its client to take its first state, and then to keep up with its reading", async () => {
  const net = startNet();
  const things = strew(net.world, { x: 0, z: 0 }, MOST_IN_FIRST_STATE + 1);
  await net.pass(200);
  const transport = { ...NO_TRANSPORT, congested: false };
  const session = net.host.connect({ key: "watcher", name: undefined, token: "" }, transport, () => {});
  await net.pass(1000);
  const first = session.viewer!.groups.size;
  expect(first - CATCH_UP_PER_PATCH).toBeOneOf([0, 1]);
  net.host.wholeState(session);
  transport.congested = true;
  await net.pass(1000);
  expect(session.viewer?.groups.size).toBe(first);
  transport.congested = false;
  await net.pass(2000);
  expect(session.viewer?.groups.size).toBe(things.length + 1);
});

test("a first state holds a view that no patch would, and a reconnection keeps every entity of it", async () => {
  const net = startNet();
  const things = strew(net.world, { x: 0, z: 0 }, VAST);
  const { game, transports, transport } = await net.join("watcher");
  expect(seesAll(game, things)).toBe(true);
  const before = [...game.entities.values()];
  transport().cut();
  await net.until(() => transports.length > 1 && game.connection === "connected");
  expect(before.filter((entity) => game.entities.get(entity.id) !== entity)).toEqual([]);
});

test("a share that takes too long is cut short, but always gains something", () => {
  const world = createWorld({ map: "open-sea" });
  strew(world, HEAP, VAST);
  let now = 0;
  const interest = new Interest(new WorldState(), 64, () => (now += 1000));
  const viewer = new Viewer(world.spawn("raft", { x: 500, z: 0 }), {});
  interest.refresh(viewer);
  viewer.player.moveTo(HEAP);
  interest.refresh(viewer);
  for (let patch = 0; patch < 5; patch++) interest.catchUp();
  expect(viewer.groups.size).toBe(1 + 5);
});
