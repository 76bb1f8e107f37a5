import { existsSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { createWorld } from "keelson/sim";
import { expect, test } from "vitest";
import { contentsOf } from "../scripts/site/contents.mjs";
import { blocksOf, PAGES, readPage } from "./support/manual.ts";

// The package suite runs the manual's code. These checks need no build.

test.each(PAGES)(
  "in %s, every program is marked to be run or is a true quotation, and every link leads somewhere",
  (page) => {
    for (const { kind, name, language, code } of blocksOf(page)) {
      if (["ts", "js"].includes(language)) expect(["run", "file", "from"], code).toContain(kind);
      if (kind === "from") expect(readPage(name)).toContain(code);
    }
    const links = [...readPage(page).matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, path]) =>
      join(dirname(page), path!),
    );
    expect(links.filter((path) => !existsSync(path))).toEqual([]);
  },
);

const SOURCES = [
  "shared",
  "server",
  "client-sdk",
  "loadtest",
  "examples",
  "scripts",
  "template",
  "test",
].flatMap((folder) =>
  readdirSync(folder, { recursive: true }).map((file) => `/${folder}/${file}`.replaceAll("\\", "/")),
);

test.each(PAGES)("in %s, every source file that is named exists", (page) => {
  const named = readPage(page).match(/(?<=`)[\w/-]+(\.\w+)*\.(ts|mjs)(?=`)/g) ?? [];
  expect(named.filter((path) => !SOURCES.some((file) => file.endsWith(`/${path}`)))).toEqual([]);
});

const anchorsOf = (page) =>
  [...readPage(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

test.each(PAGES)("in %s, every link to a section finds its heading", (page) => {
  const broken = [...readPage(page).matchAll(/\]\((?!https?:)([^)#]*)#([^)]+)\)/g)].filter(
    ([, path, anchor]) => !anchorsOf(path ? join(dirname(page), path) : page).includes(anchor),
  );
  expect(broken.map(([link]) => link)).toEqual([]);
});

test("the README's table lists every page", () => {
  const listed = contentsOf(readPage("README.md")).flatMap(({ pages }) => pages);
  expect(["README.md", ...listed].sort()).toEqual(PAGES.toSorted());
});

test.each(PAGES)("in %s, no table cell is a wall of text", (page) => {
  const cells =
    readPage(page)
      .replace(/\]\([^)]*\)/g, "]")
      .match(/(?<=^\|.*)[^|\n]+/gm) ?? [];
  expect(cells.filter((cell) => cell.trim().split(" ").length > 50)).toEqual([]);
});

test("the list of mechanics has them in order, with what each needs", () => {
  const rows = readPage("docs/reference/mechanics.md").matchAll(/^\| `(\w+)` \|([^|]*)\|/gm);
  const { plugins } = createWorld({ map: "open-sea" }).registry;
  expect([...rows].map(([, name, needs]) => [name, needs.match(/\w+/g) ?? []])).toEqual(
    plugins.map(({ name, needs = [] }) => [name, needs]),
  );
});
