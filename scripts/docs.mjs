// Writes the API reference to generated/reference. Fails if an export, or a member of an exported class or interface,
// has no comment.
import { fileURLToPath } from "node:url";
import { Application, ReflectionKind } from "typedoc";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const OUT = "generated/reference";
// What two entry points export is described under the first.
const ENTRY_POINTS = {
  "server/sim/index.ts": "keelson/sim",
  "server/index.ts": "keelson",
  "client-sdk/index.ts": "keelson/client",
  "client-sdk/pixi/index.ts": "keelson/pixi",
  "server/testing/index.ts": "keelson/testing",
};

const app = await Application.bootstrap({
  entryPoints: Object.keys(ENTRY_POINTS),
  sortEntryPoints: false,
  tsconfig: "tsconfig.build.json",
  readme: "none",
  excludeInternal: true,
  excludeExternals: true,
  disableGit: true,
  sourceLinkTemplate: "../../../{path}",
  basePath: ".",
  // `npm run typecheck` does that.
  skipErrorChecking: true,
});
const project = await app.convert();
if (!project) process.exit(1);
for (const module of project.children) module.name = ENTRY_POINTS[module.sources[0].fileName];
await app.generateDocs(project, OUT);

// TypeDoc's own check would also demand a comment on each key of every anonymous type, such as a zod schema's.
const exported = project.children.flatMap(({ children }) => children).filter((each) => !each.isReference());
const members = exported
  .filter((each) => each.kindOf(ReflectionKind.ClassOrInterface))
  .flatMap(({ children = [] }) => children.filter((member) => !member.inheritedFrom && member.sources));
const isDocumented = (item) =>
  [item, ...item.getAllSignatures(), ...(item.type?.declaration?.signatures ?? [])].some(
    ({ comment }) => comment?.summary.length > 0,
  );
for (const item of [...exported, ...members].filter((each) => !isDocumented(each))) {
  const [{ fileName, line }] = item.sources;
  console.error(`${fileName}:${line}: ${item.getFriendlyFullName()} has no comment`);
  process.exitCode = 1;
}
if (app.logger.hasErrors()) process.exitCode = 1;
