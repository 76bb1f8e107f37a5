import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { savesCommand } from "../../server/cli/saves.ts";
import { load, type NewSite, open, play, type Site, seed, tempDir, WORLD } from "./harness.ts";

async function saves(site: Site, ...args: string[]): Promise<string> {
  let output = "";
  const write = vi.spyOn(process.stdout, "write").mockImplementation((text, done?: unknown) => {
    output += text;
    if (typeof done === "function") done();
    return true;
  });
  const command = savesCommand({ openStore: () => open(site), check: (json) => void load(json) });
  await command.parseAsync(args, { from: "user" }).finally(() => write.mockRestore());
  return output;
}

export function cliSuite(newSite: NewSite): void {
  test("list shows worlds and saves, as a table or as JSON", async () => {
    const site = await newSite();
    expect(await saves(site, "list")).toMatch(/No world/);
    await seed(await open(site), { tick: 30 }, { tick: 60 });
    expect(await saves(site, "list")).toMatch(/^WORLD.*\nharbour +2 /);
    expect(await saves(site, "list", WORLD)).toMatch(/\n2 +\S+Z +60 +1 +1 kB +final\n1 /);
    expect(JSON.parse(await saves(site, "list", WORLD, "--json"))).toMatchObject([
      { tick: 60 },
      { tick: 30 },
    ]);
    await expect(saves(site, "list", "nowhere")).rejects.toThrow('World "nowhere" has no saves');
  });

  test("delete needs confirming, spares a live world, and leaves no id to be used again", async () => {
    const site = await newSite();
    const store = await open(site);
    await seed(store, { tick: 1 });
    await expect(saves(site, "delete", WORLD)).rejects.toThrow(/add --yes/);
    const live = await play(store);
    await expect(saves(site, "delete", WORLD, "--yes")).rejects.toThrow(/is live/);
    await live.persister.close();
    expect([await store.countWorlds([]), await store.countWorlds([WORLD])]).toEqual([1, 0]);
    expect(await saves(site, "delete", WORLD, "--yes")).toMatch(/^Deleted "harbour"/);
    expect(await store.countWorlds([])).toBe(0);
    const { persister, loaded } = await play(store);
    expect(loaded).toBeUndefined();
    expect(persister.uncleanOpens).toBeGreaterThan(0);
  });

  test("rollback adds a save, keeps the one it supersedes, and counts the runs it undoes", async () => {
    const site = await newSite();
    const store = await open(site);
    await seed(store, { tick: 1 }, { tick: 2, fault: "newer_format" }, { tick: 3 });
    await expect(saves(site, "rollback", WORLD, "2")).rejects.toThrow(/newer format/);
    await expect(saves(site, "rollback", WORLD, "9")).rejects.toThrow(/no save 9/);
    await expect(saves(site, "rollback", WORLD, "1x")).rejects.toThrow(/not a save number/);
    expect(await saves(site, "rollback", WORLD, "1")).toMatch(/as save 4\. Save 3/);
    expect(await store.saves(WORLD)).toMatchObject([{ kind: "rollback" }, { kept: "superseded" }, {}, {}]);
    const { persister, loaded } = await play(store);
    expect(loaded?.tick).toBe(1);
    expect(persister.uncleanOpens).toBe(3);
  });

  test("a rollback is known to load, and clears its source's stale mark", async () => {
    const site = await newSite();
    const store = await open(site);
    await seed(store, { tick: 1 }, { tick: 2, fault: "plugin_refused" });
    await expect(saves(site, "rollback", WORLD, "2")).rejects.toThrow(/Save 2 .* is refused by a plugin/);
    await site.tamper("update keelson_saves set kept = 'damaged' where id = 1");
    await saves(site, "rollback", WORLD, "1");
    expect((await store.saves(WORLD)).map(({ kept }) => kept)).toEqual(["verified", "superseded", null]);
  });

  test("a live world can be exported, but not rolled back or replaced", async () => {
    const site = await newSite();
    const store = await open(site);
    await seed(store, { tick: 1 });
    await play(store);
    const file = join(tempDir(), "save.json");
    await saves(site, "export", WORLD, file);
    await expect(saves(site, "rollback", WORLD, "1")).rejects.toThrow(/is live: one holds it/);
    await expect(saves(site, "import", WORLD, file)).rejects.toThrow(/is live/);
  });

  test("an export imports as another world, and overwrites no file", async () => {
    const site = await newSite();
    const store = await open(site);
    await seed(store, { tick: 1 }, { tick: 2 });
    const file = join(tempDir(), "save.json");
    expect(await saves(site, "export", WORLD)).toBe('{"format":1,"tick":2}');
    await saves(site, "export", WORLD, file, "--save", "1");
    await expect(saves(site, "export", WORLD, file)).rejects.toThrow(/already exists/);
    writeFileSync(file, `\uFEFF${readFileSync(file, "utf8")}`, "utf16le");
    await saves(site, "import", "copy", file);
    const { persister, loaded } = await play(store, { world: "copy" });
    expect(loaded?.tick).toBe(1);
    expect(persister.uncleanOpens).toBe(1);
  });

  test("an import that could not be loaded adds nothing", async () => {
    const site = await newSite();
    const file = join(tempDir(), "save.json");
    await expect(saves(site, "import", WORLD, file)).rejects.toThrow(/no such file/);
    for (const text of ["{\nnot json", "{}", '{"format":1,"tick":1,"fault":"missing_plugin"}']) {
      writeFileSync(file, text);
      await expect(saves(site, "import", WORLD, file)).rejects.toThrow(/^.*save.*$/);
    }
    expect(await (await open(site)).worlds()).toEqual([]);
  });
}
