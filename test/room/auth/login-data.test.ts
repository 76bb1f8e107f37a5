import { readdirSync } from "node:fs";
import { join } from "node:path";
import { type Account, accountOf, createWorld, definePlugin, findPlayer, loadWorld } from "keelson";
import { defineCommand, z } from "keelson/sim";
import { expect, test } from "vitest";
import { replay } from "../../../server/recording/replay.ts";
import { startServer, tempDir, until } from "../../support/server.ts";

/** A game that notes what `player_joined` is given, sends that event to everyone, and tells an account on request. */
function wardrobe() {
  const joins: unknown[] = [];
  const account = defineCommand({
    name: "account",
    args: z.object({ id: z.string() }),
    run: (world, { id }) => accountOf(findPlayer(world, id)!),
  });
  const plugin = definePlugin({
    name: "wardrobe",
    commands: [account],
    events: { player_joined: "world" },
    on: { player_joined: (player, { data }) => void joins.push([data, accountOf(player)?.data]) },
  });
  return { joins, plugins: [plugin] };
}

const ada = (data: unknown): Account => ({ id: "ada", data });

test("a login's data reaches player_joined and accountOf, and each login replaces it", async () => {
  const { joins, plugins } = wardrobe();
  let data: unknown = { hat: "red", since: new Date(0) };
  const server = await startServer({ plugins, authenticate: () => ada(data) });
  const account = () => server.command("harbour", "account", { id: "ada" });
  const red = { hat: "red", since: "1970-01-01T00:00:00.000Z" };

  await server.join();
  expect(joins).toEqual([[red, red]]);
  data = { hat: "blue" };
  await server.join();
  expect(await account()).toEqual({ id: "ada", guest: false, data });
  data = null;
  await server.join();
  expect(await account()).toStrictEqual({ id: "ada", guest: false });
  expect(joins).toHaveLength(1);
});

test("no client is sent the data, even by a game that sends it player_joined", async () => {
  const { plugins } = wardrobe();
  const server = await startServer({
    plugins,
    authenticate: ({ token }) => ({ id: token!, data: { pin: "hush" } }),
  });
  const first = await server.join({ token: "ada" });
  const heard: unknown[] = [];
  first.on("player_joined", (_, data) => heard.push(data));
  await server.join({ token: "bo" });
  await until(() => heard.length > 0);
  expect(heard.at(-1)).toEqual({ first: true });
  expect(JSON.stringify([...first.entities.values()].map(({ fields }) => fields))).not.toContain("hush");
});

test("the data outlasts a restart, before its player is back, and a recording replays it", async () => {
  const { joins, plugins } = wardrobe();
  const record = tempDir();
  const first = await startServer({ plugins, record, authenticate: () => ada({ hat: "red" }) });
  await first.join({ reconnectMs: 0 });
  await first.close();

  const second = await startServer({ plugins, dataDir: first.dataDir });
  expect(await second.command("harbour", "account", { id: "ada" })).toMatchObject({ data: { hat: "red" } });
  joins.length = 0;
  expect(await replay(join(record, readdirSync(record)[0]!), plugins)).toMatchObject({ same: true });
  expect(joins).toEqual([[{ hat: "red" }, { hat: "red" }]]);
});

test("data that is too long or is not JSON refuses the login, and only the log names the key", async () => {
  let data: unknown;
  const server = await startServer({ authenticate: () => ada(data) });
  const atLimit = "x".repeat(4096 - '{"a":""}'.length);
  for (const [bad, cause] of [
    [{ a: `${atLimit}x` }, "has 4097 characters of JSON, and the limit is 4096"],
    [{ friends: new Set() }, "friends: a Set cannot be saved"],
  ] as const) {
    data = bad;
    await expect(server.join()).rejects.toThrow(
      /refused: the data from authenticate must be JSON of at most 4096 characters$/,
    );
    if (bad.a) expect(JSON.stringify(server.logs)).toContain(cause);
  }
  data = { a: atLimit };
  expect((await server.join()).me.prefab).toBe("player");
});

test("an account's other keys are ignored, and a player with no data saves as it always did", async () => {
  const { plugins } = wardrobe();
  const server = await startServer({ plugins, authenticate: () => ({ id: "ada", row: new Map() }) });
  await server.join();
  expect(await server.command("harbour", "account", { id: "ada" })).toStrictEqual({
    id: "ada",
    guest: false,
  });
  const world = createWorld({ map: "open-sea" });
  expect(accountOf(world.join("bo"))).toStrictEqual({ id: "bo", guest: false });
  expect(world.save()).not.toContain("login");
});

test("a plugin gets a copy of the data, and an absent player keeps it through a save", () => {
  const world = createWorld({ map: "open-sea" });
  world.command({ type: "join", key: "ada", data: '{"hat":"red"}' });
  const player = findPlayer(world, "ada")!;
  accountOf(player)!.data!.hat = "stolen";
  world.leave(player);
  expect(accountOf(findPlayer(loadWorld(world.save()), "ada")!)?.data).toEqual({ hat: "red" });
});
