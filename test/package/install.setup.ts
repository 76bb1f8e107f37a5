import { readdirSync } from "node:fs";
import { rm } from "node:fs/promises";
import { join } from "node:path";
import type { TestProject } from "vitest/node";
import { install, ROOT, run, scratch } from "./project.ts";

declare module "vitest" {
  interface ProvidedContext {
    tarball: string;
    /** An empty project with the tarball installed. Tests share it, so they do not write there. */
    installed: string;
  }
}

/** Packs and installs the package once, for the whole suite. */
export default async function setup({ provide }: TestProject) {
  const dir = scratch();
  await run(ROOT, "npm", "pack", "--pack-destination", dir);
  const tarball = join(dir, readdirSync(dir)[0]!);
  provide("tarball", tarball);
  provide("installed", await install(join(dir, "installed"), tarball));
  return () => rm(dir, { recursive: true, force: true });
}
