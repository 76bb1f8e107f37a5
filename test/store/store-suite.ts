import { crc32, gzipSync } from "node:zlib";
import { expect, onTestFinished, test, vi } from "vitest";
import { MAX_SAVE_BYTES, pack } from "../../server/store/history/codec.ts";
import { type NewSite, open, seed, WORLD } from "./harness.ts";

const LEASE_MS = 60_000;

export function storeSuite(newSite: NewSite): void {
  test("stores that start at once migrate one database and share one secret", async () => {
    const site = await newSite();
    const stores = await Promise.all([open(site), open(site), open(site)]);
    const secrets = await Promise.all(stores.map((store) => store.secret()));
    await Promise.all(stores.map((store) => store.close()));
    secrets.push(await (await open(site)).secret());
    expect(new Set(secrets).size).toBe(1);
    expect(secrets[0]).toMatch(/^[\w-]{43}$/);
    expect(await (await open(await newSite())).secret()).not.toBe(secrets[0]);
  });

  test("a database migrated by a newer release is refused", async () => {
    const site = await newSite();
    await (await open(site)).close();
    await site.tamper("insert into keelson_schema (version) values (99)");
    await expect(open(site)).rejects.toMatchObject({
      code: "newer_schema",
      message: expect.stringMatching(/newer release.*99/),
    });
  });

  test("a save comes back as written, compressed, and is listed under its own world only", async () => {
    const store = await open(await newSite());
    const tick = 2 ** 40;
    const json = JSON.stringify({ format: 3, tick, names: "Åsa ⛵\0".repeat(200_000) });
    const lease = await store.lease(WORLD, "one", LEASE_MS);
    const id = await lease.write(await pack(json), "auto", 1);
    expect((await store.read(WORLD, id)) === json).toBe(true);
    const [save] = await store.saves(WORLD);
    expect(save).toMatchObject({ id, format: 3, tick, bytes: Buffer.byteLength(json), kept: null });
    const { savedAt, storedBytes, bytes } = save!;
    expect(storedBytes).toBeLessThan(bytes / 10);
    expect(await store.worlds()).toEqual([{ name: WORLD, saves: 1, savedAt, storedBytes }]);
    await expect(store.read("Harbour", id)).rejects.toMatchObject({ code: "not_found" });
    await expect(store.lease("Harbour", "two", LEASE_MS)).resolves.toMatchObject({ epoch: 1 });
  });

  test("a save is never inflated beyond its recorded size or the limit", async () => {
    const site = await newSite();
    const store = await open(site);
    await seed(store, {});
    const data = gzipSync(Buffer.alloc(1_000_000, " "));
    await site.tamper("update keelson_saves set data = $1, checksum = $2", [data, crc32(data)]);
    await expect(store.read(WORLD, 1)).rejects.toMatchObject({ code: "damaged" });
    await site.tamper("update keelson_saves set bytes = $1", [MAX_SAVE_BYTES + 1]);
    await expect(store.read(WORLD, 1)).rejects.toMatchObject({ code: "too_large" });
  });

  test("of many that ask for a world at once, one gets it", async () => {
    const site = await newSite();
    const stores = [await open(site), await open(site)];
    const asks = [...stores, ...stores].map((store) => store.lease(WORLD, "same name", LEASE_MS));
    const outcomes = await Promise.all(
      asks.map((ask) => ask.then(() => "taken").catch((error) => error.code)),
    );
    expect(outcomes.sort()).toEqual(["held", "held", "held", "taken"]);
  });

  test("a former holder can change nothing", async () => {
    const store = await open(await newSite());
    const save = await pack('{"format":1,"tick":1}');
    const former = await store.lease(WORLD, "one", LEASE_MS);
    for (let n = 0; n < 20; n++) await former.write(save, "auto", 1);
    await former.release();
    await expect(former.write(save, "auto", 1)).rejects.toMatchObject({ code: "lease_lost" });
    await expect(former.renew()).rejects.toMatchObject({ code: "lease_lost" });

    const holder = await store.lease(WORLD, "one", LEASE_MS);
    const before = await store.saves(WORLD);
    expect(holder.epoch).toBeGreaterThan(former.epoch);
    await expect(former.write(save, "auto", 1)).rejects.toMatchObject({ code: "lease_lost" });
    await former.prune();
    await former.keep(1, "damaged");
    await former.release();
    expect(await store.saves(WORLD)).toEqual(before);
    await expect(store.lease(WORLD, "two", LEASE_MS)).rejects.toMatchObject({ code: "held", holder: "one" });
    expect(await holder.write(save, "auto", 1)).toBe(21);
  });

  test("pruning thins one world's history and spares what is kept", async () => {
    const store = await open(await newSite());
    vi.setSystemTime("2030-01-01T12:00:00Z");
    onTestFinished(() => void vi.useRealTimers());
    const save = await pack('{"format":1,"tick":1}');
    const [lease, other] = [
      await store.lease(WORLD, "one", LEASE_MS),
      await store.lease("b", "one", LEASE_MS),
    ];
    await other.write(save, "auto", 1);
    for (let id = 1; id <= 20; id++) {
      if (id === 11) vi.setSystemTime("2030-01-01T12:01:00Z");
      await lease.write(save, "auto", 1);
    }
    await lease.keep(2, "damaged");
    await lease.keep(2, "superseded");
    await lease.prune();
    const saves = await store.saves(WORLD);
    expect(saves.map(({ id }) => id)).toEqual([20, 19, 18, 17, 16, 10, 2]);
    expect(saves.at(-1)?.kept).toBe("damaged");
    expect(await store.saves("b")).toHaveLength(1);
  });

  test("bad world names and a closed store are refused", async () => {
    const store = await open(await newSite());
    for (const name of ["", "../up", "a b", "a\0", "x".repeat(65)]) {
      await expect(store.lease(name, "one", LEASE_MS)).rejects.toMatchObject({ code: "invalid" });
    }
    await store.ping();
    await store.close();
    await expect(store.ping()).rejects.toMatchObject({ code: "unavailable" });
  });
}
