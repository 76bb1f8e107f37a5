import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, inject, test } from "vitest";
import { blocksOf, readPage } from "../support/manual.ts";
import { keelson, ROOT, run, scratch, sharing } from "./project.ts";

const dir = scratch();
afterAll(() => rmSync(dir, { recursive: true, force: true }));

const PAGES = ["docs/protocol.md", "docs/reference/wire-options.md"];

/** The words of each command on the protocol page that starts with `start`. */
const commands = (start: string) =>
  blocksOf("docs/protocol.md")
    .flatMap(({ code }) => code.split("\n"))
    .filter((line) => line.startsWith(start))
    .map((line) => line.split(" "));

test("the manual's command writes classes in a project that has nothing but the package", async () => {
  const project = sharing(inject("installed"), join(dir, "classes"));
  const [[, , ...args]] = commands("npx keelson classes");
  await run(project, keelson(project), ...args);
  expect(readFileSync(join(project, "schema/schema.gd"), "utf8")).toContain(
    '"deckX", Colyseus.Schema.UINT16',
  );
});

test("the generator reads both schemas of the package, by the manual's commands", async () => {
  const project = sharing(inject("installed"), join(dir, "generator"));
  // This checkout's generator has TypeScript beside it, as the manual asks.
  for (const [, generator, ...args] of commands("npx schema-codegen"))
    await run(project, join(ROOT, "node_modules/.bin", generator), ...args);
  expect(readdirSync(join(project, "Schema"))).toHaveLength(6);
  expect(readFileSync(join(project, "Schema/EntityState.cs"), "utf8")).toContain("QuantizeMin = -32");
  expect(readFileSync(join(project, "Schema/EntityState.hpp"), "utf8")).toContain("uint16_t deckX");
});

test("the package has the recordings where the manual says", () => {
  const paths = PAGES.flatMap((page) => readPage(page).match(/node_modules\/\S+\.jsonl/g));
  expect(paths.map((path) => existsSync(join(inject("installed"), path)))).toEqual([true, true]);
});
