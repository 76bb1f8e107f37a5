import { Client } from "@colyseus/sdk";
import { pino } from "pino";
import { expect, test } from "vitest";
import { BanList } from "../../../server/room/auth/ban-list.ts";
import { openStore } from "../../../server/store/index.ts";
import { matchmake, nextLoss } from "../../support/harness.ts";
import { startServer, until } from "../../support/server.ts";
import { ADA, BEHIND_PROXY, BOB, listPlayers, operate, visitor } from "../../support/visitors.ts";

const log = pino({ level: "silent" });

test("an operator finds a player and bans it, which puts it out, outlasts a restart and can be lifted", async () => {
  const authenticate = ({ token }: { token?: string }) => (token ? { id: token } : undefined);
  const first = await startServer({ ...BEHIND_PROXY, authenticate });
  const game = await first.join({ token: "a/7", name: "Ada" });
  const other = await visitor(first.url, BOB).join({ world: "other" });
  const ada = { world: "harbour", account: "user:a/7", entity: game.me.id, address: null };
  expect(await listPlayers(first.url)).toMatchObject([
    { ...ada, name: "Ada", connected: true },
    { world: "other", account: expect.stringMatching(/^guest:/), entity: other.state.me, address: BOB },
  ]);
  expect((await operate(first.url, "GET", "/players?world=other")).body).toHaveLength(1);

  const loss = nextLoss(game);
  expect((await operate(first.url, "PUT", "/bans/user:a%2F7", { reason: "ramming" })).status).toBe(201);
  expect([await loss, game.connection]).toEqual(["removed", "closed"]);
  expect(await listPlayers(first.url)).toMatchObject([{ world: "other" }]);
  expect(first.logs).toEqual(
    expect.arrayContaining(
      ["Player joined", "Player left"].map((msg) => expect.objectContaining({ ...ada, msg })),
    ),
  );
  await first.close();

  const { url, join } = await startServer({ authenticate, dataDir: first.dataDir });
  await expect(join({ token: "a/7", world: "new" })).rejects.toMatchObject({
    code: "unauthorized",
    message: expect.stringContaining("this account is banned: ramming"),
  });
  expect((await operate(url, "GET", "/bans")).body).toMatchObject([
    { subject: "user:a/7", reason: "ramming" },
  ]);
  expect((await operate(url, "DELETE", "/bans/user:a/7")).status).toBe(200);
  expect((await operate(url, "DELETE", "/bans/user:a/7")).status).toBe(404);
  expect((await join({ token: "a/7" })).me.id).toBe(ada.entity);
});

test.each([
  ["a\0b", "a%00b"],
  ["a\ud800b", "a%EF%BF%BDb"],
])("the account %j can be banned, though no database could hold its id", async (id, path) => {
  const { url, join } = await startServer({ authenticate: () => ({ id }) });
  const loss = nextLoss(await join());
  expect((await operate(url, "PUT", `/bans/user:${path}`)).status).toBe(201);
  expect(await loss).toBe("removed");
});

test("a banned address loses its places, its reserved seats and its new identities", async () => {
  const { url } = await startServer(BEHIND_PROXY);
  const guest = visitor(url, "2001:db8::1");
  const [dropped] = await Promise.all([guest.join(), guest.join(), visitor(url, ADA).join()]);
  const seat = (await guest.ask()).body;
  const [, reconnectionToken] = dropped.reconnectionToken.split(":");
  dropped.reconnection.enabled = false;
  dropped.connection.close();
  await until(async () => (await listPlayers(url)).some(({ connected }) => !connected));

  expect((await operate(url, "PUT", "/bans/2001:db8::2")).body.subject).toBe("2001:db8:0:0::/64");
  expect(await listPlayers(url)).toMatchObject([{ address: ADA }]);
  expect((await guest.ask()).body.error).toBe("unauthorized: this address is banned");
  await expect(new Client(url).consumeSeatReservation(seat)).rejects.toThrow("banned");
  expect((await guest.ask({ reconnectionToken }, `reconnect/${dropped.roomId}`)).status).toBe(401);
  await operate(url, "DELETE", "/bans/2001:db8:0:0::/64");
  expect((await guest.ask()).status).toBe(200);
});

test("a ban that another process wrote puts a player out of this one, and bad requests make none", async () => {
  const { url, join, dataDir } = await startServer();
  const game = await join();
  for (const [subject, body] of [["7"], ["user:"], ["user:7", { reason: "x".repeat(201) }]])
    expect((await operate(url, "PUT", `/bans/${subject}`, body)).status).toBe(400);
  for (const route of ["players", "bans"]) expect((await fetch(`${url}/admin/${route}`)).status).toBe(401);

  const [{ account }] = await listPlayers(url);
  const loss = nextLoss(game);
  const store = await openStore({ dataDir, log });
  await store.bans.put({ subject: account, reason: "", bannedAt: 1 });
  await store.close();
  expect(await loss).toBe("removed");
  expect((await matchmake(url, { token: game.token })).status).toBe(401);
});

test.each([
  ["fails", () => Promise.reject(new Error("database is locked"))],
  ["is silent", () => new Promise<string>(() => {})],
])("while the database %s, joins go by the bans that are known", async (_, broken) => {
  const table = { revision: async () => "1", all: async () => [{ subject: ADA, reason: "", bannedAt: 1 }] };
  const bans = new BanList(table as never, log, () => {});
  await bans.load();
  table.revision = broken;
  await bans.refresh();
  expect([bans.whyNot("user:7", ADA)?.code, bans.whyNot("user:7", BOB)]).toEqual([401, undefined]);
});
