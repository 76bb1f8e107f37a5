import { defineComponent, definePlugin, z } from "keelson";
import { expect, test, vi } from "vitest";
import { TravelLog } from "../../../server/room/travel/travel-log.ts";
import { deleteWorld } from "../../../server/store/history/supersede.ts";
import { outsider } from "../../store/harness.ts";
import { until } from "../../support/server.ts";
import { savesIn, startFleet } from "./fleet.ts";

const GULL = ["Gull", "Gull's oar"];

/** Two saved worlds, with a ship in the first, and a way to play on from them. */
async function twoWorlds(options = {}) {
  const first = await startFleet(options);
  await first.command("a", "launch", { name: "Gull" });
  await first.names("b");
  await first.close();
  const { dataDir } = first;
  const saves = await savesIn(dataDir);
  async function play<T>(work: (server: typeof first) => Promise<T>) {
    const server = await startFleet({ ...options, dataDir });
    return work(server).finally(() => server.close());
  }
  const census = (...worlds) => play((server) => Promise.all(worlds.map(server.names)));
  return { dataDir, saves, play, census, start: { a: await saves.keep("a"), b: await saves.keep("b") } };
}

test.each(["a", "b", "a and b"])(
  "a rollback of %s leaves the ship where it has sailed to",
  async (worlds) => {
    const { saves, play, census, start } = await twoWorlds();
    await play((server) => server.sail("Gull", "a", "b"));
    const undo = [];
    for (const world of worlds.split(" and "))
      undo.push([world, (await saves.rollBack(world, start[world])).superseded]);
    expect(await census("a", "b")).toEqual([[], GULL]);

    await play((server) => server.sail("Gull", "b", "a"));
    for (const [world, id] of undo) await saves.rollBack(world, id);
    expect(await census("a", "b")).toEqual([GULL, []]);
  },
);

test("cargo that was unloaded on the way stays in that world through a rollback", async () => {
  const { saves, play, census, start } = await twoWorlds();
  await play(async (server) => {
    await server.sail("Gull", "a", "b");
    await server.command("b", "unload", { name: "Gull's oar" });
    for (const [from, to] of ["ba", "ab", "ba"]) await server.sail("Gull", from, to);
  });
  for (const world of ["a", "b"]) await saves.rollBack(world, start[world]);
  expect(await census("a", "b")).toEqual([["Gull"], ["Gull's oar"]]);
});

test("a character whose place a traveller took does not come back with a rollback", async () => {
  const { saves, play, census } = await twoWorlds();
  await play(async (server) => {
    await server.as("ada", "a");
    await server.sail("ada", "a", "b");
  });
  const before = await saves.keep("b");
  await play(async (server) => {
    const game = await server.as("ada", "c");
    await server.command("c", "send", { name: "ada", to: "b" });
    await until(() => game.world === "b");
    await server.sail("ada", "b", "a");
  });
  await saves.rollBack("b", before);
  expect(await census("a", "b", "c")).toEqual([[...GULL, "ada"], [], []]);
});

test("a world is refused while its plugins cannot keep what it must be given again", async () => {
  const Flag = defineComponent({ name: "flag", data: z.object({}) });
  const on = { spawned: (entity) => entity.prefab === "boat" && entity.add(Flag) };
  const first = await startFleet({ plugins: [definePlugin({ name: "flags", components: [Flag], on })] });
  const { dataDir } = first;
  await first.names("b");
  await first.command("a", "launch", { name: "Gull" });
  await first.sail("Gull", "a", "b");
  await first.close();
  outsider({ dataDir }).exec("delete from keelson_saves where world = 'b'");

  const without = await startFleet({ dataDir });
  await expect(without.names("b")).rejects.toThrow(/arrived from a .* no plugin has the component "flag"/);
  await without.close();
  const mended = await startFleet({
    dataDir,
    plugins: [definePlugin({ name: "flags", components: [Flag] })],
  });
  expect(await mended.names("b")).toEqual(GULL);
});

test("a fallback from damaged saves brings back nothing that has left, and loses nothing that has arrived", async () => {
  const { dataDir, play, census, start } = await twoWorlds();
  await play((server) => server.sail("Gull", "a", "b"));
  const spoil = outsider({ dataDir }).prepare(
    "update keelson_saves set checksum = 1 where world = ? and id > ?",
  );
  for (const world of ["a", "b"]) expect(spoil.run([world, start[world]]).changes).toBeGreaterThan(0);
  expect(await census("a", "b")).toEqual([[], GULL]);
});

test.each(["post", "claim"] as const)(
  "a transfer that a shutdown cuts short before its %s ends with nobody asking",
  async (step) => {
    const { play, census } = await twoWorlds();
    const stuck = vi.spyOn(TravelLog.prototype, step).mockImplementation(() => new Promise<never>(() => {}));
    await play(async (server) => {
      await server.command("a", "send", { name: "Gull", to: "b" });
      await until(() => stuck.mock.calls.length > 0);
    });
    stuck.mockRestore();
    await play((server) => until(() => server.logs.some(({ msg }) => msg === "A transfer has arrived")));
    expect(await census("a", "b")).toEqual([[], GULL]);
  },
);

test("an import under the same name is a rollback, and under another name a copy that lives its own life", async () => {
  const { saves, play, census, start } = await twoWorlds();
  const before = await saves.exported("a");
  await play((server) => server.sail("Gull", "a", "b"));
  await saves.importAs("a", before);
  await saves.importAs("c", before);
  await saves.importAs("d", await saves.exported("b"));
  expect(await census("a", "b", "c", "d")).toEqual([[], GULL, GULL, GULL]);

  await play(async (server) => {
    for (const from of ["c", "d"]) await server.command(from, "send", { name: "Gull", to: "b" });
    await until(async () => (await server.names("b")).length === 6);
  });
  const together = await saves.keep("b");
  await play((server) => server.sail("Gull", "b", "a"));
  for (const id of [together, start.b]) {
    await saves.rollBack("b", id);
    expect(await census("a", "b")).toEqual([GULL, [...GULL, ...GULL].sort()]);
  }
});

test("a world that is replaced by a stranger's save, or deleted, is not sent its old arrivals", async () => {
  const { saves, play, census } = await twoWorlds();
  await play((server) => server.sail("Gull", "a", "b"));
  const { superseded } = await saves.importAs("b");
  expect(await census("b")).toEqual([[]]);
  await saves.rollBack("b", superseded);
  expect(await census("b")).toEqual([GULL]);
  await deleteWorld(saves.store, "b");
  expect(await census("a", "b")).toEqual([[], []]);
});

test("records end with their retention, and a rollback beyond it says what it would lose", async () => {
  const { dataDir, saves, play, census, start } = await twoWorlds({ transferRetentionDays: 0 });
  const records = () => outsider({ dataDir }).prepare("select id from keelson_transfers").all().length;
  await play(async (server) => {
    await server.sail("Gull", "a", "b");
    await until(() => records() === 0);
  });
  const newest = await saves.newest("b");
  await expect(saves.rollBack("b", start.b)).rejects.toThrow(
    /TRANSFER_RETENTION_DAYS.* 1 transfer since.* lose .*: boat \d+ "Gull", oar \d+ "Gull's oar"\..* --force/,
  );
  expect(await saves.newest("b")).toBe(newest);
  expect((await saves.rollBack("b", newest)).loss).toBeUndefined();
  expect((await saves.rollBack("b", start.b, true)).loss).toMatch(/Gull/);
  expect(await census("b")).toEqual([[]]);
});

test("a ship that is built after a rollback is undone is not taken for one that was built before", async () => {
  const { saves, play, census, start } = await twoWorlds();
  const buildAndSail = (name) =>
    play(async (server) => {
      await server.command("a", "launch", { name, x: 120 });
      await server.sail(name, "a", "b");
    });
  await census("a");
  const { superseded } = await saves.rollBack("a", start.a);
  await buildAndSail("Tern");
  await saves.rollBack("a", superseded);
  await buildAndSail("Wren");
  expect(await census("b")).toEqual([["Tern", "Tern's oar", "Wren", "Wren's oar"]]);
});
