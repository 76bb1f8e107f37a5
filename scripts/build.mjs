// Builds dist/: the entry points with their types, the command line, the schema classes and the browser game.
// With --if-stale it does nothing when dist/ is newer than every source file.
import { execFileSync } from "node:child_process";
import { chmodSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { isBuildFresh, STAMP } from "./build-stamp.mjs";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const TRAIN = "examples/train.ts --noCheck --noResolve --target es2023 --outDir dist/examples".split(" ");

if (!(process.argv.includes("--if-stale") && isBuildFresh())) {
  rmSync("dist", { recursive: true, force: true });
  const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  // `npm run typecheck` checks the types, which would double the time that this takes.
  execFileSync(process.execPath, [tsc, "-p", "tsconfig.build.json", "--noCheck"], { stdio: "inherit" });
  // Apart from the rest, since it merges its own names into the public types.
  execFileSync(process.execPath, [tsc, ...TRAIN], { stdio: "inherit" });
  chmodSync("dist/server/cli/main.js", 0o755);
  // The generator names every file that it writes, so only its errors are shown.
  execFileSync(process.execPath, ["scripts/classes.mjs", "dist/classes"], {
    stdio: ["ignore", "ignore", "inherit"],
  });
  const { build } = await import("vite");
  await build({
    root: "examples/browser-game",
    build: { outDir: resolve("dist/demo"), emptyOutDir: true },
    logLevel: "warn",
  });
  writeFileSync(STAMP, "");
}
