import { matchMaker } from "@colyseus/core";
import { createWorld, definePlugin, definePrefab, defineResource, loadWorld, z } from "keelson";
import { expect, test, vi } from "vitest";
import { CrashBackoff } from "../../../server/room/limits/crash-backoff.ts";
import { Refused } from "../../../server/room/refusal.ts";
import { Directory } from "../../../server/room/worlds/directory.ts";
import { importSave } from "../../../server/store/history/supersede.ts";
import { Persister } from "../../../server/store/index.ts";
import { open } from "../../store/harness.ts";
import {
  allAtOnce,
  matchmake,
  metric,
  nextLoss,
  readiness,
  ticksPass,
  worldOn,
} from "../../support/harness.ts";
import { holdCalls } from "../../support/hold.ts";
import { startServer, tempDir, until } from "../../support/server.ts";

const Hoard = defineResource({ name: "hoard", data: z.object({ text: z.string().default("") }) });

/** A new bench makes its world too large to save, which only the next save finds out. */
const cursedBench = definePlugin({
  name: "cursed_bench",
  resources: [Hoard],
  prefabs: [definePrefab({ name: "charm", build: (charm) => charm.addTag("charm") })],
  on: {
    spawned(entity) {
      if (entity.prefab === "bench") entity.world.resource(Hoard).text = "x".repeat(2 ** 26);
    },
  },
});

test("a state that cannot be saved stops only its world, which comes back without it", async () => {
  const server = await startServer({ plugins: [cursedBench], saveIntervalSeconds: 0.05 });
  const [game, other] = await Promise.all([server.join(), server.join({ world: "other" })]);
  const chair = await worldOn(server).spawn("chair", 5, 5);
  await ticksPass(game, 15);
  const [loss, { id }] = [nextLoss(game), game.me];
  await server.admin("POST", "/harbour/entities", { prefab: "bench", x: 9, z: 0 });
  expect(await loss).toBe("world_stopped");

  await until(() => game.connection === "connected");
  expect((await worldOn(server).all()).map((entity) => entity.id)).toEqual([id, chair.id]);
  expect((await worldOn(server).spawn("chair", -5, 5)).id).toBeGreaterThan(chair.id + 1);
  expect(other.connection).toBe("connected");
  expect(server.logs.filter(({ level }) => level >= 40)).toMatchObject([
    { world: "harbour", err: { message: expect.stringMatching(/limit/) } },
  ]);
});

test("a world that keeps crashing is not reopened at once, and shows while its process stays in service", async () => {
  const server = await startServer({ plugins: [cursedBench], saveIntervalSeconds: 0.05 });
  const spawn = (prefab) => server.admin("POST", "/harbour/entities", { prefab, x: 9, z: 0 });
  const curse = () => spawn("chair").then(() => spawn("bench"));
  await until(async () =>
    /keeps stopping on an error; it can be tried again in/.test((await curse()).body.error),
  );
  expect(server.logs.filter(({ msg }) => msg.includes("stopped on an error")).length).toBeGreaterThanOrEqual(
    3,
  );
  const [listed] = (await server.admin("GET", "")).body;
  expect(listed).toMatchObject({ name: "harbour", live: false });
  expect(listed.problem).toMatch(/over the limit.* the resource "hoard" in the plugin "cursed_bench"/);
  expect(listed.stops).toBeGreaterThanOrEqual(3);
  const series = ["keelson_world_stops_total", "keelson_failing_worlds"];
  expect(await Promise.all(series.map((name) => metric(server.url, name)))).toEqual([listed.stops, 1]);
  expect((await readiness(server.url)).status).toBe(200);
  await until(async () => (await matchmake(server.url)).status === 200);
});

test("the pause doubles up to 30 s, and a quiet spell ends it", () => {
  const crashes = new CrashBackoff();
  const pauseAfterCrash = (now: number) => {
    crashes.record("w", new Refused("unavailable", "broken"), now);
    return Number(/in (\d+) s/.exec(crashes.whyNotOpen("w", now)?.message ?? "in 0 s")![1]);
  };
  expect(Array.from({ length: 9 }, () => pauseAfterCrash(0))).toEqual([0, 0, 1, 2, 4, 8, 16, 30, 30]);
  expect(crashes.whyNotOpen("w", 30_000)).toBeUndefined();
  expect(pauseAfterCrash(300_000)).toBe(0);
});

test("a save that needs a missing plugin is refused with that reason, and left as it is", async () => {
  const first = await startServer({ plugins: [cursedBench] });
  const charm = await worldOn(first).spawn("charm", 5, 5);
  await first.close();
  const without = await startServer({ dataDir: first.dataDir });
  await expect(without.join()).rejects.toMatchObject({
    code: "world_refused",
    message: expect.stringContaining("cursed_bench"),
  });
  await without.close();
  const again = await startServer({ dataDir: first.dataDir, plugins: [cursedBench] });
  expect(await worldOn(again).all()).toEqual([charm]);
});

test("at the limit of worlds a busy one stays, and an emptied one makes way and loses nothing", async () => {
  const server = await startServer({ maxWorlds: 1, saveIntervalSeconds: 3600 });
  const game = await server.join();
  const chair = await worldOn(server).spawn("chair", 5, 5);
  await expect(server.join({ world: "other" })).rejects.toMatchObject({ code: "too_many_worlds" });
  await game.leave();
  await until(async () => (await matchmake(server.url, { world: "other" })).status === 200);
  expect((await server.admin("GET", "")).body).toMatchObject([
    { live: false },
    { name: "other", live: true },
  ]);
  await server.close();
  expect(await worldOn(await startServer({ dataDir: server.dataDir })).all()).toEqual([chair]);
});

test("the limit on saved worlds holds under a burst, and those that exist still open", async () => {
  const first = await startServer({ maxSavedWorlds: 3 });
  const names = ["a", "b", "c", "d", "e", "f"];
  const admitted = async (url: string) => {
    const answers = await allAtOnce(names.length, () =>
      Promise.all(names.map((world) => matchmake(url, { world }))),
    );
    for (const { status, body } of answers)
      if (status !== 200) expect(body.error).toBe("too_many_worlds: this server keeps 3 saved worlds");
    return names.filter((_, at) => answers[at]!.status === 200);
  };
  const kept = await admitted(first.url);
  await Promise.all(kept.map((world) => first.join({ world })));
  expect(kept).toHaveLength(3);
  await first.close();
  expect(await admitted((await startServer({ maxSavedWorlds: 3, dataDir: first.dataDir })).url)).toEqual(
    kept,
  );
});

test("a join during a world's disposal finds it whole, though a seat was left reserved", async () => {
  const server = await startServer({ saveIntervalSeconds: 3600 });
  const stayer = await server.join();
  const chair = await worldOn(server).spawn("chair", 5, 5);
  const { roomId } = (await matchmake(server.url)).body;
  const lastSave = holdCalls(Persister.prototype, "close");
  const [asks, searches] = [vi.spyOn(Directory.prototype, "open"), vi.spyOn(Directory.prototype, "find")];
  const disposal = matchMaker.getLocalRoomById(roomId).disconnect();
  const joining = server.join();
  // The newcomer and the one who stayed have both asked, and a search has met the closing world and begun again.
  await until(() => lastSave.count() > 0 && asks.mock.calls.length > 1 && searches.mock.calls.length > 1);
  lastSave.release();
  const game = await joining;
  await disposal;
  expect(game.entities.has(chair.id)).toBe(true);
  await until(() => stayer.entities.has(game.me.id));
  expect(matchMaker.stats.local.roomCount).toBe(1);
});

test("a shutdown while worlds are opening is clean", async () => {
  const server = await startServer();
  const ask = (prefix: string) =>
    Array.from({ length: 5 }, (_, at) => matchmake(server.url, { world: prefix + at }).catch(() => {}));
  const early = ask("early");
  await until(() => server.logs.some(({ msg }) => msg === "World created"));
  const openings = holdCalls(Persister, "open");
  const late = ask("late");
  await until(() => openings.count() >= late.length);
  const closed = server.close();
  openings.release();
  await Promise.all([closed, ...early, ...late]);
  expect(server.logs.filter(({ level }) => level >= 40)).toEqual([]);
});

test("a world at its entity limit refuses spawns and newcomers by name", async () => {
  const server = await startServer({ tuning: { limits: { entities: 1 } } });
  await worldOn(server).spawn("chair", 5, 5);
  const refused = await server.admin("POST", "/harbour/entities", { prefab: "chair", x: 0, z: 0 });
  expect(refused).toMatchObject({ status: 409, body: { reason: "entity_limit" } });
  await expect(server.join()).rejects.toThrow("entity limit");
});

test("a world plays on past tick 2³², for its clients too, and opens again", async () => {
  const dataDir = tempDir();
  const store = await open({ dataDir });
  const late = createWorld({ map: "open-sea" })
    .save()
    .replace('"tick":0', `"tick":${2 ** 32 - 60}`);
  await importSave(store, "harbour", late, (json) => void loadWorld(json));
  const first = await startServer({ dataDir });
  const game = await first.join({ reconnectMs: 0 });
  await ticksPass(game, 70);
  game.move(1, 0);
  await until(async () => (await worldOn(first).get(game.me.id)).x > 1);
  await first.close();

  expect((await store.saves("harbour"))[0].tick).toBeGreaterThan(2 ** 32);
  const second = await startServer({ dataDir });
  expect((await second.join({ token: game.token })).me.id).toBe(game.me.id);
  expect([...first.logs, ...second.logs].filter(({ level }) => level >= 50)).toEqual([]);
});
