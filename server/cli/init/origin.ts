import { existsSync, readFileSync } from "node:fs";
import { basename, dirname, join, resolve, sep } from "node:path";

/** What npm notes of each package that it has put in a node_modules. */
interface HiddenLockFile {
  packages?: Record<string, { version?: string; resolved?: string }>;
}

/**
 * The dependency that installs the copy of Keelson at `root` again: a folder, a tarball, a commit or a version.
 * Undefined if there is no record of it, as after a global install, or if its file is gone.
 */
export function originOf(root: string): string | undefined {
  const modules = dirname(root);
  // npm runs a folder's `prepare`, which only a checkout can do.
  if (!root.split(sep).includes("node_modules"))
    return existsSync(join(root, "scripts/build.mjs")) ? `file:${root}` : undefined;

  const lockFile = join(modules, ".package-lock.json");
  if (!existsSync(lockFile)) return undefined;
  const { packages }: HiddenLockFile = JSON.parse(readFileSync(lockFile, "utf8"));
  const { version, resolved } = packages?.[`node_modules/${basename(root)}`] ?? {};
  if (version === undefined) return undefined;
  if (resolved === undefined || resolved.endsWith(`/keelson/-/keelson-${version}.tgz`)) return `^${version}`;
  if (!resolved.startsWith("file:")) return resolved;
  const path = resolve(dirname(modules), resolved.slice("file:".length));
  return existsSync(path) ? `file:${path}` : undefined;
}
