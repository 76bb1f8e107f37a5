import { createWorld, loadWorld, platformUid } from "keelson/sim";
import { expect, test } from "vitest";
import { importSave } from "../../../server/store/history/supersede.ts";
import { FIXTURES, read } from "../../sim/saves/fixtures.ts";
import { startServer } from "../../support/server.ts";
import { open, tempDir, WORLD } from "../harness.ts";

const check = (json: string) => void loadWorld(json);

function saveWith(change: (save) => unknown) {
  const world = createWorld({ map: "open-sea" });
  platformUid(world.spawn("boat", { x: 100, z: 0 }));
  const save = { ...JSON.parse(world.save()), ledger: { run: "", reportsMade: 0, reports: [], answers: [] } };
  change(save);
  return JSON.stringify(save);
}

const deckOf = (save) => save.entities.find(({ prefab }) => prefab === "boat").components.walkableplatform;

test("a save whose counter is near its end is refused by name, and adds nothing", async () => {
  const store = await open({ dataDir: tempDir() });
  for (const [name, change] of Object.entries({
    tick: (save) => (save.tick = 2 ** 53 - 61),
    nextId: (save) => (save.nextId = 2 ** 32 - 2),
    "ledger.reportsMade": (save) => (save.ledger.reportsMade = 2 ** 53 - 2),
    "platform_uids.last": (save) => (save.resources.platform_uids.last = 2 ** 52 - 1),
    "uid of entity": (save) => (deckOf(save).uid = 2 ** 52 - 1),
  }))
    await expect(importSave(store, WORLD, saveWith(change), check)).rejects.toThrow(`refused: its ${name} `);
  expect(await store.worlds()).toEqual([]);
  for (const name of FIXTURES) await importSave(store, WORLD, read(name), check);
  expect(await store.saves(WORLD)).toHaveLength(FIXTURES.length);
});

test("a world that is imported at the limits takes a newcomer, and opens again beyond them", async () => {
  const dataDir = tempDir();
  const store = await open({ dataDir });
  const limits = { tick: 2 ** 40, nextId: 2 ** 32 - 1 - 2 ** 28 };
  await importSave(
    store,
    WORLD,
    saveWith((save) => Object.assign(save, limits)),
    check,
  );
  const server = await startServer({ dataDir });
  expect((await server.join({ reconnectMs: 0 })).me.id).toBeGreaterThanOrEqual(limits.nextId);
  await server.close();
  const [newest] = await store.saves(WORLD);
  expect(loadWorld(await store.read(WORLD, newest!.id)).tick).toBeGreaterThan(limits.tick);
});
