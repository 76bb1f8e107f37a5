import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { createWorld, loadMap } from "keelson";
import { expect, test, vi } from "vitest";
import { replay } from "../../server/recording/replay.ts";
import { MemoryBudget, worldBytes } from "../../server/room/limits/memory.ts";
import { startServer, tempDir } from "../support/server.ts";
import { ADA, BEHIND_PROXY, BOB, visitor } from "../support/visitors.ts";

const fromRoot = (path: string) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const [STARTER, ISLAND] = [fromRoot("maps/starter.tmx"), fromRoot("template/map/island.tmx")];

test("each world has its type's map, tuning and seed, and a save and a recording keep to that tuning", async () => {
  const options = {
    seed: 7,
    tuning: { walking: { runSpeed: 7, hopRange: 5 } },
    worldTypes: {
      "dock-*": { map: STARTER, tuning: { walking: { runSpeed: 3 } } },
      "sea-*": { map: "archipelago" },
      "twin-*": { map: "archipelago", seed: 3 },
    },
  };
  const record = tempDir();
  const first = await startServer({ ...options, record });
  const [dock, other, ...seas] = await Promise.all(
    ["dock-1", "other", "sea-1", "sea-2", "twin-1", "twin-2"].map((world) => first.join({ world })),
  );
  expect(dock!.terrain.data).toEqual(loadMap(STARTER).map.terrain);
  expect(other!.terrain.data).toEqual(createWorld({ map: "open-sea" }).terrain.data);
  expect([dock, other].map((game) => game!.tuning.walking)).toMatchObject([
    { runSpeed: 3, hopRange: 5 },
    { runSpeed: 7, hopRange: 5 },
  ]);
  const [one, two, ...twins] = seas.map(({ terrain }) => terrain.data.tiles);
  expect(one).not.toBe(two);
  expect(twins).toEqual(Array(2).fill(createWorld({ seed: 3 }).terrain.data.tiles));

  const { x } = dock!.me.position;
  dock!.move(-1, 0);
  await expect.poll(() => dock!.me.position.x).toBeLessThan(x - 0.5);
  await Promise.all([dock, other, ...seas].map((game) => game!.leave()));
  await first.close();
  const recording = readdirSync(record).find((name) => name.startsWith("dock-1"))!;
  expect(await replay(join(record, recording), [])).toMatchObject({ same: true });
  const second = await startServer({ ...options, dataDir: first.dataDir });
  expect((await second.join({ world: "dock-1" })).tuning.walking.runSpeed).toBe(3);
});

test("a type's player limit may be below or above the server's, and an address's share follows it", async () => {
  const worldTypes = { "dock-*": { maxPlayers: 4 } };
  const { url, join } = await startServer({ ...BEHIND_PROXY, maxPlayers: 1, worldTypes });
  await join();
  await expect(join()).rejects.toMatchObject({ code: "world_full" });

  const [ada, bob] = [visitor(url, ADA), visitor(url, BOB)];
  for (let joined = 0; joined < 3; joined++) await ada.join({ world: "dock-1" });
  expect((await ada.ask({ world: "dock-1" })).body.error).toContain("PLAYERS_PER_ADDRESS");
  await bob.join({ world: "dock-1" });
  expect((await bob.ask({ world: "dock-1" })).body.error).toBe("world_full: the world holds 4 players");
});

test("a new world's memory is estimated from its type's map", async () => {
  const { admin, join } = await startServer({ worldTypes: { "big-*": { map: "archipelago" } } });
  await join();
  const between = worldBytes(createWorld().save().length / 2);
  vi.spyOn(MemoryBudget.prototype, "freeBytes", "get").mockReturnValue(between);
  expect((await admin("PUT", "/big-1")).status).toBe(507);
  expect((await admin("PUT", "/small")).status).toBe(201);
});

test("the admin API makes a world on its type's map, and lists each world's type and limit", async () => {
  const { admin } = await startServer({ worldTypes: { "dock-*": { map: STARTER, maxPlayers: 4 } } });
  await admin("PUT", "/dock-1");
  await admin("PUT", "/dock-2", { map: "open-sea" });
  await admin("PUT", "/other");
  const benches = async (world: string) =>
    (await admin("GET", `/${world}/entities?prefab=bench`)).body.length;
  expect(await Promise.all(["dock-1", "dock-2", "other"].map(benches))).toEqual([1, 0, 0]);
  expect((await admin("GET", "")).body).toEqual([
    { name: "dock-1", live: true, players: 0, type: "dock-*", maxPlayers: 4 },
    { name: "dock-2", live: true, players: 0, type: "dock-*", maxPlayers: 4 },
    { name: "other", live: true, players: 0 },
  ]);
});

test("the tiles are those of the world that is named, or else of the top-level map", async () => {
  const worldTypes = { "isle-*": { map: ISLAND }, "sea-*": { map: "open-sea" }, "dock-*": {} };
  const { url, logs } = await startServer({ map: loadMap(STARTER).map, worldTypes });
  const get = (path: string) => fetch(`${url}/tiles/${path}`);
  const imageIn = async (query: string) => (await (await get(`map.json${query}`)).json())?.images[0].name;
  const queries = ["", "?world=other", "?world=dock-1", "?world=isle-1", "?world=sea-1"];
  expect(await Promise.all(queries.map(imageIn))).toEqual([
    ...Array(3).fill("terrain.png"),
    "tiles.png",
    undefined,
  ]);

  const bytes = async (path: string) => Buffer.from(await (await get(path)).arrayBuffer());
  expect(await bytes("images/0")).toEqual(readFileSync(fromRoot("maps/terrain.png")));
  expect(await bytes("images/0?world=isle-1")).toEqual(readFileSync(fromRoot("template/map/tiles.png")));
  expect((await get("images/0?world=sea-1")).status).toBe(404);
  for (const query of ["world=no%20name", "world=a&world=b"])
    expect((await get(`map.json?${query}`)).status).toBe(400);
  // The island's oysters need a plugin that this server lacks.
  expect(logs.map(({ msg }) => msg).join("\n")).toMatch(/island\.tmx: .*oyster/);
});

test("a type whose worlds could not be made stops start-up", async () => {
  const tuning = { player: { kit: { chair: 1 } } };
  await expect(startServer({ worldTypes: { "sea-*": { tuning } } })).rejects.toThrow(
    'world type "sea-*": Bad tuning: player.kit.chair: not an item',
  );
  await expect(startServer({ worldTypes: { "sea-*": { map: loadMap(STARTER) as never } } })).rejects.toThrow(
    'world type "sea-*": map must be archipelago, open-sea, the path of a Tiled map, or the map that loadMap returns',
  );
});
