import { subscribe } from "node:diagnostics_channel";
import { createRequire, register } from "node:module";
import { join, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { MessageChannel, receiveMessageOnPort } from "node:worker_threads";
import { packageRoot } from "../../config/manifest.ts";
import { hookImports } from "../../config/module-hooks.ts";
import { TEXT_READS } from "../../config/text.ts";

// An older Node runs the hook on a thread of its own, which may be unable to load TypeScript, so it is given as text.
const HOOK = `let port;
  export const initialize = (given) => { port = given; };
  export async function resolve(specifier, context, next) {
    try {
      const found = await next(specifier, context);
      port.postMessage(found.url);
      return found;
    } catch (error) {
      if (error.url) port.postMessage(String(error.url));
      throw error;
    }
  }`;

const KEELSON_PATHS = [
  join(packageRoot(), "package.json"),
  ...["server", "shared", "client-sdk"].map((name) =>
    fileURLToPath(new URL(`../../../${name}/`, import.meta.url)),
  ),
];

const isGames = (path: string): boolean =>
  !path.includes(`${sep}node_modules${sep}`) && !KEELSON_PATHS.some((own) => path.startsWith(own));

/** The game's own files that this process has read or looked for, as absolute paths in the order of reading. */
export class Sources {
  /** The config, the map, and its tilesets and templates. */
  readonly data: string[] = [];
  readonly #imported = new Set<string>();
  readonly #channel = new MessageChannel();

  constructor() {
    const { port2 } = this.#channel;
    const isHooked = hookImports((specifier, next) => {
      try {
        const found = next(specifier);
        port2.postMessage(found.url);
        return found;
      } catch (error) {
        const { url } = error as { url?: URL | string };
        if (url) port2.postMessage(String(url));
        throw error;
      }
    });
    if (!isHooked)
      register(`data:text/javascript,${encodeURIComponent(HOOK)}`, { data: port2, transferList: [port2] });
    subscribe(TEXT_READS.name, (path) => this.data.push(resolve(path as string)));
  }

  /** The plugins, and the files that they import, apart from packages. */
  get modules(): string[] {
    for (;;) {
      const url: string | undefined = receiveMessageOnPort(this.#channel.port1)?.message;
      if (url === undefined) break;
      if (url.startsWith("file:")) this.#imported.add(fileURLToPath(url));
    }
    const required = Object.keys(createRequire(import.meta.url).cache);
    return [...new Set([...this.#imported, ...required])].filter(isGames);
  }
}
