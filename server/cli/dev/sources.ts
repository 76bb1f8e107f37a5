import { subscribe } from "node:diagnostics_channel";
import { createRequire, register } from "node:module";
import { join, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { MessageChannel, receiveMessageOnPort } from "node:worker_threads";
import { packageRoot } from "../../config/manifest.ts";
import { hookImports } from "../../config/module-hooks.ts";
import { TEXT_READS } from "../../config/text.ts";

/** One `import`, as the hook reports it. `url` is the file that Node found or missed, with symbolic links resolved. */
interface Attempt {
  specifier: string;
  parentURL: string | undefined;
  url: string | undefined;
}

const IS_PATH = /^(\.{0,2}\/|file:)/;

// An older Node runs the hook on a thread of its own, which may be unable to load TypeScript, so it is given as text.
const HOOK = `let port;
  export const initialize = (given) => { port = given; };
  export async function resolve(specifier, context, next) {
    const attempt = { specifier, parentURL: context.parentURL };
    try {
      const found = await next(specifier, context);
      port.postMessage({ ...attempt, url: found.url });
      return found;
    } catch (error) {
      port.postMessage({ ...attempt, url: error.url?.toString() });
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
  /** The config, any plugin that it lists and that is missing, the map, and its tilesets and templates. */
  readonly data: string[] = [];
  readonly #imported = new Set<string>();
  readonly #channel = new MessageChannel();

  constructor() {
    const { port2 } = this.#channel;
    const isHooked = hookImports((specifier, next, parentURL) => {
      try {
        const found = next(specifier);
        port2.postMessage({ specifier, parentURL, url: found.url });
        return found;
      } catch (error) {
        const { url } = error as { url?: URL | string };
        port2.postMessage({ specifier, parentURL, url: url?.toString() });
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
      const attempt: Attempt | undefined = receiveMessageOnPort(this.#channel.port1)?.message;
      if (attempt === undefined) break;
      const { specifier, parentURL, url } = attempt;
      // The path as it was written counts too, since a link on it may be pointed elsewhere.
      const isPath = IS_PATH.test(specifier) && URL.canParse(specifier, parentURL);
      for (const each of [url, isPath ? new URL(specifier, parentURL).href : undefined])
        if (each?.startsWith("file:")) this.#imported.add(fileURLToPath(each));
    }
    const required = Object.keys(createRequire(import.meta.url).cache);
    return [...new Set([...this.#imported, ...required])].filter(isGames);
  }
}
