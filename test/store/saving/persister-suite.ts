import { crc32 } from "node:zlib";
import { expect, test, vi } from "vitest";
import { WorldHeldError } from "../../../server/store/index.ts";
import { marked, type NewSite, newestTick, open, play, seed, until, WORLD } from "../harness.ts";

export function persisterSuite(newSite: NewSite): void {
  test("a clean close saves the last state and frees the world", async () => {
    const site = await newSite();
    const first = await play(await open(site));
    expect(first.loaded).toBeUndefined();
    expect(first.persister.uncleanOpens).toBe(0);
    const other = await open(site);
    await expect(play(other)).rejects.toBeInstanceOf(WorldHeldError);
    first.state.tick = 7;
    const closed = first.persister.close();
    first.state.tick = 8;
    await Promise.all([closed, first.persister.close()]);

    const second = await play(other);
    expect(second.loaded?.tick).toBe(7);
    expect(second.persister.uncleanOpens).toBe(0);
    expect(second.persister.epoch).toBeGreaterThan(first.persister.epoch);
  });

  test("a live world is saved again and again, and its history is thinned", async () => {
    const store = await open(await newSite());
    const { persister, state } = await play(store, { saveIntervalMs: 5 });
    state.tick = 5;
    await until(async () => {
      const saves = await store.saves(WORLD);
      expect(saves[0]?.id).toBeGreaterThan(40);
      expect(saves.length).toBeLessThan(20);
    });
    expect(await newestTick(store)).toBe(5);
    expect(persister.health).toBe("ok");
  });

  test("each run that ends without a final save counts as unclean", async () => {
    const store = await open(await newSite());
    const counts: number[] = [];
    const crash = async (): Promise<void> => {
      const { persister } = await play(store);
      counts.push(persister.uncleanOpens);
      await persister.abandon();
    };
    await crash();
    await crash();
    await seed(store, { tick: 1 });
    await crash();
    await crash();
    const { persister, state } = await play(store, { saveIntervalMs: 5 });
    state.tick = 2;
    await until(async () => expect(await newestTick(store)).toBe(2));
    await persister.abandon();
    await crash();
    expect(counts).toEqual([0, 2, 0, 2, 1]);
  });

  test("damage of each kind falls back, loudly, and outlives pruning", async () => {
    const site = await newSite();
    const store = await open(site);
    await seed(store, { tick: 1 }, { tick: 2, fault: "damaged" }, { tick: 3 }, { tick: 4 }, { tick: 5 });
    const junk = Buffer.from("not gzip");
    await site.tamper("update keelson_saves set checksum = checksum + 1 where id = 3");
    await site.tamper("update keelson_saves set data = $1, checksum = $2 where id = 4", [junk, crc32(junk)]);
    await site.tamper("update keelson_saves set data = $1 where id = 5", [Buffer.alloc(0)]);

    const { persister, loaded, errors } = await play(store, { saveIntervalMs: 5 });
    expect(loaded?.tick).toBe(1);
    expect(persister.uncleanOpens).toBe(5);
    expect(errors.filter((message) => message.includes("damaged"))).toHaveLength(4);
    await until(async () => expect((await store.saves(WORLD))[0]?.id).toBeGreaterThan(30));
    const kept = (await store.saves(WORLD)).filter((save) => save.kept === "damaged");
    expect(kept.map(({ id }) => id)).toEqual([5, 4, 3, 2]);
  });

  test.each([
    [0, [2]],
    [100, []],
  ])("a save that loading alters is kept, with %i kept before it", async (before, kept) => {
    const store = await open(await newSite());
    await seed(store, { tick: 1 }, { tick: 2 });
    const others = Array.from({ length: before }, () => ({ id: 0, kept: "superseded" }));
    const saves = store.saves.bind(store);
    const listing = vi
      .spyOn(store, "saves")
      .mockImplementation(async (world) => [...(await saves(world)), ...others]);
    await play(store, { saveIntervalMs: 5, isAltered: ({ tick }) => tick === 2 });
    listing.mockRestore();
    await until(async () => expect((await store.saves(WORLD))[0]?.id).toBeGreaterThan(30));
    expect(await marked(store, "superseded")).toEqual(kept);
  });

  test("a world whose saves are all damaged is not started afresh", async () => {
    const store = await open(await newSite());
    await seed(store, { fault: "damaged" }, { fault: "damaged" });
    await expect(play(store)).rejects.toMatchObject({ code: "damaged" });
    await expect(play(store)).rejects.toThrow(/Every save/);
    expect(await store.saves(WORLD)).toHaveLength(2);
  });

  test.each([
    ["newer_format", "newer_format"],
    ["missing_plugin", "missing_plugin"],
    ["plugin_refused", "plugin_refused"],
    ["a bug", "load_failed"],
  ])("a save that fails with %s is refused and left as it was", async (fault, code) => {
    const store = await open(await newSite());
    await seed(store, { tick: 1 }, { tick: 2, fault });
    const before = await store.saves(WORLD);
    await expect(play(store)).rejects.toMatchObject({ code, message: expect.stringContaining(fault) });
    expect(await store.saves(WORLD)).toEqual(before);
    const { persister, loaded } = await play(store, { load: JSON.parse });
    expect(loaded?.tick).toBe(2);
    expect(persister.uncleanOpens).toBe(0);
  });

  test("nothing is written while the snapshot throws", async () => {
    const store = await open(await newSite());
    const { persister, snapshot, errors } = await play(store, { saveIntervalMs: 5 });
    snapshot.mockImplementation(() => {
      throw new Error("broken state");
    });
    await until(() => expect(snapshot.mock.calls.length).toBeGreaterThan(3));
    expect(persister.health).toBe("failing");
    expect(errors).toHaveLength(1);
    await expect(persister.close()).rejects.toThrow("broken state");
    expect((await play(store)).loaded).toBeUndefined();
  });

  test.each([
    ["a save", { saveIntervalMs: 5, leaseMs: 600_000 }],
    ["a renewal", { saveIntervalMs: 600_000, leaseMs: 60 }],
  ])("a persister that is fenced off learns it from %s, and stops", async (_, timing) => {
    const site = await newSite();
    const store = await open(site);
    const { persister, state, onLost } = await play(store, timing);
    await site.tamper("update keelson_worlds set epoch = epoch + 1");
    state.tick = 9;
    await until(() => expect(onLost).toHaveBeenCalled());
    expect(persister.health).toBe("failing");
    await expect(persister.close()).rejects.toMatchObject({ code: "lease_lost" });
    expect(await newestTick(store)).not.toBe(9);
    expect(onLost).toHaveBeenCalledOnce();
  });
}
