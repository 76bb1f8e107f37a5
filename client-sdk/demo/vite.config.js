// biome-ignore lint/correctness/noNodejsModules: this file configures the build, and never reaches a browser.
import { fileURLToPath } from "node:url";
import { defineConfig } from "vite";

const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));

export default defineConfig({
  root: path("."),
  // Relative, so that the page works behind a proxy's path prefix.
  base: "./",
  resolve: { alias: { "keelson/client": path("../index.ts") } },
  build: { outDir: path("../../dist/demo"), emptyOutDir: true, chunkSizeWarningLimit: 1000 },
});
