import { cpSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { afterAll, expect, inject, onTestFinished, test } from "vitest";
import { blocksOf, PAGES } from "../support/manual.ts";
import { keelson, ROOT, run, scratch, serveIn, sharing } from "./project.ts";
import { expectToCompile } from "./typecheck.ts";

const dir = scratch();
const installed = inject("installed");
afterAll(() => rmSync(dir, { recursive: true, force: true }));

const runnable = PAGES.filter((page) => blocksOf(page).some(({ kind }) => kind === "run"));

test.each(runnable)("the code in %s runs against the installed package", async (page) => {
  const project = sharing(installed, join(dir, page.replace(/\W/g, "-")));
  cpSync(join(installed, "node_modules/keelson/maps"), join(project, "maps"), { recursive: true });
  const blocks = blocksOf(page);
  const save = (kind: string, url = "") => {
    for (const { name, code } of blocks.filter((block) => block.kind === kind)) {
      mkdirSync(dirname(join(project, name)), { recursive: true });
      writeFileSync(join(project, name), code.replaceAll("http://localhost:2567", url));
    }
  };

  save("file");
  const config = blocks.some(({ name }) => name === "keelson.json") ? ["--config", "keelson.json"] : [];
  const needsServer = blocks.some(
    ({ kind, code }) => kind === "run" && code.includes("http://localhost:2567"),
  );
  const server = needsServer ? await serveIn(project, keelson(project), ...config) : undefined;
  onTestFinished(async () => void (await server?.stop()));
  save("run", server?.url);

  const scripts = blocks.filter(({ kind }) => kind === "run").map(({ name }) => name);
  const typed = scripts.filter((name) => name.endsWith(".ts"));
  if (typed.length > 0) expectToCompile(project, ...typed);
  for (const name of scripts) {
    const output = await run(
      project,
      name.endsWith(".ts") ? join(ROOT, "node_modules/.bin/tsx") : "node",
      name,
    );
    const promised = blocks.find((block) => block.kind === "prints" && block.name === name);
    if (promised) expect(output).toBe(promised.code);
    else expect(output).not.toMatch(/Refused|ok: false/);
  }
});
