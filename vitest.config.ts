import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const source = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

export default defineConfig({
  resolve: {
    // Examples and the manual's code import the package by name, as its users do.
    alias: [
      { find: /^keelson$/, replacement: source("server/index.ts") },
      { find: /^keelson\/sim$/, replacement: source("server/sim/index.ts") },
      { find: /^keelson\/client$/, replacement: source("client-sdk/index.ts") },
    ],
  },
  test: {
    testTimeout: 60_000,
    hookTimeout: 60_000,
    projects: [
      {
        extends: true,
        test: {
          name: "unit",
          include: ["test/**/*.test.ts"],
          exclude: ["test/{services,browser,package}/**"],
        },
      },
      ...["services", "browser", "package"].map((name) => ({
        extends: true as const,
        test: { name, include: [`test/${name}/**/*.test.ts`], fileParallelism: false },
      })),
    ],
  },
});
