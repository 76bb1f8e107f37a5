import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

/** A line for each link, picture or script in a folder of HTML that leads to no file, or to no such section of one. */
export function brokenLinks(site) {
  const pages = readdirSync(site, { recursive: true }).filter((file) => file.endsWith(".html"));
  const texts = new Map(pages.map((page) => [resolve(site, page), readFileSync(join(site, page), "utf8")]));
  const isBroken = (link, from) => {
    const url = new URL(link, pathToFileURL(from));
    if (url.protocol !== "file:") return false;
    const path = fileURLToPath(url);
    if (!path.startsWith(resolve(site)) || !existsSync(path)) return true;
    // A page of the manual that is left out of the contents would be copied as a plain file.
    if (path.endsWith(".md")) return true;
    return (
      url.hash !== "" && texts.get(path)?.includes(` id="${decodeURIComponent(url.hash.slice(1))}"`) === false
    );
  };
  return [...texts].flatMap(([page, html]) =>
    [...new Set(html.match(/(?<=<(?:a|img|script|link) (?:[^<>]* )?(?:href|src)=")[^"]+/g))]
      .filter((link) => isBroken(link, page))
      .map((link) => `${page}: the link ${link} is broken`),
  );
}
