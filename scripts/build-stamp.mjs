import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const fromRoot = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const SOURCES = ["shared", "server", "client-sdk", "loadtest", "examples"].map(fromRoot).filter(existsSync);

/** The file that a build writes last. */
export const STAMP = fromRoot("dist/.built");

/** Whether dist/ is newer than every source file. */
export function isBuildFresh() {
  if (!existsSync(STAMP)) return false;
  const built = statSync(STAMP).mtimeMs;
  const files = SOURCES.flatMap((folder) =>
    readdirSync(folder, { recursive: true }).map((file) => join(folder, file)),
  );
  return files.every((file) => statSync(file).mtimeMs <= built);
}
