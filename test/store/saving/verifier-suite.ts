import { expect, test, vi } from "vitest";
import { HangError } from "../../../server/host/faults/watchdog.ts";
import type { Store } from "../../../server/store/index.ts";
import { load, marked, type NewSite, open, play, type State, seed, until, WORLD } from "../harness.ts";

const FAST = { saveIntervalMs: 2, verifyIntervalMs: 10 };
const newestId = async (store: Store) => (await store.saves(WORLD))[0]?.id ?? 0;

/** Waits until so many more saves are written that pruning has been through the present ones. */
async function outlastPruning(store: Store): Promise<void> {
  const id = await newestId(store);
  await until(async () => expect(await newestId(store)).toBeGreaterThan(id + 25));
}

export function verifierSuite(newSite: NewSite): void {
  test("a new world's first save is verified, and outlives any number that do not load", async () => {
    const store = await open(await newSite());
    const first = await play(store, { saveIntervalMs: 2 });
    await until(async () => expect(await marked(store, "verified")).toEqual([1]));
    Object.assign(first.state, { tick: 9, fault: "damaged" });
    await outlastPruning(store);
    await first.persister.abandon();
    expect((await play(store)).loaded).toEqual({ format: 1, tick: 0 });
  });

  test("the save that a run was opened from outlives it, restart after restart", async () => {
    const store = await open(await newSite());
    await seed(store, { tick: 1 }, { tick: 2 });
    for (let run = 0; run < 2; run++) {
      const { persister, state, loaded } = await play(store, { saveIntervalMs: 2 });
      state.fault = "damaged";
      expect(loaded?.tick).toBe(2);
      await outlastPruning(store);
      await persister.abandon();
    }
    expect(await marked(store, "verified")).toEqual([2]);
  });

  test("a save that does not load is loud and unhealthy until one does, and the mark moves on", async () => {
    const store = await open(await newSite());
    const { persister, state, errors } = await play(store, FAST);
    state.fault = "plugin_refused";
    await until(() => expect(errors).toContain("A save does not load; the last one that does is kept"));
    expect(persister.health).toBe("failing");
    expect([await marked(store, "verified"), await marked(store, "damaged")]).toEqual([[], []]);
    state.fault = undefined;
    await until(async () => expect(await marked(store, "verified")).toHaveLength(1));
    const [earlier] = await marked(store, "verified");
    await until(async () => expect((await marked(store, "verified")).at(-1)).toBeGreaterThan(earlier!));
    expect(persister.health).toBe("ok");
  });

  test.each([undefined, "damaged"])(
    "after a save that did not load, a close is clean only if its own does (fault: %s)",
    async (fault) => {
      const { persister, state, errors } = await play(await open(await newSite()));
      state.fault = "damaged";
      await until(() => expect(errors).toHaveLength(1));
      state.fault = fault;
      expect(await persister.close().catch((error) => error.code)).toBe(fault);
    },
  );

  test("after a load that hung, no world's saves are loaded for a while, and all are still written", async () => {
    const store = await open(await newSite());
    const hangs = vi.fn(() => {
      throw new HangError(2000, [
        { functionName: "loaded", url: "plugin.ts", lineNumber: 2, columnNumber: 0 },
      ]);
    });
    const first = await play(store, { ...FAST, world: "first", load: hangs });
    await until(() => expect(first.errors).toEqual(["A save does not load; the last one that does is kept"]));
    const second = await play(store, { ...FAST, load: hangs });
    await outlastPruning(store);
    expect([first.persister.health, second.persister.health]).toEqual(["plugin_hangs", "ok"]);
    await expect(first.persister.close()).rejects.toThrow("loading one hung");
    expect(hangs).toHaveBeenCalledTimes(1);
  });

  test("saves are loaded one at a time, and none is pruned while it waits", async () => {
    const store = await open(await newSite());
    const loading: (() => void)[] = [];
    const slowly = (json: string) => new Promise<State>((resolve) => loading.push(() => resolve(load(json))));
    await play(store, { world: "ahead", load: slowly });
    await until(() => expect(loading).toHaveLength(1));
    await play(store, { saveIntervalMs: 2, load: slowly });
    await outlastPruning(store);
    expect(loading).toHaveLength(1);
    loading[0]!();
    await until(() => expect(loading).toHaveLength(2));
    loading[1]!();
    await until(async () => expect(await marked(store, "verified")).toEqual([1]));
  });

  test("a world whose saves were all marked damaged opens once they load, and only true damage stays marked", async () => {
    const site = await newSite();
    const store = await open(site);
    await seed(store, { tick: 1 }, { tick: 2, fault: "damaged" }, { tick: 3 }, { tick: 4 }, { tick: 5 });
    await site.tamper("update keelson_saves set kept = 'damaged'");
    await site.tamper("update keelson_saves set checksum = checksum + 1 where id = 3");
    const { persister, loaded, errors } = await play(store);
    expect(loaded?.tick).toBe(5);
    await until(async () => expect(await marked(store, "damaged")).toEqual([3, 2]));
    expect([await marked(store, "verified"), await marked(store, "superseded")]).toEqual([[5], []]);
    expect([persister.health, errors]).toEqual(["ok", []]);
  });

  test("of the saves that a fallback once passed over, the newest is still kept when they load again", async () => {
    const site = await newSite();
    const store = await open(site);
    await seed(store, { tick: 1 }, { tick: 2 }, { tick: 3 }, { tick: 1 }, { tick: 2 });
    await site.tamper("update keelson_saves set kept = 'damaged' where id in (2, 3)");
    await play(store);
    await until(async () => expect(await marked(store, "damaged")).toEqual([]));
    expect(await marked(store, "superseded")).toEqual([3]);
  });
}
