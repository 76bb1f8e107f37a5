import { existsSync, readFileSync, realpathSync } from "node:fs";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { Server } from "@colyseus/core";
import type { Logger } from "pino";
import { readManifest } from "../config/manifest.ts";

/** These keep state in their modules, such as the matchmaker and the schema's types, so a process needs one of each. */
const SINGLETONS = ["@colyseus/core", "@colyseus/schema"];

const THIS_FILE = fileURLToPath(import.meta.url);

interface Copy {
  folder: string;
  version: string;
}

/** The copy of a package that a file would import. Not every package exports its package.json, so this searches the folders. */
function copyFor(importer: string, name: string): Copy | undefined {
  const found = createRequire(importer)
    .resolve.paths(name)
    ?.map((modules) => join(modules, name))
    .find((folder) => existsSync(join(folder, "package.json")));
  if (!found) return undefined;
  const { version } = JSON.parse(readFileSync(join(found, "package.json"), "utf8"));
  return { folder: realpathSync(found), version };
}

/** The script that Node was started with, or else a file of the working folder. */
function mainFile(): string {
  const script = process.argv[1];
  return script && existsSync(script) ? realpathSync(script) : resolve("main.js");
}

/** What differs from the tested set-up, for Keelson's code in one file and the program's in another. */
export function colyseusProblems(keelsonFile: string, programFile: string): string[] {
  const pins = Object.entries(readManifest().dependencies).filter(([name]) => /^@?colyseus\b/.test(name));
  const problems: string[] = [];
  const importers = [keelsonFile, programFile];
  for (const [name, pin] of pins) {
    const copy = copyFor(keelsonFile, name);
    // An alias only satisfies a peer's demand, and is never loaded.
    if (!copy || pin.startsWith("npm:")) continue;
    importers.push(join(copy.folder, "package.json"));
    if (copy.version !== pin)
      problems.push(`${name} is ${copy.version} in ${copy.folder}, and Keelson is tested only with ${pin}`);
  }
  for (const [name, pin] of pins.filter(([each]) => SINGLETONS.includes(each))) {
    const copies = importers.flatMap((importer) => copyFor(importer, name) ?? []);
    const places = new Set(copies.map(({ version, folder }) => `${version} in ${folder}`));
    if (places.size > 1) {
      problems.push(
        `There is a second copy of ${name}: ${[...places].join(" and ")}. Run npm install --save-exact ${name}@${pin}, then npm dedupe`,
      );
    }
  }
  return problems;
}

function problemsHere(): string[] {
  try {
    return colyseusProblems(THIS_FILE, mainFile());
  } catch {
    // A program that is bundled into one file has no packages to look at.
    return [];
  }
}

/** Warns of each second copy and untested version of Colyseus, since Keelson relies on its internals. */
export function warnOfUntestedColyseus(log: Logger): void {
  for (const problem of problemsHere()) log.warn(problem);
}

/** Throws if a server comes from another copy of Colyseus, whose matchmaker Keelson's rooms could not reach. */
export function checkSameColyseus(server: unknown): void {
  if (server instanceof Server) return;
  const cause =
    "mount needs a Server from the copy of @colyseus/core that Keelson uses, and not from a second copy";
  throw new Error([cause, ...problemsHere()].join(". "));
}
