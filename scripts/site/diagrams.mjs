// Draws the manual's Mermaid blocks in the reader's browser, from a copy of Mermaid in the site, so it works offline.
import { readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { JSX } from "typedoc";

const SCRIPT = "assets/mermaid.js";

/** Mermaid measures its text, and TypeDoc hides a page until the menu is ready. So this waits until the page has a width. */
const DRAW = `
mermaid.initialize({ startOnLoad: false });
new ResizeObserver((_, observer) => {
  if (document.body.clientWidth === 0) return;
  observer.disconnect();
  mermaid.run();
}).observe(document.body);
`;

/** Has TypeDoc leave Mermaid blocks as text, and load Mermaid on the pages that have one. */
export function drawDiagrams(app) {
  app.options.setValue("markdownItLoader", ({ renderer: { rules }, utils }) => {
    const { fence } = rules;
    rules.fence = (tokens, at, ...rest) =>
      tokens[at].info === "mermaid"
        ? `<pre class="mermaid">${utils.escapeHtml(tokens[at].content)}</pre>`
        : fence(tokens, at, ...rest);
  });
  app.renderer.hooks.on("body.end", (context) => {
    const hasDiagram = context.page.model.content?.some(({ text }) => text.includes("```mermaid"));
    return hasDiagram && JSX.createElement("script", { src: context.relativeURL(SCRIPT) });
  });
}

export function copyMermaid(site) {
  const mermaid = createRequire(import.meta.url).resolve("@mermaid-js/tiny/dist/mermaid.tiny.js");
  writeFileSync(join(site, SCRIPT), `${readFileSync(mermaid, "utf8")}\n${DRAW}`);
}
