import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const fromRoot = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const SOURCES = ["shared", "server", "client-sdk", "loadtest", "examples"];

/** The file that a build writes last. */
export const STAMP = fromRoot("dist/.built");

/** The file that `npm run docs` writes last. */
export const SITE_STAMP = fromRoot("site/.built");

const filesAt = (path) =>
  statSync(path).isFile() ? path : readdirSync(path, { recursive: true }).map((file) => join(path, file));

function isNewer(stamp, sources) {
  if (!existsSync(stamp)) return false;
  const built = statSync(stamp).mtimeMs;
  const files = sources.map(fromRoot).filter(existsSync).flatMap(filesAt);
  return files.every((file) => statSync(file).mtimeMs <= built);
}

/** Whether dist/ is newer than every source file. */
export const isBuildFresh = () => isNewer(STAMP, SOURCES);

/** Whether site/ is newer than every source file and every page of the manual. */
export const isSiteFresh = () => isNewer(SITE_STAMP, [...SOURCES, "docs", "README.md", "CONTRIBUTING.md"]);
