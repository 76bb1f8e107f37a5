import { IndexEvent } from "typedoc";

const headingsOf = ({ content = [] }) =>
  content
    .map(({ text }) => text)
    .join("")
    .match(/(?<=^#+ ).*/gm) ?? [];

/** Makes the site's search rank the manual's pages above members that only share a word, and list each export once. */
export function rankSearch(app) {
  app.renderer.on(IndexEvent.PREPARE_INDEX, (index) => {
    for (let at = index.searchResults.length - 1; at >= 0; at--) {
      const result = index.searchResults[at];
      if (result.isReference()) index.removeResult(at);
      else index.searchFields[at].headings = headingsOf(result).join(" ");
    }
    Object.assign(index.searchFieldWeights, { headings: 10, document: 8 });
  });
}
