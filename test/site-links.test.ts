import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { brokenLinks } from "../scripts/site/links.mjs";

test.each([
  ['<a href="../index.html#top">', 0],
  ['<a class="x" href="https://example.com/gone.html#gone">', 0],
  ['<a href="../gone.html">', 1],
  ['<a href="../index.html#gone">', 1],
  ['<a href="#gone">', 1],
  ['<a href="../page.md">', 1],
  ['<a href="../..">', 1],
  ['<img alt="A boat" src="gone.png">', 1],
])("the site's check finds in %s that %i links are broken", (html, count) => {
  const site = mkdtempSync(join(tmpdir(), "keelson-site-"));
  onTestFinished(() => rmSync(site, { recursive: true }));
  mkdirSync(join(site, "documents"));
  writeFileSync(join(site, "index.html"), '<h1 id="top">');
  writeFileSync(join(site, "page.md"), "# A page");
  writeFileSync(join(site, "documents/page.html"), html);
  expect(brokenLinks(site)).toHaveLength(count);
});
