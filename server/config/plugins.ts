import { statSync } from "node:fs";
import { dirname, isAbsolute, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { moduleResolve } from "import-meta-resolve";
import type { Plugin } from "../sim/index.ts";
import { InputError, quote } from "./problems.ts";
import { shareRunningCopy } from "./running-copy.ts";
import { TEXT_READS } from "./text.ts";
import { enableTypeScript, isTypeScript } from "./typescript.ts";

interface PluginEntry {
  module: string;
  options?: unknown;
}

/** Imports one entry of a config file's `plugins`, and makes the plugin if the module exports a function. */
export async function loadPlugin(entry: PluginEntry, configPath: string): Promise<Plugin> {
  try {
    shareRunningCopy();
    const url = locate(entry.module, configPath);
    if (isTypeScript(url)) await enableTypeScript();
    const { default: exported }: { default?: unknown } = await import(url.href);
    return await instantiate(exported, entry.options);
  } catch (error) {
    throw new InputError(`${configPath}: plugin ${quote(entry.module)}: ${causeOf(error)}`, { cause: error });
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

async function instantiate(exported: unknown, options: unknown): Promise<Plugin> {
  if (exported === undefined) throw new Error("the module has no default export");
  if (typeof exported === "function") {
    const made: unknown = await exported(options ?? {});
    if (!isPlugin(made)) throw new Error("its function must return a plugin: an object with a string `name`");
    return made;
  }
  if (!isPlugin(exported)) {
    throw new Error(
      "the default export must be an object with a string `name`, or a function that returns one",
    );
  }
  if (options !== undefined)
    throw new Error("it takes no options, since its default export is not a function");
  return exported;
}

function isPlugin(value: unknown): value is Plugin {
  return typeof value === "object" && value !== null && "name" in value && typeof value.name === "string";
}

function causeOf(error: unknown): string {
  return error instanceof Error ? error.message.replace(/\s*\n\s*/g, " ") : String(error);
}
