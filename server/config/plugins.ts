import type { Plugin } from "../sim/index.ts";
import { importModule } from "./import-module.ts";

interface PluginEntry {
  module: string;
  options?: unknown;
}

/** Imports one entry of a config file's `plugins`, and makes the plugin if the module exports a function. */
export function loadPlugin({ module, options }: PluginEntry, configPath: string): Promise<Plugin> {
  return importModule("plugin", module, configPath, (exports) => instantiate(exports.default, options));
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
