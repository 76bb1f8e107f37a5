import { resolve } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";

const STRUCK = [
  "toWorld(entity, point)",
  "toLocal(entity.platform, point)",
  "reframe(entity, entity.platform, undefined)",
  "giveHealth(entity, 1)",
];
const SOUND = [
  "toWorld(worldPose(entity), point)",
  "toLocal(entity.platform && worldPose(entity.platform), point)",
  "toLocal({ x: 1, z: 2, rotation: 3 }, entity)",
  "reframe(entity, worldPose(entity), undefined)",
];

test("an editor strikes through a call with an entity as the frame, and not one with its world pose", () => {
  const file = resolve("game.ts").replaceAll("\\", "/");
  const text = `import { type Entity, giveHealth, type Point, reframe, toLocal, toWorld, worldPose } from "keelson/sim";
    declare const entity: Entity, point: Point;
    ${[...STRUCK, ...SOUND].join(";\n")}`;
  const { options } = ts.getParsedCommandLineOfConfigFile("tsconfig.json", {}, ts.sys);
  const host = ts.createCompilerHost(options);
  host.readFile = (path) => (path === file ? text : ts.sys.readFile(path));
  const program = ts.createProgram([file], options, host);
  const source = program.getSourceFile(file);
  expect(program.getSemanticDiagnostics(source).map(({ messageText }) => messageText)).toEqual([]);

  const struck = source.statements
    .filter(ts.isExpressionStatement)
    .map(({ expression }) => expression)
    .filter((call) =>
      ts.getJSDocDeprecatedTag(program.getTypeChecker().getResolvedSignature(call).declaration),
    );
  expect(struck.map((call) => call.getText())).toEqual(STRUCK);
});
