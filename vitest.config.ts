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
  test: {
    name,
    alias,
    // The simulation makes much garbage, which is far cheaper to collect from a large young generation.
    execArgv: ["--max-semi-space-size=64"],
    // Every suite would otherwise compile the same source again.
    experimental: { fsModuleCache: true },
    // These limits are for a test that hangs, so they leave room for a busy machine.
    testTimeout: 300_000,
    hookTimeout: 300_000,
    expect: { poll: { timeout: 50_000 } },
    // No failure is tried again, only an attempt that test/support/window.ts finds too slow to prove anything.
    retry: { count: 3, condition: /^The scene overran its time limit/ },
    ...options,
  },
});

const BUILD = "test/support/build.setup.ts";
const INSTALL = "test/package/install.setup.ts";
const OWN_SUITES = "test/{services,browser,package}/**";
const LONG = "test/**/*.long.test.ts";

/** Only the soak has these: they are long runs by nature, or install the package again. */
const ONLY_IN_SOAK = [
  "test/services/{backend,churn,slow-download,store-faults}.test.ts",
  "test/loadtest/{bench,bench-travel,course}.long.test.ts",
  "test/package/first-game.test.ts",
];

/** The other tests of the soak read `SOAK`, and then repeat themselves more often. */
const SOAKS = [
  ...ONLY_IN_SOAK,
  "test/services/{cluster,kills,travel-faults}.test.ts",
  "test/chaos/chaos.long.test.ts",
  "test/host/replication/replication.long.test.ts",
  "test/host/faults/{built-in,undo}.long.test.ts",
  "test/netsim/targets.long.test.ts",
  "test/sim/saves/mangled.long.test.ts",
  "test/package/{dev,install}.test.ts",
];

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
      suite("unit", {
        include: ["test/**/*.test.ts"],
        exclude: [OWN_SUITES, LONG],
        testTimeout: 60_000,
        ...SHARED_WORKERS,
      }),
      suite("long", { include: [LONG], exclude: [OWN_SUITES, ...ONLY_IN_SOAK], ...SHARED_WORKERS }),
      suite("services", {
        include: ["test/services/**/*.test.ts"],
        exclude: ONLY_IN_SOAK,
        globalSetup: [BUILD],
        ...SHARED_WORKERS,
      }),
      suite("browser", { include: ["test/browser/**/*.test.ts"], globalSetup: [BUILD], ...SHARED_WORKERS }),
      suite("package", {
        include: ["test/package/**/*.test.ts"],
        exclude: ONLY_IN_SOAK,
        globalSetup: [BUILD, INSTALL],
        testTimeout: 900_000,
        ...SHARED_WORKERS,
      }),
      suite("soak", {
        include: SOAKS,
        env: { SOAK: "1" },
        globalSetup: [BUILD, INSTALL],
        testTimeout: 1_800_000,
      }),
    ],
  },
});
