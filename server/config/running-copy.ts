import { register } from "node:module";
import { extname } from "node:path";
import { readManifest } from "./manifest.ts";
import { hookImports } from "./module-hooks.ts";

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
 * copy installed, or another one, whose components this one's worlds would not know. A `.ts` file is an ES module
 * whatever its package.json says, since a `require` of Keelson would go round this.
 */
export function shareRunningCopy(): void {
  if (shared) return;
  shared = true;
  const urls = new Map(entryPoints());
  const isHooked = hookImports((specifier, next) => {
    const found = next(urls.get(specifier) ?? specifier);
    const isCommonTypeScript = found.url.endsWith(".ts") && !found.format?.startsWith("module");
    return isCommonTypeScript ? { ...found, format: "module" } : found;
  });
  if (isHooked) return;
  // An older Node runs the hook on a thread of its own, which may be unable to load TypeScript, so it is given as text.
  const hook = `const urls = new Map(${JSON.stringify([...urls])});
    export async function resolve(specifier, context, next) {
      const found = await next(urls.get(specifier) ?? specifier, context);
      const isCommonTypeScript = found.url.endsWith(".ts") && !found.format?.startsWith("module");
      return isCommonTypeScript ? { ...found, format: "module" } : found;
    }`;
  register(`data:text/javascript,${encodeURIComponent(hook)}`);
}
