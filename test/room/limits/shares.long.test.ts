import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { matchMaker } from "@colyseus/core";
import { Client } from "@colyseus/sdk";
import Database from "libsql";
import { expect, test, vi } from "vitest";
import { readSettings } from "../../../server/config/settings.ts";
import { viaUnlistedProxy } from "../../../server/http/client-address.ts";
import { shareOf } from "../../../server/room/limits/shares.ts";
import { Directory } from "../../../server/room/worlds/directory.ts";
import { allAtOnce, entered, matchmake } from "../../support/harness.ts";
import { holdCalls } from "../../support/hold.ts";
import { startServer, until } from "../../support/server.ts";
import { ADA, BEHIND_PROXY, BOB, listPlayers, visitor } from "../../support/visitors.ts";

test.each([
  [{}, { address: ADA }, [200, 40, 500]],
  [{ MAX_PLAYERS: "40", MAX_WORLDS: "5", MAX_SAVED_WORLDS: "2" }, { address: ADA }, [30, 2, 1]],
  [{ MAX_PLAYERS: "1", MAX_WORLDS: "1", MAX_SAVED_WORLDS: "1" }, { address: ADA }, [1, 1, 1]],
  [{ JOINS_PER_MINUTE: "0" }, { address: ADA }, [1900, 95, 9500]],
  [{ MAX_WORLDS: "4" }, { address: "10.0.0.2", proxy: true }, [1900, 3, 9500]],
  [{ PLAYERS_PER_ADDRESS: "0", WORLDS_PER_ADDRESS: "70" }, { address: ADA }, [Infinity, 70, 500]],
  [{ PLAYERS_PER_ADDRESS: "1" }, {}, [Infinity, Infinity, Infinity]],
])("under %j, %j has these shares of places, open worlds and saved worlds: %j", (env, origin, shares) => {
  const kinds = ["playersPerAddress", "worldsPerAddress", "savedWorldsPerAddress"] as const;
  expect(kinds.map((kind) => shareOf(readSettings(env), kind, origin))).toEqual(shares);
});

test.each([
  ["::ffff:10.0.0.2", ADA, "10.0.0.2", true],
  ["10.0.0.2", ADA, ADA, false],
  ["10.0.0.2", undefined, "10.0.0.2", false],
  [BOB, ADA, BOB, false],
])(
  "whether %s, forwarding %s and counted as %s, is an unlisted proxy: %s",
  (peer, forwarded, counted, is) => {
    const request = { socket: { remoteAddress: peer }, headers: { "x-forwarded-for": forwarded } };
    expect(viaUnlistedProxy(request as never, counted)).toBe(is);
  },
);

test("an address gets its share of a world's places by no route more, and leaves the rest to others", async () => {
  const server = await startServer({ ...BEHIND_PROXY, maxPlayers: 4 });
  const ada = visitor(server.url, ADA);
  // Seats are reserved while there is room, and taken all at once.
  const seats = await Promise.all(Array.from({ length: 6 }, () => ada.ask()));
  const results = await Promise.allSettled(
    seats.map(({ body }) => entered(new Client(server.url).consumeSeatReservation(body))),
  );
  const rooms = results.flatMap((result) => (result.status === "fulfilled" ? [result.value] : []));
  expect(rooms).toHaveLength(3);

  const [dropped, leaver] = rooms;
  dropped.reconnection.enabled = false;
  dropped.connection.close();
  await until(async () => (await listPlayers(server.url)).some(({ connected }) => !connected));
  for (const path of ["joinOrCreate/world", "join/world", `joinById/${dropped.roomId}`]) {
    const { status, body } = await ada.ask({}, path);
    expect([status, body.error]).toEqual([409, expect.stringMatching(/^world_full: .*PLAYERS_PER_ADDRESS/)]);
  }
  await visitor(server.url, BOB).join();
  expect((await ada.join({ token: dropped.state.token })).state.me).toBe(dropped.state.me);

  await leaver.leave();
  await until(async () => (await ada.ask()).status === 200);
});

test("a place stays charged to its first address, and is free again when the grace time ends", async () => {
  const { url, logs } = await startServer({ ...BEHIND_PROXY, playersPerAddress: 1, graceSeconds: 0.1 });
  const ada = visitor(url, ADA);
  const moved = await visitor(url, BOB).join({ token: (await ada.join()).state.token });
  expect((await ada.ask()).status).toBe(409);
  moved.reconnection.enabled = false;
  moved.connection.close();
  await until(() => logs.some(({ msg }) => msg === "Player left"));
  expect((await ada.ask()).status).toBe(200);
});

test("an address gets its share of open worlds, and cannot add to it by entering empty ones", async () => {
  const server = await startServer({ ...BEHIND_PROXY, maxWorlds: 4 });
  const [ada, bob] = [visitor(server.url, ADA), visitor(server.url, BOB)];
  await Promise.all([ada.join({ world: "a" }), ada.join({ world: "b" })]);
  await server.admin("PUT", "/empty");
  for (const [world, method] of [
    ["c", "joinOrCreate"],
    ["c", "create"],
    ["c", "join"],
    ["empty", "join"],
  ]) {
    const { status, body } = await ada.ask({ world, $opener: {} }, `${method}/world`);
    expect([status, body.error]).toEqual([507, expect.stringMatching(/^too_many_worlds: .*\(WORLDS_PER/)]);
  }
  // Her refusal is not his, though both ask for one world at once.
  const [search, asks] = [holdCalls(Directory.prototype, "find"), vi.spyOn(Directory.prototype, "open")];
  const hers = ada.ask({ world: "c" });
  await until(search.count);
  const his = bob.join({ world: "c" });
  await until(() => asks.mock.calls.length === 2);
  search.release();
  expect((await hers).status).toBe(507);
  await his;
  await ada.join({ world: "c" });
});

test("an address's share of saved worlds holds under a burst and across a restart, and its address is not stored", async () => {
  const options = { ...BEHIND_PROXY, maxSavedWorlds: 20, savedWorldsPerAddress: 2 };
  const first = await startServer(options);
  const names = ["a", "b", "c", "d"];
  const burst = await allAtOnce(names.length, () =>
    Promise.allSettled(names.map((world) => visitor(first.url, ADA).join({ world }))),
  );
  const made = names.filter((_, at) => burst[at].status === "fulfilled");
  expect(made).toHaveLength(2);
  await first.close();
  for (const file of readdirSync(first.dataDir).filter((name) => name.startsWith("keelson.db")))
    expect(readFileSync(join(first.dataDir, file)).includes(ADA)).toBe(false);

  const { url } = await startServer({ ...options, dataDir: first.dataDir });
  expect((await visitor(url, ADA).ask({ world: "e" })).body.error).toMatch(/SAVED_WORLDS_PER_ADDRESS/);
  await visitor(url, ADA).join({ world: made[0] });
  await visitor(url, BOB).join({ world: "e" });
});

test("a world that nobody entered closes with its seat and leaves nothing, unless an operator made it", async () => {
  const { url, admin, join: enter, close, dataDir } = await startServer();
  const asked = ["lapsed", "shut", "adopted"].map((world) => matchmake(url, { world }));
  const [lapsed] = await Promise.all(asked);
  await Promise.all([admin("PUT", "/adopted"), admin("PUT", "/made"), enter({ world: "entered" })]);
  await admin("GET", "/shut/entities");
  matchMaker.getLocalRoomById(lapsed.body.roomId).seatReservationTimeout = 0.1;
  await until(() => readdirSync(join(dataDir, "locks")).length === 4);
  await close();

  const kept = ["adopted", "entered", "made"];
  const db = new Database(join(dataDir, "keelson.db"));
  const column = (query: string) => db.prepare(query).raw().all().flat();
  expect(column("select name from keelson_worlds order by name")).toEqual(kept);
  expect(column("select distinct world from keelson_saves order by world")).toEqual(kept);
  db.close();
  expect(readdirSync(join(dataDir, "locks"))).toHaveLength(kept.length);
});

test("WORLDS lists what a client may open, and an operator may open any", async () => {
  const { url, admin, join } = await startServer({ worlds: "harbour, party-*, a.*z*z" });
  const statusOf = async (world: string, path?: string) => (await matchmake(url, { world }, path)).status;
  for (const world of ["harbour", "party-1", "a.zz"]) expect(await statusOf(world), world).toBe(200);
  for (const world of ["harbour2", "Harbour", "party", "my-party-1", "a.z", "abzz"])
    expect(await statusOf(world), world).toBe(401);
  expect([await statusOf("x", "create/world"), await statusOf("x", "join/world")]).toEqual([401, 401]);
  await expect(join({ world: "x" })).rejects.toThrow("does not offer the world x");
  await admin("PUT", "/x");
  expect(await statusOf("x")).toBe(200);
});

test("worlds is text or an array, in which nothing at all means no world", () => {
  const given = ["a, b*", ["a", "b*"], [], ""].map(
    (worlds) => readSettings({ WORLDS: "c" }, { worlds }).worlds,
  );
  expect(given).toEqual([["a", "b*"], ["a", "b*"], [], undefined]);
  expect(() => readSettings({ WORLDS: "a b" })).toThrow("WORLDS must be worlds' names");
  expect(readSettings({}, { worldsPerAddress: 3 }).worldsPerAddress).toBe(3);
});

test("an address that stays on in others' worlds gives up those beyond its share when the room is needed", async () => {
  const server = await startServer({ ...BEHIND_PROXY, maxWorlds: 3, worldsPerAddress: 2 });
  const [ada, bob] = [visitor(server.url, ADA), visitor(server.url, BOB)];
  for (const world of ["a", "b", "c"]) {
    const opener = await bob.join({ world });
    await ada.join({ world });
    await opener.leave();
  }
  await until(async () => (await listPlayers(server.url)).length === 3);
  await bob.join({ world: "d" });
  expect((await visitor(server.url, "203.0.113.3").ask({ world: "e" })).status).toBe(507);
});
