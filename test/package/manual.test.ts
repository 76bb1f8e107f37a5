import { cpSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { blocksOf, PAGES } from "../support/manual.ts";
import { install, keelson, pack, ROOT, run, scratch, serveIn, typecheck } from "./project.ts";

const dir = scratch();
const installed = join(dir, "installed");
beforeAll(async () => void (await install(installed, await pack(dir))), 900_000);
afterAll(() => rmSync(dir, { recursive: true, force: true }));

const runnable = PAGES.filter((page) => blocksOf(page).some(({ kind }) => kind === "run"));

test.each(runnable)(
  "the code in %s runs against the installed package",
  async (page) => {
    const project = join(dir, page.replace(/\W/g, "-"));
    mkdirSync(project);
    cpSync(join(installed, "package.json"), join(project, "package.json"));
    symlinkSync(join(installed, "node_modules"), join(project, "node_modules"));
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
    if (typed.length > 0) await typecheck(project, ...typed);
    for (const name of scripts) {
      const output = await run(
        project,
        name.endsWith(".ts") ? join(ROOT, "node_modules/.bin/tsx") : "node",
        name,
      );
      const promised = blocks.find((block) => block.kind === "prints" && block.name === name);
      if (promised) expect(output).toBe(promised.code);
      expect(output).not.toMatch(/Refused|ok: false/);
    }
  },
  120_000,
);
