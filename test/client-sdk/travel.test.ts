import { definePlugin, distance, pushBoat, transfer } from "keelson/sim";
import { TestServer, type TestServerOptions } from "keelson/testing";
import { expect, test } from "vitest";

const AT_SEA = { x: 160, z: 0 };
const THERE = { x: 150, z: 8 };

const worldTypes = {
  "isles-*": { map: "archipelago", tuning: { walking: { runSpeed: 3 } } },
  "sea-*": { maxPlayers: 1, quickMatch: true },
};

/** A helmsman at 100 ms of round trip, who has held a direction since before taking the wheel. */
async function atTheWheel(options: TestServerOptions = {}) {
  const server = new TestServer({ worldTypes, ...options });
  const boat = server.world.spawn("boat", AT_SEA);
  const wheel = server.world.spawn("steering_wheel", { x: 161, z: 0 });
  const ada = await server.join("ada", { roundTripMs: 100, reconnectMs: 0, movementPrediction: true });
  const { game } = ada;
  ada.player.teleport(AT_SEA);
  game.move(0.05, 0);
  expect(await server.wait(game.act("take_wheel", { target: wheel.id }))).toEqual({ ok: true });
  pushBoat(boat, { x: 0, z: 2 });
  await server.draw([game], { seconds: 1 });
  return { server, boat, ada, game };
}

test("a helmsman follows the ship in under 1 s, and keeps the wheel though a direction is held", async () => {
  const { server, boat, ada, game } = await atTheWheel();
  const start = server.now;
  transfer(boat, { to: "sea-*", at: THERE });
  await server.until(() => game.world === "sea-1");
  expect(game.network.roundTripMs).toBe(100);
  expect(await server.wait(game.act("steer", { x: 0, z: 0 }))).toEqual({ ok: true });
  expect(server.now - start).toBeLessThan(600);
  await server.draw([game], { seconds: 3 });
  expect([ada.player.hasTag("steeringboat"), game.me.hasTag("steeringboat")]).toEqual([true, true]);
});

test.each([true, false])(
  "a hauler goes on hauling while its client may follow (it does: %s)",
  async (follows) => {
    const server = new TestServer({ tuning: { depth: { deep: 40, very_deep: 40 } } });
    const boat = server.world.spawn("boat", AT_SEA);
    const anchor = server.world.spawn("anchor", { x: 161, z: 0 });
    const ada = await server.join("ada", { roundTripMs: 100 });
    ada.player.teleport(AT_SEA);
    await server.wait(ada.game.act("lower_anchor", { target: anchor.id }));
    await server.until(() => anchor.hasTag("anchor_lowered") && !anchor.hasTag("anchor_transitioning"), {
      seconds: 60,
    });
    expect(await server.wait(ada.game.act("raise_anchor", { target: anchor.id }))).toEqual({ ok: true });
    ada.link.silent = !follows;
    transfer(boat, { to: "other", at: AT_SEA });
    if (!follows) await server.run({ seconds: 0.1 }).then(() => ada.game.leave());
    const isHauling = () => ada.player.occupying?.host.prefab === "anchor";
    await server.run({ seconds: 4.5 });
    expect([ada.player.world.name, isHauling()]).toEqual(["other", true]);
    await server.run({ seconds: 1 });
    expect([isHauling(), ada.player.hasTag("disconnected")]).toEqual([follows, !follows]);
  },
);

test("a walker's held direction carries on in the new world", async () => {
  const server = new TestServer();
  const ada = await server.join("ada", { roundTripMs: 100 });
  ada.game.move(0.1, 0);
  await server.run({ seconds: 1 });
  transfer(ada.player, { to: "other", at: { x: -5, z: 0 } });
  await server.until(() => ada.game.world === "other");
  // For longer than the server would hold the direction by itself.
  await server.run({ seconds: 6 });
  expect(ada.player.hasTag("walking")).toBe(true);
  expect(ada.player.position.x).toBeGreaterThan(-2);
});

test("a walker who lets go on the way stops when its client has followed", async () => {
  const server = new TestServer();
  const ada = await server.join("ada", { roundTripMs: 100 });
  ada.game.move(0.1, 0);
  await server.run({ seconds: 0.3 });
  transfer(ada.player, { to: "other", at: { x: -5, z: 0 } });
  await server.until(() => ada.game.travelling);
  ada.game.move(0, 0);
  await server.until(() => ada.game.world === "other");
  await server.run({ seconds: 0.2 });
  expect(ada.player.hasTag("walking")).toBe(false);
});

test("nothing of the old world is taken for the new one's, though their ids overlap", async () => {
  const { server, boat, game } = await atTheWheel();
  const sea = server.worldNamed("sea-1");
  for (let count = 0; count < 12; count++) sea.spawn("boat", { x: 110 + 9 * count, z: 25 });
  const old = new Map(game.entities);
  const heard: [string, unknown][] = [];
  for (const name of [
    "entity_left",
    "entity_entered",
    "got_off_platform",
    "got_on_platform",
    "tag_added",
    "tag_removed",
  ])
    game.on(name, (entity) => heard.push([name, entity]));
  const subjectsOf = (event: string) => heard.filter(([name]) => name === event).map(([, entity]) => entity);
  const arrived = new Promise((resolve) =>
    game.on("world_changed", (from) =>
      resolve({ from, camera: game.camera, platform: game.platform, told: heard.length }),
    ),
  );
  const [oldDeck, oldPose] = [game.platform, game.camera];
  expect(oldPose?.platform).toBe(oldDeck);

  transfer(boat, { to: "sea-1", at: THERE });
  const seen = await server.wait(arrived);
  const now = [...game.entities.values()];
  expect(now.filter(({ id }) => old.has(id)).length).toBeGreaterThan(1);
  expect(now.filter((entity) => old.get(entity.id) === entity)).toEqual([]);
  expect(seen).toEqual({
    from: "test",
    camera: undefined,
    platform: game.me.platform,
    told: old.size + now.length,
  });
  expect(heard.slice(0, old.size)).toEqual([...old.values()].map((entity) => ["entity_left", entity]));
  expect(new Set(subjectsOf("entity_entered"))).toEqual(new Set(now));
  expect([subjectsOf("got_off_platform"), subjectsOf("got_on_platform")]).toEqual([
    [oldDeck],
    [game.me.platform],
  ]);
  expect([...subjectsOf("tag_added"), ...subjectsOf("tag_removed")]).toEqual([]);

  await server.draw([game], { seconds: 1 }, () => {
    for (const entity of game.entities.values())
      expect(distance(game.pose(entity), sea.entity(entity.id).position)).toBeLessThan(1);
    expect(game.camera?.platform).toBe(game.me.platform);
  });
});

test("world_changed fires when the new world's terrain and tuning can be read", async () => {
  const server = new TestServer({ worldTypes });
  const ada = await server.join("ada");
  const { game } = ada;
  const seen: unknown[] = [];
  game.on("world_changed", (from) =>
    seen.push([
      from,
      game.world,
      game.connection,
      game.me.id,
      game.terrain.data.tiles,
      game.tuning.walking.runSpeed,
    ]),
  );
  transfer(ada.player, { to: "isles-1" });
  await server.run({ seconds: 1 });
  expect(seen).toEqual([
    ["test", "isles-1", "connected", ada.player.id, server.worldNamed("isles-1").terrain.data.tiles, 3],
  ]);
});

test("a client that was offline while its ship sailed finds it on reconnecting", async () => {
  const server = new TestServer();
  const ada = await server.join("ada");
  const changes: string[] = [];
  ada.game.on("world_changed", (from) => changes.push(from));
  ada.link.silent = true;
  transfer(ada.player, { to: "other" });
  await server.until(() => ada.game.world === "other");
  expect([changes, ada.game.me.id]).toEqual([["test"], ada.player.id]);
});

test("after a failed journey the travellers are new entities, and what stayed behind is not", async () => {
  const { server, boat, ada, game } = await atTheWheel();
  await server.join("bob", { world: "sea-1" });
  const other = server.world.spawn("boat", { x: 160, z: 30 });
  await server.until(() => game.entities.has(other.id));
  const [me, stayed] = [game.me, game.entities.get(other.id)];
  game.on("world_changed", () => expect.unreachable());
  transfer(boat, { to: "sea-1" });
  await server.until(() => game.me !== me);
  await server.draw([game], { seconds: 2 });
  expect([game.world, game.me.id, game.entities.has(me.id)]).toEqual(["test", ada.player.id, false]);
  expect(game.entities.get(other.id)).toBe(stayed);
  expect(game.me.hasTag("steeringboat")).toBe(true);
  expect(game.camera?.platform).toBe(game.me.platform);
});

test.each([0, 1, 2, 3, 4, 5, 6, 7, 8, 9])(
  "a character that is sent on %i ticks after arriving is followed, wherever its client's join has got to",
  async (ticks) => {
    const server = new TestServer();
    const middle = server.worldNamed("middle");
    const ada = await server.join("ada", { roundTripMs: 100, reconnectMs: 0 });
    transfer(ada.player, { to: "middle" });
    await server.until(() => ada.player.world === middle);
    const due = middle.tick + ticks;
    await server.until(() => middle.tick >= due);
    expect(transfer(ada.player, { to: "end" })).toBeUndefined();
    await server.until(() => ada.game.world === "end" && ada.game.connection === "connected");
    expect(ada.game.me.id).toBe(ada.player.id);
  },
);

test("a player who is sent away as it joins is connected to the world where it lands", async () => {
  const usher = definePlugin({
    name: "usher",
    on: { player_joined: (player) => void transfer(player, { to: "inside" }) },
  });
  const { game, player } = await new TestServer({ plugins: [usher] }).join("ada", { roundTripMs: 100 });
  expect([game.world, game.me.id]).toEqual(["inside", player.id]);
});

test("a game that has its own event world_changed hears only that one under the name", async () => {
  const weather = definePlugin({ name: "weather", events: { world_changed: "world" } });
  const server = new TestServer({ plugins: [weather] });
  const ada = await server.join("ada");
  const heard: unknown[] = [];
  ada.game.on("world_changed", (entity, data) => heard.push([entity.id, data]));
  ada.game.on("keelson:world_changed", (from) => heard.push(from));
  transfer(ada.player, { to: "other" });
  await server.until(() => ada.game.world === "other");
  ada.player.emit("world_changed", { season: "winter" });
  await server.run({ seconds: 1 });
  expect(heard).toEqual(["test", [ada.player.id, { season: "winter" }]]);
});
