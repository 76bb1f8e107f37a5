import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";
import type { ProjectConfig } from "vitest/node";

const source = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

// Examples and the manual's code import the package by name, as its users do.
const alias = [
  { find: /^keelson$/, replacement: source("server/index.ts") },
  { find: /^keelson\/sim$/, replacement: source("server/sim/index.ts") },
  { find: /^keelson\/client$/, replacement: source("client-sdk/index.ts") },
  { find: /^keelson\/pixi$/, replacement: source("client-sdk/pixi/index.ts") },
  { find: /^keelson\/testing$/, replacement: source("server/testing/index.ts") },
];

const suite = (name: string, options: ProjectConfig) => ({
  test: { name, alias, testTimeout: 60_000, hookTimeout: 60_000, ...options },
});

const OWN_SUITES = "test/{services,browser,package}/**";
const LONG = "test/**/*.long.test.ts";

/**
 * A worker runs one file after another, so it loads and warms up the source once, and not for each file. A test must
 * therefore undo what it does to globals, and a file that calls `vi.mock` must reset the modules before and after.
 */
const SHARED_WORKERS = { isolate: false, restoreMocks: true, unstubEnvs: true };

export default defineConfig({
  test: {
    // The default leaves a core free, which on a machine with two is half of it.
    maxWorkers: "100%",
    projects: [
      suite("unit", { include: ["test/**/*.test.ts"], exclude: [OWN_SUITES, LONG], ...SHARED_WORKERS }),
      // The limit is for a test that hangs. On a busy machine the slowest sound ones take over a minute.
      suite("long", { include: [LONG], exclude: [OWN_SUITES], testTimeout: 180_000, ...SHARED_WORKERS }),
      // Their hooks install packages and delete them again, which on a slow disk takes minutes.
      ...["services", "browser", "package"].map((name) =>
        suite(name, { include: [`test/${name}/**/*.test.ts`], fileParallelism: false, hookTimeout: 600_000 }),
      ),
    ],
  },
});
