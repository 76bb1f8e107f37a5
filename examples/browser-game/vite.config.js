import { defineConfig } from "vite";

export default defineConfig({
  // Relative, so that the page works behind a proxy's path prefix.
  base: "./",
  // In this repository `keelson/client` is the source. In a copy of this folder it is the installed package.
  resolve: { tsconfigPaths: true },
  build: { chunkSizeWarningLimit: 1000 },
});
