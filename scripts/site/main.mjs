// Writes site/: the manual and the API reference, with one search. Fails if a link is broken, or an export has no comment.
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { Application } from "typedoc";
import { SITE_STAMP } from "../build-stamp.mjs";
import { ENTRY_POINTS } from "../reference-groups.mjs";
import { contentsOf } from "./contents.mjs";
import { copyMermaid, drawDiagrams } from "./diagrams.mjs";
import { brokenLinks } from "./links.mjs";
import { arrangeManual } from "./manual.mjs";
import { arrangeReference, missingComments } from "./reference.mjs";
import { rankSearch } from "./search.mjs";

process.chdir(fileURLToPath(new URL("../..", import.meta.url)));
const OUT = "site";

const contents = contentsOf(readFileSync("README.md", "utf8"));
const pages = contents.flatMap((part) => part.pages);
const languages = pages.flatMap((page) => readFileSync(page, "utf8").match(/(?<=^```)\w+/gm) ?? []);
const app = await Application.bootstrap({
  name: "Keelson",
  // What two entry points export is described under the first.
  entryPoints: Object.values(ENTRY_POINTS).map(({ file }) => file),
  sortEntryPoints: false,
  tsconfig: "tsconfig.build.json",
  readme: "README.md",
  projectDocuments: pages,
  searchInDocuments: true,
  searchInComments: true,
  navigation: { includeGroups: true, includeFolders: false },
  headings: { readme: false, document: false },
  highlightLanguages: [...new Set(languages)],
  customCss: "scripts/site/site.css",
  visibilityFilters: {},
  hideGenerator: true,
  useFirstParagraphOfCommentAsSummary: true,
  excludeInternal: true,
  excludeExternals: true,
  disableGit: true,
  sourceLinkTemplate: "{path}",
  basePath: ".",
  // `npm run typecheck` does that.
  skipErrorChecking: true,
  logLevel: "Warn",
});
drawDiagrams(app);
rankSearch(app);
const project = await app.convert();
if (!project) process.exit(1);
arrangeReference(project);
arrangeManual(project, contents);
const problems = missingComments(project);
// The package holds no source to link to.
for (const reflection of Object.values(project.reflections)) delete reflection.sources;
await app.generateDocs(project, OUT);
copyMermaid(OUT);

problems.push(...brokenLinks(OUT));
for (const problem of problems) console.error(problem);
if (problems.length > 0 || app.logger.hasErrors() || app.logger.hasWarnings()) process.exit(1);
writeFileSync(SITE_STAMP, "");
// `npm pack` prints the tarball's name on standard output, which scripts read.
console.error(`Open ${OUT}/index.html in a browser.`);
