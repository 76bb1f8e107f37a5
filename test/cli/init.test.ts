import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test, vi } from "vitest";
import { initCommand } from "../../server/cli/init/command.ts";
import { originOf } from "../../server/cli/init/origin.ts";
import { packageRoot } from "../../server/config/manifest.ts";
import { scratch } from "../config/scratch.ts";

function init(dir: string) {
  vi.spyOn(console, "log").mockImplementation(() => undefined);
  initCommand().parse([dir], { from: "user" });
}

test.each([
  ["My Game (2)", "my-game-2"],
  ["keelson", "my-game"],
  ["島", "my-game"],
])("a game in the folder %s is the package %s, and depends on this checkout", (folder, name) => {
  const dir = dirname(scratch({ [`${folder}/notes.txt`]: "mine" }));
  init(dir);
  const manifest = JSON.parse(readFileSync(join(dir, "package.json"), "utf8"));
  expect(manifest).toMatchObject({ name, dependencies: { keelson: `file:${packageRoot()}` } });
  expect(readdirSync(dir)).toEqual(expect.arrayContaining(["notes.txt", ".gitignore", ".dockerignore"]));
});

test.each(["package.json", "map/island.tmx", "public"])(
  "nothing is written if the file %s is in the way",
  (name) => {
    const dir = dirname(scratch({ "notes.txt": "mine", [name]: "mine" }));
    const before = readdirSync(dir, { recursive: true });
    expect(() => init(dir)).toThrow(`would overwrite ${join(dir, name)}.`);
    expect([readdirSync(dir, { recursive: true }), readFileSync(join(dir, name), "utf8")]).toEqual([
      before,
      "mine",
    ]);
  },
);

test("the game's scripts leave nothing to a shell, and its tests are found in any folder", () => {
  const passing = (name) => `import { test } from "node:test"; test("ran ${name}", () => {});`;
  const failing = `import { test } from "node:test"; test("broken", () => { throw new Error("no"); });`;
  const mine = ["shop.test.ts", "test/deep down/[id].test.ts", "plain.test.js", "other.spec.mts"];
  const others = ["vendor/keelson/a.test.ts", "tools/node_modules/a.test.js", ".cache/a.test.ts"];
  const dir = dirname(
    scratch(
      Object.fromEntries([
        ...mine.map((name) => [name, passing(name)]),
        ...others.map((name) => [name, failing]),
      ]),
    ),
  );
  init(dir);
  // This test needs Keelson installed, as the package's tests have it.
  rmSync(join(dir, "pearls.test.ts"));
  const { scripts } = JSON.parse(readFileSync(join(dir, "package.json"), "utf8"));
  expect(Object.values(scripts).join(" ")).not.toMatch(/[*?$'`;&|<>]/);

  const [command, ...args] = scripts.test.split(" ");
  const npmTest = (...more) =>
    spawnSync(join(packageRoot(), "node_modules/.bin", command), [...args, ...more], {
      cwd: dir,
      encoding: "utf8",
    });
  const { status, stdout } = npmTest();
  expect([status, mine.filter((name) => !stdout.includes(`ran ${name}`))]).toEqual([0, []]);
  writeFileSync(join(dir, "test/broken.test.ts"), failing);
  expect([npmTest().status, npmTest("shop.test.ts").status]).toEqual([1, 0]);
});

test("a long list of what is in the way says that there is more", () => {
  const dir = dirname(scratch({ "notes.txt": "mine" }));
  init(dir);
  expect(() => init(dir)).toThrow(/ and \d+ more\. Choose/);
});

test("an empty name, as from an unset variable, is not taken for the current folder", () => {
  expect(() => init("")).toThrow("Give the name of a folder");
});

test("nothing is written through a link that leads nowhere, or under a file", () => {
  const file = scratch({ "notes.txt": "mine" });
  symlinkSync("elsewhere", join(dirname(file), "page.ts"));
  expect(() => init(dirname(file))).toThrow("page.ts");
  expect(() => init(join(file, "game"))).toThrow(`would overwrite ${file}.`);
  expect(readdirSync(dirname(file)).sort()).toEqual(["notes.txt", "page.ts"]);
});

test.each([
  ["a registry", "https://registry.example/keelson/-/keelson-1.2.3.tgz", "^1.2.3"],
  ["a registry that the lock file leaves out", undefined, "^1.2.3"],
  ["git", "git+https://git.example/keelson.git#0123abc", "git+https://git.example/keelson.git#0123abc"],
  [
    "a tarball on the web",
    "https://files.example/keelson-1.2.3.tgz",
    "https://files.example/keelson-1.2.3.tgz",
  ],
  ["a tarball", "file:../keelson.tgz", "file:HERE/keelson.tgz"],
  ["a tarball that is gone", "file:../gone.tgz", undefined],
])("the origin of a copy from %s", (_, resolved, origin) => {
  const packages = { "node_modules/keelson": { version: "1.2.3", resolved } };
  const dir = dirname(scratch({ "keelson.tgz": "", "tools/node_modules/.package-lock.json": { packages } }));
  expect(originOf(join(dir, "tools/node_modules/keelson"))).toBe(origin?.replace("HERE", dir));
});
