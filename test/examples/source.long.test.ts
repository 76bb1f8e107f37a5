import { fileURLToPath } from "node:url";
import ts from "typescript";
import { expect, test } from "vitest";

test("the examples compile, and their declarations reach the types that a client uses", () => {
  const folder = fileURLToPath(new URL(".", import.meta.url));
  const { config } = ts.readConfigFile(`${folder}tsconfig.json`, ts.sys.readFile);
  const { options, fileNames, errors } = ts.parseJsonConfigFileContent(config, ts.sys, folder);
  const host = ts.createCompilerHost(options);
  const program = ts.createProgram(fileNames, options, host);
  // `npm run typecheck` checks the source that these files import, together with the examples.
  const faults = fileNames.flatMap((name) => ts.getPreEmitDiagnostics(program, program.getSourceFile(name)));
  expect(fileNames).toContain(`${folder}merged-types.ts`);
  expect(ts.formatDiagnostics([...errors, ...faults], host)).toBe("");
});
