import { createRequire } from "node:module";

interface Manifest {
  exports: Record<string, string | { default: string }>;
  dependencies: Record<string, string>;
}

/** Keelson's own package.json. It is found by name, since the source and the build lie at different depths. */
export const readManifest = (): Manifest => createRequire(import.meta.url)("keelson/package.json");
