import { Server } from "@colyseus/core";
import { Callbacks, Client } from "@colyseus/sdk";
import { ColyseusTestServer } from "@colyseus/testing";
import { WebSocketTransport } from "@colyseus/ws-transport";
import { mount, type WorldMap } from "keelson";
import { connect } from "keelson/client";
import { pino } from "pino";
import { expect, onTestFinished, test, vi } from "vitest";
import { openSea } from "../server/sim/maps/open-sea.ts";
import { tempDir, until } from "./support/server.ts";

// The east shore of the island is the line x = 20.
const QUAY: WorldMap = {
  ...openSea(),
  spawnPoints: [{ x: 16, z: 0 }],
  objects: [
    { prefab: "hot_spring", x: 15, z: 4 },
    { prefab: "raft", x: 22.7, z: 5.5 },
    { prefab: "boat", x: 24.2, z: -3 },
    { prefab: "chair", x: 22, z: -5 },
    { prefab: "mast", x: 24.2, z: -3 },
    { prefab: "steering_wheel", x: 23, z: -1.5 },
    { prefab: "anchor", x: 25, z: -4.5 },
  ],
};

const WATCHED = ["cansit", "walkableplatform_full", "anchor_lowered"];

async function boot() {
  const server = new Server({ transport: new WebSocketTransport(), greet: false, gracefullyShutdown: false });
  const keelson = await mount(server, {
    map: QUAY,
    tuning: { depth: { basic: 2 } },
    dataDir: tempDir(),
    log: pino({ level: "silent" }),
  });
  // `boot` would take a fixed port, which another run on this machine may have.
  await server.listen(0, "127.0.0.1");
  const { port } = server.transport.server!.address() as { port: number };
  const colyseus = new ColyseusTestServer(Object.assign(server, { port }));
  onTestFinished(async () => {
    await colyseus.shutdown();
    await keelson.close();
  });
  return { colyseus, url: `http://127.0.0.1:${port}` };
}

/** A player on Keelson's client library. */
async function libraryPlayer(url: string) {
  const game = await connect(url, { name: "library" });
  onTestFinished(() => game.leave());
  const tags: string[] = [];
  game.on("tag_added", (_, tag) => WATCHED.includes(tag) && tags.push(`+${tag}`));
  game.on("tag_removed", (_, tag) => WATCHED.includes(tag) && tags.push(`-${tag}`));
  return {
    game,
    tags,
    position: () => game.me.position,
    platform: () => game.me.platform?.id ?? 0,
    move: (x: number, z: number) => game.move(x, z),
    act: (action: string, args?: object) => game.act(action as "release", args as never),
  };
}

/** A player on the stock SDK, written from the protocol page with none of Keelson's code. */
async function stockPlayer(url: string) {
  const room = await new Client(url).joinOrCreate("world", { name: "stock" });
  onTestFinished(async () => void (await room.leave()));
  room.onMessage("events", () => {});
  await until(() => room.state.me);
  const tags: string[] = [];
  const callbacks = Callbacks.get(room);
  for (const entity of room.state.entities.values()) {
    callbacks.onAdd(entity, "tags", (_, tag) => WATCHED.includes(tag) && tags.push(`+${tag}`), false);
    callbacks.onRemove(entity, "tags", (_, tag) => WATCHED.includes(tag) && tags.push(`-${tag}`));
  }
  const me = () => room.state.entities.get(String(room.state.me));
  const input = room.input();
  return {
    room,
    tags,
    platform: () => me().platform,
    position() {
      const deck = room.state.entities.get(String(me().platform));
      return deck ? { x: deck.x + me().deckX, z: deck.z + me().deckZ } : { x: me().x, z: me().z };
    },
    move(x: number, z: number) {
      Object.assign(input.data, { x, z });
      input.send();
    },
    act: (action: string, args?: object) => room.request("act", { action, args }),
  };
}

type Player = Awaited<ReturnType<typeof libraryPlayer>> | Awaited<ReturnType<typeof stockPlayer>>;

/** Steers a player afresh every few polls until `arrived`, and then stops it. */
async function walk(player: Player, heading: () => { x: number; z: number }, arrived: () => boolean) {
  let polls = 0;
  await until(() => {
    if (polls++ % 5 === 0) player.move(heading().x, heading().z);
    return arrived();
  });
  player.move(0, 0);
}

function walkTo(player: Player, x: number, z: number) {
  const way = () => ({ x: (x - player.position().x) / 2, z: (z - player.position().z) / 2 });
  return walk(player, way, () => Math.hypot(way().x, way().z) < 0.15);
}

const hop = (player: Player, x: number, landed: () => boolean) =>
  walk(player, () => ({ x: x * 0.3, z: 0 }), landed);

test("two clients, one of them the stock SDK, make a voyage over real sockets", async () => {
  const logged = [vi.spyOn(console, "error"), vi.spyOn(console, "warn")];
  const { colyseus, url } = await boot();
  const [ours, stock] = [await libraryPlayer(url), await stockPlayer(url)];
  const both = <T>(each: (player: Player, index: number) => T) => Promise.all([ours, stock].map(each));
  const find = (prefab: string) =>
    [...ours.game.entities.values()].find((entity) => entity.prefab === prefab)!;
  const [spring, raft, boat, chair, mast, wheel, anchor] = QUAY.objects.map(({ prefab }) => find(prefab));
  const OK = { ok: true };
  expect(colyseus.getRoomById(stock.room.roomId).clients).toHaveLength(2);

  // They bathe, from opposite sides.
  await walkTo(ours, 17.2, 3.5);
  await walkTo(stock, 12.8, 2);
  await walkTo(stock, 12.8, 4);
  expect(await both((player) => player.act("bathe", { target: spring!.id }))).toEqual([OK, OK]);
  expect(await both((player) => player.act("release"))).toEqual([OK, OK]);

  // They fill the raft, and step ashore again.
  await walkTo(stock, 14, 7);
  await both((player, index) => walkTo(player, 19, 5 + index));
  await both((player) => hop(player, 1, () => player.platform() === raft!.id));
  await until(() => raft!.hasTag("walkableplatform_full"));
  await both((player) => hop(player, -1, () => player.platform() === 0 && player.position().x < 19.6));

  // They board the boat, and race for its one chair.
  await both((player, index) => walkTo(player, 19, -3 - index));
  await both((player) => hop(player, 1, () => player.platform() === boat!.id));
  await both((player) => walkTo(player, 22.5, -3.5));
  const race = await both((player) => player.act("sit", { target: chair!.id }));
  expect(race).toEqual(expect.arrayContaining([OK, { ok: false, reason: "occupied" }]));
  expect(await (race[0].ok ? ours : stock).act("release")).toEqual(OK);
  await until(() => chair!.hasTag("cansit"));

  // They sail and steer.
  await both((player) => walkTo(player, 23.5, -3.2));
  expect(await stock.act("lower_anchor", { target: wheel!.id })).toEqual({
    ok: false,
    reason: "wrong_target",
  });
  expect(await stock.act("open_sail", { target: mast!.id })).toEqual(OK);
  expect(await ours.act("take_wheel", { target: wheel!.id })).toEqual(OK);
  expect(await ours.act("steer", { x: 100, z: -60 })).toEqual(OK);
  await until(() => boat!.position.x > 27 && boat!.position.z < -4);

  // They drop the anchor, and raise it.
  expect(await stock.act("lower_anchor", { target: anchor!.id })).toEqual(OK);
  await until(() => anchor!.hasTag("anchor_lowered"));
  expect(await stock.act("raise_anchor", { target: anchor!.id })).toEqual(OK);
  await until(() => !anchor!.hasTag("anchor_transitioning"));

  const expected = [
    "+walkableplatform_full",
    "-walkableplatform_full",
    "-cansit",
    "+cansit",
    "+anchor_lowered",
    "-anchor_lowered",
  ];
  expect(ours.tags).toEqual(expected);
  expect(stock.tags).toEqual(expected);
  expect(await both((player) => player.platform())).toEqual([boat!.id, boat!.id]);
  for (const spy of logged) expect(spy).not.toHaveBeenCalled();
});
