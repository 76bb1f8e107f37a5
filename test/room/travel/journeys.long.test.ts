import { Client } from "@colyseus/sdk";
import { definePlugin, transfer } from "keelson";
import { expect, test, vi } from "vitest";
import { Directory } from "../../../server/room/worlds/directory.ts";
import { Persister } from "../../../server/store/index.ts";
import { Lease } from "../../../server/store/leases/lease.ts";
import { outsider } from "../../store/harness.ts";
import { matchmake, metric, ticksPass } from "../../support/harness.ts";
import { until } from "../../support/server.ts";
import { ADA, BEHIND_PROXY, visitor } from "../../support/visitors.ts";
import { startFleet } from "./fleet.ts";

test("a crew follows its ship, and a crewmate who was away finds it by the old world's name", async () => {
  const server = await startFleet();
  const [ada, bob] = [await server.as("ada", "dock-1"), await server.as("bob", "dock-1")];
  await server.command("dock-1", "launch", { name: "Gull", crew: ["ada", "bob"] });
  await bob.leave();
  await server.command("dock-1", "send", { name: "Gull", to: "sea-*" });
  await until(() => ada.world === "sea-1");
  expect(ada.me.platform?.fields.name).toBe("Gull");
  expect(await server.names("dock-1")).toEqual([]);

  await server.sail("Gull", "sea-1", "dock-2");
  for (const world of ["dock-1", "sea-1", "sea-*", "dock-2"]) {
    const back = await server.as("bob", world);
    expect([back.world, back.me.platform?.fields.name], world).toEqual(["dock-2", "Gull"]);
    await back.leave();
  }
  expect(await server.names("dock-2")).toEqual(["Gull", "Gull's oar", "ada", "bob"]);
  expect((await server.as("cy", "dock-1")).world).toBe("dock-1");
  await until(async () => (await metric(server.url, "keelson_transfers_total")) === 2);
});

test.each([
  ["sea-1", undefined, "world_full"],
  ["dock-*", undefined, "no_such_world"],
  ["lake-*", undefined, "no_such_world"],
  ["dock-2", "nowhere", expect.any(String)],
])(
  "a ship that is sent to %s at %s comes back with its crew, and the log says why",
  async (to, at, reason) => {
    const server = await startFleet();
    const crew = [await server.as("ada", "dock-1"), await server.as("bob", "dock-1")];
    await Promise.all([server.as("cy", "sea-1"), server.as("di", "sea-1")]);
    await server.command("dock-1", "launch", { name: "Gull", crew: ["ada", "bob"] });
    const before = crew.map(({ me }) => me.id);
    await server.command("dock-1", "send", { name: "Gull", to, at });
    await until(() => server.failures.length > 0 && crew.every(({ me }, n) => me.id !== before[n]));
    expect(server.failures[0]).toEqual({ name: "Gull", to, reason });
    expect(crew.map((game) => [game.world, game.me.platform?.fields.name])).toEqual(
      Array(2).fill(["dock-1", "Gull"]),
    );
    expect(await server.names("dock-1")).toEqual(["Gull", "Gull's oar", "ada", "bob"]);
    await until(() => server.logs.some((line) => line.level === 40 && line.to === to && line.detail));
  },
);

test("a ship comes back from a destination that cannot be reached, and its crew's seats were kept", async () => {
  const server = await startFleet({ transferTimeoutSeconds: 1 });
  const crew = ["ada", "bob", "cy"];
  await Promise.all(crew.map((id) => server.as(id, "sea-1")));
  await server.command("sea-1", "launch", { name: "Gull", crew });
  const { open } = Directory.prototype;
  let newcomer: Promise<unknown> | undefined;
  vi.spyOn(Directory.prototype, "open").mockImplementation(async function (this: Directory, world, ...rest) {
    if (world !== "far") return open.call(this, world, ...rest);
    newcomer ??= server.as("di", "sea-1").catch(({ code }) => code);
    return new Promise(() => {});
  });
  await server.command("sea-1", "send", { name: "Gull", to: "far" });
  await until(() => server.failures.length > 0);
  expect(server.failures[0].reason).toBe("unreachable");
  expect(await newcomer).toBe("world_full");
  expect(await server.names("sea-1")).toEqual(["Gull", "Gull's oar", ...crew]);
});

test("a ship comes back if its own world cannot be saved", async () => {
  const server = await startFleet({ transferTimeoutSeconds: 0.3 });
  const ada = await server.as("ada", "dock-1");
  await server.command("dock-1", "launch", { name: "Gull", crew: ["ada"] });
  const { id } = ada.me;
  const db = outsider(server);
  db.exec("begin immediate");
  const sent = server.command("dock-1", "send", { name: "Gull", to: "sea-1" }).catch(() => undefined);
  await until(() => ada.me.id !== id && ada.connection === "connected");
  expect([ada.world, ada.me.platform?.fields.name]).toEqual(["dock-1", "Gull"]);
  db.exec("rollback");
  await sent;
  await until(() => server.failures.length > 0);
  expect(server.failures).toEqual([{ name: "Gull", to: "sea-1", reason: "unreachable" }]);
  expect(await server.names("dock-1")).toEqual(["Gull", "Gull's oar", "ada"]);
  expect(await server.names("sea-1")).toEqual([]);
});

test("a departure that a rebuild takes back is not sent", async () => {
  let runs = 0;
  const fickle = definePlugin({
    name: "fickle",
    // The first run is the real one, and the second is the replay.
    whyNotTransfer: () => (++runs === 2 ? "locked" : undefined),
    tick: {
      aftermath(world) {
        if (runs !== 1 || world.travel.outbox.length === 0) return;
        world.spawn("oar", { x: 0, z: 0 });
        throw new Error("this costs a rebuild");
      },
    },
  });
  const server = await startFleet({ plugins: [fickle], saveIntervalSeconds: 600 });
  await server.command("dock-1", "launch", { name: "Gull" });
  const hurry = vi.spyOn(Persister.prototype, "hurry").mockImplementation(() => {});
  const sent = server.command("dock-1", "send", { name: "Gull", to: "sea-1" });
  await until(() => runs === 2);
  hurry.mockRestore();
  expect(await server.names("dock-1")).toEqual(["Gull", "Gull's oar"]);
  await sent;
  await until(async () => (await metric(server.url, "keelson_transfers_pending")) === 0);
  expect(await server.names("sea-1")).toEqual([]);
});

test("a new guest who is sent on as it joins is the same guest in the other world", async () => {
  const usher = definePlugin({
    name: "usher",
    on: {
      player_joined: (player) => void (player.world.name === "lobby" && transfer(player, { to: "sea-*" })),
    },
  });
  const server = await startFleet({ plugins: [usher], authenticate: undefined });
  const game = await server.join({ world: "lobby", name: "Ada" });
  expect([game.world, await server.names("sea-1"), await server.names("lobby")]).toEqual([
    "sea-1",
    ["Ada"],
    [],
  ]);
});

test("a new world is saved before anything arrives in it", async () => {
  const server = await startFleet();
  const { write } = Lease.prototype;
  const order = [];
  vi.spyOn(Lease.prototype, "write").mockImplementation(async function (this: Lease, ...save) {
    if (this.world !== "sea-1") return write.apply(this, save);
    // The save is held back for ten ticks, which is ample for a claim that did not wait.
    await ticksPass(watcher, 10);
    return write.apply(this, save).finally(() => order.push("saved"));
  });
  const watcher = await server.as("ada", "dock-1");
  await server.command("dock-1", "launch", { name: "Gull" });
  await server.command("dock-1", "send", { name: "Gull", to: "sea-1" });
  await until(() => server.logs.some(({ msg }) => msg === "A transfer has arrived"));
  expect(order[0]).toBe("saved");
  vi.restoreAllMocks();
});

test("no way of joining makes a second character in a world that the first has left", async () => {
  const server = await startFleet();
  const client = new Client(server.url);
  const room = await client.joinOrCreate("world", { world: "dock-1", token: "ada" });
  const seat = (await matchmake(server.url, { world: "dock-1", token: "ada" })).body;
  await server.sail("ada", "dock-1", "sea-1");
  const gone = /has gone to sea-1/;
  await expect(client.consumeSeatReservation(seat)).rejects.toThrow(gone);
  await expect(client.joinById(room.roomId, { token: "ada" })).rejects.toThrow(gone);
  expect(await server.names("dock-1")).toEqual([]);
});

test("once a travelled character is gone, its player starts afresh in the world that it asks for", async () => {
  const server = await startFleet();
  const ada = await server.as("ada", "dock-1");
  await server.command("dock-1", "launch", { name: "Gull", crew: ["ada"] });
  await ada.leave();
  await server.sail("Gull", "dock-1", "sea-1");
  await server.command("sea-1", "remove", { name: "ada" });
  expect((await server.as("ada", "dock-1")).world).toBe("dock-1");
  expect(await server.names("sea-1")).toEqual(["Gull", "Gull's oar"]);
});

test("a traveller takes the place of the account's character, and of its connection", async () => {
  const server = await startFleet();
  const [stayed, sailed] = [await server.as("ada", "sea-1"), await server.as("ada", "dock-1")];
  await server.command("dock-1", "launch", { name: "Gull", crew: ["ada"] });
  await server.sail("Gull", "dock-1", "sea-1");
  await until(() => stayed.connection === "closed" && sailed.world === "sea-1");
  expect(await server.names("sea-1")).toEqual(["Gull", "Gull's oar", "ada"]);
});

test("authenticate decides by the world that a character has gone to", async () => {
  const asked = [];
  const authenticate = ({ token, world }) => {
    asked.push(world);
    if (world === "sea-vip") throw new Error("members only");
    return { id: token, name: token };
  };
  const server = await startFleet({ authenticate });
  const ada = await server.as("ada", "dock-1");
  await server.sail("ada", "dock-1", "sea-vip");
  await until(() => ada.connection === "closed");
  await expect(server.as("ada", "dock-1")).rejects.toMatchObject({ code: "unauthorized" });
  expect(asked.slice(-2)).toEqual(["dock-1", "sea-vip"]);
});

test("a transfer does not open a world outside WORLDS to players, and an operator still does", async () => {
  const server = await startFleet({ worlds: "dock-*" });
  const ada = await server.as("ada", "dock-1");
  await server.command("dock-1", "send", { name: "ada", to: "frost" });
  await until(() => ada.connection === "closed");
  expect(server.logs).toContainEqual(expect.objectContaining({ level: 40, world: "frost", from: "dock-1" }));
  for (const [id, world] of [
    ["ada", "dock-1"],
    ["bob", "frost"],
  ])
    await expect(server.as(id, world)).rejects.toThrow(/does not offer the world frost/);
  await server.admin("PUT", "/frost", {});
  expect((await server.as("ada", "dock-1")).world).toBe("frost");
});

test("the share of an address holds for those who sail in", async () => {
  const server = await startFleet({ ...BEHIND_PROXY, playersPerAddress: 1 });
  const home = visitor(server.url, ADA);
  await home.join({ world: "sea-1", token: "bob" });
  await home.join({ world: "dock-1", token: "ada" });
  await server.sail("ada", "dock-1", "sea-1");
  expect((await home.ask({ world: "dock-1", token: "ada" })).body.error).toMatch(/PLAYERS_PER_ADDRESS/);
});
