// Draws the manual's Mermaid blocks in the reader's browser, from a copy of Mermaid in the site, so it works offline.
import { copyFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { JSX } from "typedoc";

const SCRIPT = "assets/mermaid.js";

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
  copyFileSync(
    createRequire(import.meta.url).resolve("@mermaid-js/tiny/dist/mermaid.tiny.js"),
    join(site, SCRIPT),
  );
}
