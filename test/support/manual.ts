import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));

export const PAGES = [
  "README.md",
  "CONTRIBUTING.md",
  ...readdirSync(join(ROOT, "docs"), { recursive: true })
    .filter((file) => file.endsWith(".md"))
    .map((file) => `docs/${file}`.replaceAll("\\", "/")),
];

export const readPage = (page: string) => readFileSync(join(ROOT, page), "utf8");

/**
 * A page's code blocks. A comment before one says what it is: a `file` to save, one to `run`, what that `prints`,
 * or a quotation `from` the repository.
 */
export function blocksOf(page: string) {
  return [...readPage(page).matchAll(/(?:<!-- (\w+): (\S+) -->\n+)?^```(\w*)\n(.*?)^```/gms)].map(
    ([, kind, name, language, code]) => ({ kind, name: name!, language: language!, code: code! }),
  );
}
