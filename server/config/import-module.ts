import { statSync } from "node:fs";
import { dirname, isAbsolute, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { moduleResolve } from "import-meta-resolve";
import { InputError, quote } from "./problems.ts";
import { shareRunningCopy } from "./running-copy.ts";
import { TEXT_READS } from "./text.ts";
import { enableTypeScript, isTypeScript } from "./typescript.ts";

/** Imports a module that a config file names, and has `read` check its exports. Any failure names the file and the module. */
export async function importModule<Result>(
  kind: "plugin" | "server",
  specifier: string,
  configPath: string,
  read: (exports: Record<string, unknown>) => Result | Promise<Result>,
): Promise<Result> {
  try {
    shareRunningCopy();
    const url = locate(specifier, configPath);
    if (isTypeScript(url)) await enableTypeScript();
    return await read(await import(url.href));
  } catch (error) {
    throw new InputError(`${configPath}: ${kind} ${quote(specifier)}: ${causeOf(error)}`, { cause: error });
  }
}

function locate(specifier: string, configPath: string): URL {
  const file = resolve(dirname(configPath), specifier.replaceAll("\\", "/"));
  if (statSync(file, { throwIfNoEntry: false })?.isFile()) return pathToFileURL(file);
  // `keelson dev` watches for the file to be made.
  TEXT_READS.publish(file);
  if (specifier.startsWith(".") || isAbsolute(specifier)) throw new Error(`there is no file ${file}`);
  // A plain import would look beside Keelson, which may be installed far from the game.
  return moduleResolve(specifier, pathToFileURL(resolve(configPath)), new Set(["node", "import"]));
}

function causeOf(error: unknown): string {
  return error instanceof Error ? error.message.replace(/\s*\n\s*/g, " ") : String(error);
}
