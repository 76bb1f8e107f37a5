import { register } from "node:module";
import { extname } from "node:path";
import { readManifest } from "../manifest.ts";

let shared = false;

/** The file of each entry point, such as `keelson/sim`, in the source or the build, whichever is running. */
function entryPoints(): [specifier: string, url: string][] {
  return Object.entries(readManifest().exports).flatMap(([path, target]) => {
    if (typeof target === "string") return [];
    const file = target.default.replace("./dist/", "../../").replace(/\.js$/, extname(import.meta.url));
    return [[`keelson${path.slice(1)}`, new URL(file, import.meta.url).href]];
  });
}

/**
 * From now on, an `import` of Keelson gets the copy that is running, from any folder. A game's folder may have no
 * copy installed, or another one, whose components this one's worlds would not know.
 */
export function shareRunningCopy(): void {
  if (shared) return;
  shared = true;
  // Node runs the hook on a thread of its own, which may be unable to load TypeScript, so it is given as text.
  const hook = `const urls = new Map(${JSON.stringify(entryPoints())});
    export const resolve = (specifier, context, next) => next(urls.get(specifier) ?? specifier, context);`;
  register(`data:text/javascript,${encodeURIComponent(hook)}`);
}
