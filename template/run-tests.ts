// Runs the test files in every folder, or only those named, as in `npm test -- pearls.test.ts`.
// It finds them itself, since neither Node 20 nor the shell of Windows expands a pattern such as **/*.test.ts.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { run } from "node:test";
import { spec } from "node:test/reporters";

const TEST_FILE = /\.(test|spec)\.[cm]?[jt]sx?$/;
const SKIPPED = /^(\..*|node_modules|vendor)$/;

function testsIn(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (SKIPPED.test(entry.name)) return [];
    if (entry.isDirectory()) return testsIn(path);
    return TEST_FILE.test(entry.name) ? [path] : [];
  });
}

const named = process.argv.slice(2);
run({ files: named.length > 0 ? named : testsIn("."), concurrency: true })
  .on("test:fail", ({ todo }) => {
    if (!todo) process.exitCode = 1;
  })
  .compose(new spec())
  .pipe(process.stdout);
