import { accountOf, defineCommand, definePlugin, findPlayer, transfer, z } from "keelson/sim";
import { TestServer } from "keelson/testing";
import { expect, test } from "vitest";

const WORLD_TYPES = {
  "dock-*": { map: "archipelago", maxPlayers: 4, seed: 7 },
  "sea-*": { maxPlayers: 2, quickMatch: true, tuning: { boat: { speedCap: 8 } } },
};

function start(options = {}) {
  const failures: unknown[] = [];
  const log = definePlugin({
    name: "log",
    commands: [defineCommand({ name: "where", args: z.object({}), run: (world) => world.name })],
    on: { transfer_failed: ({ world }, { to, reason }) => void failures.push([world.name, to, reason]) },
  });
  return { server: new TestServer({ worldTypes: WORLD_TYPES, plugins: [log], ...options }), failures };
}

/** Some players of one world, on one boat at sea. */
async function crew(server: TestServer, world: string, accounts: string[]) {
  const boat = server.worldNamed(world).spawn("boat", { x: 160, z: 0 });
  const clients = [];
  for (const account of accounts) {
    const client = await server.join(account, { world });
    client.player.teleport({ x: 160, z: clients.length });
    clients.push(client);
  }
  return { boat, clients };
}

test("each world has its type's settings, and the first world is where joins and commands go by default", async () => {
  const { server } = start();
  const [sea, other, dock] = ["sea-1", "sea-2", "dock-1"].map((name) => server.worldNamed(name));
  expect([sea.tuning.boat.speedCap, dock.tuning.boat.speedCap]).toEqual([
    8,
    server.world.tuning.boat.speedCap,
  ]);
  expect(dock.terrain.data.tiles).not.toBe(sea.terrain.data.tiles);
  expect(sea.random.next()).not.toBe(other.random.next());
  expect(server.worldNamed("test")).toBe(server.world);
  expect((await server.join("ada")).player.world).toBe(server.world);
  expect((await server.join("ada", { world: "dock-1" })).player.world).toBe(dock);
  expect(await server.command("where")).toBe("test");
  expect(await server.command("where", {}, { world: "dock-2", key: "once" })).toBe("dock-2");
});

test("a quick match takes the account's own world, else the fullest with room, else a new one", async () => {
  const { server } = start();
  const match = async (account: string) => (await server.join(account, { world: "sea-*" })).game;
  server.worldNamed("sea-empty");
  await server.join("first", { world: "sea-9" });
  const games = [];
  for (const account of ["ada", "bob", "cy", "di"]) games.push(await match(account));
  expect(games.map(({ world }) => world)).toEqual(["sea-9", "sea-empty", "sea-empty", "sea-1"]);

  await games[0].leave();
  await games[3].leave();
  expect((await match("di")).world).toBe("sea-1");
  expect((await match("ed")).world).toBe("sea-1");
  expect((await match("flo")).world).toBe("sea-9");
  await expect(match("ada")).rejects.toMatchObject({ code: "world_full" });
});

test("joins that arrive together do not overfill a world", async () => {
  const { server } = start();
  const joins = [1, 2, 3, 4, 5].map(
    (number) => server.startJoin(`user:${number}`, {}, { world: "sea-*" }).joining,
  );
  const games = await server.wait(Promise.all(joins));
  expect(games.map(({ world }) => world)).toEqual(["sea-1", "sea-1", "sea-2", "sea-2", "sea-3"]);
});

test("a crew goes to a sea with room for all of it, and an absent member finds the ship by any name that led to it", async () => {
  const { server } = start();
  await server.join("stranger", { world: "sea-*" });
  const { boat, clients } = await crew(server, "home", ["ada", "bob", "cy"]);
  const [ada, bob, cy] = clients;
  await cy.game.leave();
  await server.until(() => cy.player.inLimbo);
  expect(transfer(boat, { to: "sea-*", at: { x: 160, z: 0 } })).toBeUndefined();
  await server.until(() => ada.game.world === "sea-2" && bob.game.world === "sea-2");
  expect(cy.player.world).toBe(server.worldNamed("sea-2"));
  expect(ada.player.id).toBe(ada.game.me.id);

  expect(transfer(ada.player.platform, { to: "far", at: { x: 160, z: 0 } })).toBeUndefined();
  await server.until(() => ada.game.world === "far");
  for (const world of ["home", "sea-2", "sea-*"]) {
    const { game, player } = await server.join("cy", { world });
    expect([game.world, player.platform?.id]).toEqual(["far", ada.player.platform.id]);
  }
  expect(findPlayer(server.worldNamed("home"), "cy")).toBeUndefined();
});

test("a join waits while the character is between worlds, and a removed character is not followed", async () => {
  const { server } = start();
  const ada = await server.join("ada");
  await ada.game.leave();
  const { boat, clients } = await crew(server, "home", ["ada"]);
  await clients[0].game.leave();
  transfer(boat, { to: "far" });
  const again = await server.join("ada", { world: "home" });
  expect(again.game.world).toBe("far");
  expect(ada.player.world).toBe(server.world);

  server.worldNamed("far").remove(again.player);
  await server.until(() => again.game.connection === "closed");
  expect((await server.join("ada", { world: "home" })).game.world).toBe("home");
});

test.each([
  ["sea-1", "world_full"],
  ["sea-*", "world_full"],
  ["dock-*", "no_such_world"],
  ["lake-*", "no_such_world"],
])("a crew of three that is sent to %s comes back with %s, to the seats that it had", async (to, reason) => {
  const { server, failures } = start({ maxPlayers: 3 });
  const { boat, clients } = await crew(server, "home", ["ada", "bob", "cy"]);
  transfer(boat, { to });
  await server.until(() => clients[0].game.travelling);
  await expect(server.join("di", { world: "home" })).rejects.toMatchObject({ code: "world_full" });
  await server.until(() => clients.every(({ game }) => game.connection === "connected"));
  expect(failures).toEqual([["home", to, reason]]);
  for (const { game, player } of clients)
    expect([game.world, game.me.id, player.platform?.prefab]).toEqual(["home", player.id, "boat"]);
});

test("two crews that set out in one tick do not overfill their destination", async () => {
  const { server, failures } = start();
  const crews = [await crew(server, "a", ["ada", "bob"]), await crew(server, "b", ["cy"])];
  for (const { boat } of crews) transfer(boat, { to: "sea-1" });
  await server.run({ seconds: 1 });
  expect(crews.flatMap(({ clients }) => clients.map(({ game }) => game.world))).toEqual([
    "sea-1",
    "sea-1",
    "b",
  ]);
  expect(failures).toEqual([["b", "sea-1", "world_full"]]);
});

test("the same seed gives the same voyage", async () => {
  async function sail() {
    const { server } = start();
    const ada = await server.join("ada", { roundTripMs: 100, jitterMs: 30 });
    transfer(ada.player, { to: "sea-*" });
    await server.until(() => ada.game.world === "sea-1");
    return [server.now, server.world.hash(), server.worldNamed("sea-1").hash()];
  }
  expect(await sail()).toEqual(await sail());
});

test("the data of a login reaches the plugins, in every world that the player comes to", async () => {
  const { server } = start();
  const ada = await server.join("ada", { data: { hat: "red" } });
  expect(accountOf(ada.player).data).toEqual({ hat: "red" });
  transfer(ada.player, { to: "sea-*" });
  await server.until(() => ada.game.world === "sea-1");
  expect(accountOf(ada.player).data).toEqual({ hat: "red" });
});

test("bad worlds, types and data are refused with their cause", async () => {
  const { server } = start();
  const refusal = (code: string, words: string) => ({ code, message: expect.stringContaining(words) });
  const join = (options: object) => expect(server.join("ada", options)).rejects;
  await join({ world: "dock-*" }).toMatchObject(refusal("bad_options", "does not have quickMatch"));
  await join({ world: "lake-*" }).toMatchObject(refusal("bad_options", "a quick match can ask for sea-*"));
  await join({ world: "a b" }).toMatchObject(refusal("bad_options", "world must be 1 to 64 letters"));
  await join({ data: { bio: "x".repeat(5000) } }).toMatchObject(
    refusal("unauthorized", "The data of the login"),
  );
  await join({ guest: true, data: {} }).toThrow("A guest has no data");
  expect(() => server.worldNamed("sea-*")).toThrow('"sea-*" is not the name of one world');
  await expect(server.command("where", {}, { world: "sea-*" })).rejects.toMatchObject({
    reason: "malformed",
  });
  await expect(server.command("where", {}, "key")).rejects.toMatchObject({ reason: "malformed" });
  expect(() => new TestServer({ worldTypes: { "sea-*": { maxPlayer: 2 } } })).toThrow(/sea-\*.*maxPlayer/s);
});
