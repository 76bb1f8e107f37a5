import { createRequire } from "node:module";
import { dirname } from "node:path";

interface Manifest {
  exports: Record<string, string | { default: string }>;
  files: string[];
  dependencies: Record<string, string>;
}

const require = createRequire(import.meta.url);

/** Keelson's own package.json. It is found by name, since the source and the build lie at different depths. */
export const readManifest = (): Manifest => require("keelson/package.json");

/** The folder that holds it. */
export const packageRoot = (): string => dirname(require.resolve("keelson/package.json"));
