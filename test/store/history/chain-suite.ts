import { pino } from "pino";
import { expect, onTestFinished, test, vi } from "vitest";
import { createWorld, loadWorld } from "../../../server/sim/index.ts";
import { Checkpoint } from "../../../server/sim/saves/checkpoint.ts";
import { pack } from "../../../server/store/history/codec.ts";
import { rollBack } from "../../../server/store/history/supersede.ts";
import { Persister, type PersisterOptions, type Store } from "../../../server/store/index.ts";
import { Lease } from "../../../server/store/leases/lease.ts";
import { marked, type NewSite, open, until, WORLD } from "../harness.ts";

const NEVER_MS = 3_600_000;
const LEASE_MS = 60_000;

/** A real world, which is saved when the test says so. `texts` has its whole save at each tick that was saved. */
async function sail(store: Store, options: Partial<PersisterOptions<string>> = {}) {
  const errors: { msg: string; reason?: string }[] = [];
  const log = pino({ level: "error" }, { write: (line) => errors.push(JSON.parse(line)) });
  const load = (json: string) => loadWorld(json) && json;
  const settings = { store, world: WORLD, owner: "one", log, load, saveIntervalMs: NEVER_MS, ...options };
  const { persister, loaded } = await Persister.open(settings);
  onTestFinished(() => persister.abandon());
  const world = loaded ? loadWorld(loaded) : createWorld({ map: "open-sea" });
  const checkpoint = new Checkpoint(world);
  const texts = new Map<number, string>();
  let committed = (): void => undefined;
  persister.start({
    snapshot() {
      checkpoint.update();
      texts.set(world.tick, world.save());
      return { whole: () => checkpoint.whole(), change: checkpoint.takeChange(), onCommitted: committed };
    },
    onLost: vi.fn(),
  });
  const saved = () =>
    new Promise<void>((resolve) => {
      committed = resolve;
      persister.hurry();
    });
  /** Each save has one more chair. */
  async function save(times = 1): Promise<void> {
    for (let n = 0; n < times; n++) {
      world.spawn("chair", { x: 0, z: 0 });
      world.step();
      await saved();
    }
  }
  return { persister, loaded, world, texts, errors, save, saved };
}

const bases = async (store: Store) => (await store.saves(WORLD)).map(({ base }) => base).reverse();

const copyContents = (from: number, to: number) =>
  `update keelson_saves set (data, checksum, bytes) = (select data, checksum, bytes from keelson_saves where id = ${from}) where id = ${to}`;

export function chainSuite(newSite: NewSite): void {
  test("after two whole saves come changes, each of which reads as the whole world, and a close is whole", async () => {
    const store = await open(await newSite());
    const { persister, save, texts } = await sail(store);
    await save(5);
    await persister.close();
    expect(await bases(store)).toEqual([null, null, 2, 2, 2, null]);
    for (const { id, tick } of await store.saves(WORLD))
      expect(await store.read(WORLD, id)).toBe(texts.get(tick));

    const { id } = await rollBack(store, WORLD, 4, () => undefined);
    expect((await store.saves(WORLD))[0]).toMatchObject({ id, base: null });
    expect((await sail(store)).loaded).toBe(texts.get(4));
  });

  test.each([
    ["a change is spoiled", "update keelson_saves set checksum = checksum + 1 where id = 5", 5],
    ["a change is missing", "delete from keelson_saves where id = 5", 5],
    ["a change names another chain", "update keelson_saves set base = 1 where id = 5", 5],
    ["the last change claims to be whole", "update keelson_saves set base = null where id = 7", 7],
    ["a change holds another's contents", copyContents(3, 5), 5],
    ["a change holds a whole save's contents", copyContents(2, 5), 5],
    ["the whole save holds another's contents", copyContents(1, 2), 2],
    ["the whole save is spoiled", "update keelson_saves set checksum = checksum + 1 where id = 2", 2],
    ["the whole save is missing", "delete from keelson_saves where id = 2", 2],
  ])("when %s, the world falls back to the save before it and says so", async (_, damage, piece) => {
    const site = await newSite();
    const store = await open(site);
    const first = await sail(store);
    await first.save(7);
    await first.persister.abandon();
    await site.tamper(damage);
    const lost = (await store.saves(WORLD)).map(({ id }) => id).filter((id) => id >= piece);

    const { loaded, errors } = await sail(store);
    expect(loaded).toBe(first.texts.get(piece - 1));
    expect(errors.map(({ msg }) => msg)).toEqual([
      "A save is damaged; it will be kept",
      "Fell back to an earlier save",
    ]);
    expect(errors[0]?.reason).toMatch(new RegExp(`save ${piece}\\b`, "i"));
    expect(await marked(store, "damaged")).toEqual(lost);
  });

  test("damage under a live world is found, and a whole save ends it", async () => {
    const site = await newSite();
    const store = await open(site);
    const { persister, save, errors, texts } = await sail(store, {
      verifyIntervalMs: 0,
      load: (json) => json,
    });
    await save(4);
    await site.tamper("update keelson_saves set checksum = checksum + 1 where id = 3");
    await until(() => save().then(() => expect(errors[0]?.reason).toMatch(/save 3\b/i)));
    await until(() => save().then(() => expect(persister.health).toBe("ok")));
    const [newest] = await store.saves(WORLD);
    expect(await store.read(WORLD, newest!.id)).toBe(texts.get(newest!.tick));
  });

  test.each([true, false])(
    "after a write with no answer (committed: %s), no change builds on it",
    async (lands) => {
      const store = await open(await newSite());
      const { save, texts } = await sail(store);
      await save(3);
      const { write } = Lease.prototype;
      const spy = vi.spyOn(Lease.prototype, "write").mockImplementationOnce(async function (
        this: Lease,
        ...args
      ) {
        if (lands) await write.apply(this, args);
        throw new Error("no answer");
      });
      onTestFinished(() => spy.mockRestore());
      await save(2);
      expect((await bases(store)).slice(3)).toEqual(lands ? [2, null, 5] : [null, 4]);
      for (const { id, tick } of await store.saves(WORLD))
        expect(await store.read(WORLD, id)).toBe(texts.get(tick));
    },
  );

  test("when the database goes back under a live world, a whole save follows, and nothing is lost", async () => {
    const site = await newSite();
    const store = await open(site);
    const { save, texts, errors, world } = await sail(store);
    await save(5);
    await site.tamper("delete from keelson_saves where id > 3");
    await save(2);
    expect(await bases(store)).toEqual([null, null, 2, null, 7]);
    expect(await store.read(WORLD, 8)).toBe(texts.get(world.tick));
    expect(errors.map(({ reason }) => reason)).toEqual([expect.stringMatching(/^Save 5 .* has gone/)]);
  });

  test("a world in which only the tick count moves is written seldom, unless a timer runs", async () => {
    const store = await open(await newSite());
    const { world, save, saved } = await sail(store, { idleSaveIntervalMs: NEVER_MS });
    const newest = async () => (await store.saves(WORLD))[0]?.tick;
    const pass = () => {
      world.run({ seconds: 1 });
      return saved();
    };
    world.join("ada");
    await save(2);
    await pass();
    const still = await newest();
    await pass();
    await pass();
    expect(await newest()).toBe(still);

    const [timer] = world.registry.timers.values();
    world.spawn("chair", { x: 0, z: 0 }).startTimer(timer!, 1000);
    await pass();
    await pass();
    expect(await newest()).toBe(world.tick);
  });

  test("the tick count of a still world is written in the end", async () => {
    const store = await open(await newSite());
    const { world, save } = await sail(store, { saveIntervalMs: 5, idleSaveIntervalMs: 50 });
    await save(3);
    for (let n = 0; n < 2; n++) {
      world.run({ seconds: 1 });
      await until(async () => expect((await store.saves(WORLD))[0]?.tick).toBe(world.tick));
    }
  });

  test("pruning takes old chains, and leaves every save that it keeps readable", async () => {
    const store = await open(await newSite());
    const { persister, world, texts } = await sail(store, { saveIntervalMs: 1 });
    const chair = world.spawn("chair", { x: 0, z: 0 });
    const playing = setInterval(() => {
      chair.name = `chair ${world.tick}`;
      world.step();
    }, 1);
    onTestFinished(() => clearInterval(playing));
    await until(async () => {
      const saves = await store.saves(WORLD);
      expect(saves[0]!.id - saves.length).toBeGreaterThan(40);
    });
    await persister.abandon();
    for (const { id, tick } of await store.saves(WORLD)) {
      // The last pruning may still be on its way.
      const text = await store.read(WORLD, id).catch((error) => error.code);
      expect([texts.get(tick), "not_found"]).toContain(text);
    }
  });

  test("saves that are written together share one commit, and a lost lease fails only its own", async () => {
    const site = await newSite();
    const store = await open(site);
    const names = ["a", "b", "c"];
    const leases = await Promise.all(names.map((name) => store.lease(name, "one", LEASE_MS)));
    const texts = names.map((name, tick) => JSON.stringify({ format: 1, tick, name: name.repeat(tick * 9) }));
    const saves = await Promise.all(texts.map((text) => pack(text)));
    await site.tamper("update keelson_worlds set epoch = epoch + 1 where name = 'b'");
    // A statement reads the clock once.
    let now = Date.now();
    const clock = vi.spyOn(Date, "now").mockImplementation(() => ++now);
    onTestFinished(() => clock.mockRestore());
    const outcomes = (work: Promise<unknown>[]) =>
      Promise.all(work.map((each) => each.catch(({ code }) => code)));

    expect(await outcomes(leases.map((lease, n) => lease.write(saves[n]!, "auto", 1)))).toEqual([
      1,
      "lease_lost",
      1,
    ]);
    expect(await outcomes(leases.map((lease) => lease.renew()))).toEqual([
      undefined,
      "lease_lost",
      undefined,
    ]);
    expect([await store.read("a", 1), await store.read("c", 1)]).toEqual([texts[0], texts[2]]);
    const [a, c, ...others] = await store.worlds();
    expect([a?.savedAt, others]).toEqual([c?.savedAt, []]);
  });
}
